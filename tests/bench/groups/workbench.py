"""The workbench's page in headless Chromium, with both windows on one tab and then on the next."""

import json
import re
import shutil
from collections.abc import Iterator
from statistics import median, quantiles

from bench.measure import Bench
from bench.table import Row
from support.programs import ROOT, run

REDRAW_MS = 100
FRAME_MS = 50


def rows(_: Bench) -> Iterator[Row]:
    if not (shutil.which("node") and (ROOT / "node_modules" / "playwright-core").exists()):
        yield Row(work="redraw the workbench", ours="run `scripts/test-browser` once first", target="", met=None)
        return
    for line in re.findall(r"timed (\{.*\})", run(["node", ROOT / "tests" / "bench" / "redraw.js"])):
        case = json.loads(line)
        redraw, frame = median(case["redraws"]), quantiles(case["gaps"], n=10)[-1]
        where = f"the {case['tab'].title()} tabs, {case['kib']} KiB"
        if case["kib"] == 1:
            yield Row(
                work=f"redraw {where}, after a change of noise",
                ours=f"{redraw:.0f} ms, the median of {len(case['redraws'])}",
                target=f"under {REDRAW_MS} ms",
                met=redraw < REDRAW_MS,
            )
        else:
            yield Row(
                work=f"frames of {where}, while the noise moves",
                ours=f"9 in 10 within {frame:.0f} ms; a redraw takes {redraw:.0f} ms",
                target=f"9 in 10 within {FRAME_MS} ms",
                met=frame < FRAME_MS,
            )
