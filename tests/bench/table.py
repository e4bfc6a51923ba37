"""The rows of the benchmark's Markdown table."""

import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    target: str
    met: bool | None  # None without the peer, or without a target
    peer: str = ""
    ratio: str = ""

    def markdown(self) -> str:
        verdict = {True: "met", False: "**missed**", None: "skipped"}[self.met]
        if self.ratio and not self.target:
            verdict = ""
        return line(self.work, self.ours, self.peer, self.ratio, self.target, verdict)


def line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.+)", info.read_text(), re.MULTILINE) if info.exists() else None
    return model[1] if model else platform.machine()


def heading() -> str:
    columns = ("work", "ours", "peer", "ratio", "target", "result")
    return f"On {processor()}, {os.cpu_count()} cores:\n\n{line(*columns)}\n{line(*['---'] * len(columns))}"


def speed_row(work: str, unit: str, ours: float, peer_name: str, peer: float | None, times: float = 0) -> Row:
    """The target, if there is one, is `times` the peer's rate."""

    def rate(value: float) -> str:
        return f"{value / 1e6:,.0f} M {unit}/s"

    target = f"ratio of {times:g} or more" if times else ""
    if peer is None:
        return Row(work, rate(ours), target, None, f"`{peer_name}` not found")
    met = ours >= times * peer if times else None
    return Row(work, rate(ours), target, met, f"{rate(peer)} (`{peer_name}`)", f"{ours / peer:.2f}")
