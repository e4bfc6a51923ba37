"""Threads, signals, the interpreter's end, and what a notebook and an editor are shown."""

import ast
import inspect
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import linklab

# Its first point is done at once, and its second would take days.
ENDLESS = "linklab.sweep(ebn0=[0, 30], max_bits=1e15, progress={})"


def start(code):
    return subprocess.Popen(
        [sys.executable, "-uc", "import linklab, threading, time\n" + code], stdout=subprocess.PIPE, text=True
    )


def test_ctrl_c_stops_a_sweep_and_keeps_its_points():
    code = f"""
try:
    {ENDLESS.format("lambda share: print(share)")}
except KeyboardInterrupt as stop:
    print("kept", [point.ebn0_db for point in stop.points], linklab.run("on").payload)
"""
    with start(code) as child:
        try:
            while float(child.stdout.readline()) < 0.5:
                pass
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0].endswith("kept [0.0] b'on'\n")
        finally:
            child.kill()


def test_a_signals_handler_stops_a_long_run():
    def stop(number, frame):
        raise TimeoutError

    before = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    try:
        with pytest.raises(TimeoutError):
            linklab.run(file="/dev/zero")
    finally:
        signal.signal(signal.SIGALRM, before)


def test_other_threads_run_during_a_sweep_and_the_interpreter_may_end_under_it():
    code = f"""
for work in (lambda: {ENDLESS.format(False)}, lambda: [linklab.run("hi") for _ in iter(int, 1)]):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
print("ran")
"""
    with start(code) as child:
        try:
            assert child.communicate(timeout=60)[0] == "ran\n"
            assert child.returncode == 0
        finally:
            child.kill()


def test_threads_get_their_own_results():
    def run(seed):
        return linklab.run("hello" * 40, ebn0=4, seed=seed, edc="crc32+hamming74", layers=True)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(40))) == [run(seed) for seed in range(40)]


def test_what_a_progress_function_raises_ends_the_sweep():
    with pytest.raises(ZeroDivisionError):
        linklab.sweep(ebn0=30, max_bits=1e15, progress=lambda share: 1 / 0)


def test_progress_is_drawn_on_request_and_rubbed_out(capfd):
    linklab.sweep(ebn0=30, max_bits=1e15, max_seconds=0.5, progress=True)
    drawn = capfd.readouterr().err
    assert "point 1 of 1" in drawn
    assert drawn.endswith(" \r")
    linklab.sweep(ebn0=30, max_bits=1e15, max_seconds=0.5)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "make",
    [
        lambda: linklab.run("<script>", ebn0=9),
        lambda: linklab.run("<script>", arq="go-back-n"),
        lambda: linklab.encode("<script>", line_code="ami"),
        lambda: linklab.encode("<script>", line_code=["ami", "nrzi"]),
        lambda: linklab.decode(hex=b"<script>".hex()),
        lambda: linklab.analyze("miller"),
        lambda: linklab.sweep(ebn0=[1, 2]),
    ],
)
def test_results_draw_themselves(make):
    result = make()
    if result._call:
        result._call.is_quick = True  # however busy the machine is
    page = result._repr_html_()
    assert "<img" in page
    assert "<table" in page
    assert "<script>" not in page


def test_counts_of_any_length_are_read_and_shown():
    analysis = linklab.analyze(edc="parity", data_bits=1000)
    assert sum(analysis.weights) == 2**1000
    assert len(repr(analysis)) < 3000
    assert "<table" in analysis._repr_html_()


def test_figures_are_saved_by_their_ending():
    figure = linklab.encode("N", line_code="ami").figure()
    for name, start_of_file in [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<")]:
        figure.save(name)
        assert Path(name).read_bytes().startswith(start_of_file)
    with pytest.raises(ValueError, match="png"):
        figure.save("a.jpg")


def test_the_stubs_and_the_docstrings_have_every_keyword():
    stub = ast.parse(Path(linklab.__file__).with_suffix(".pyi").read_text())
    stubbed = {node.name: node for node in stub.body if isinstance(node, ast.FunctionDef)}
    assert set(stubbed) == {name for name in linklab.__all__ if name.islower()}
    for name, node in stubbed.items():
        function = getattr(linklab, name)
        keywords = set(inspect.signature(function).parameters) - {"results"}
        assert {argument.arg for argument in node.args.args + node.args.kwonlyargs} == keywords
        assert all(f"    {keyword}: " in function.__doc__ for keyword in keywords - {"message", "layers", "progress"})
    assert {"line_code", "clock_ppm", "return_"} < set(inspect.signature(linklab.run).parameters)
