"""Uses the names that docs/python.md promised in this release. It is run, and checked against the type stubs."""

import numpy

import linklab

report = linklab.run(b"hello", modulation="8qam", edc="crc32+hamming74", ebn0=7, seed=4, layers=True)
assert (report.bit_errors, report["raw_bit_errors"], report.payload) == (6, 15, b"")
assert list(report.layers) == [
    "message", "framed", "checked", "coded", "chips", "points", "samples",
    "noisy_samples", "noisy_points", "soft_chips", "line_bits", "corrected",
]  # fmt: skip
assert report.layers["noisy_points"].shape == (59, 2)

exchange = linklab.run("hello", arq="go-back-n", return_="ideal", lose_frames=[0], seed=numpy.int64(1))
assert exchange.events[0].event == "send"
assert "<svg" in exchange.diagram().svg

shares: list[float] = []
points = linklab.sweep(modulation=["ask", "qpsk"], ebn0=numpy.arange(3, 6), seed=4, progress=shares.append)
assert [point.ebn0_db for point in points] == [3, 4, 5] * 2
assert shares[-1] == 1
assert linklab.plot(points, y="fer").svg == points.figure(y="fer").svg

signal = linklab.encode("Hi", line_code="manchester", modulation="fsk")
assert signal.bits == "0100100001101001"
assert [one.levels.size for one in linklab.encode("Hi", line_code=["ami", "manchester"])] == [16, 32]
assert (signal.levels.size, signal.samples.size) == (32, 3200)
decoded = linklab.decode(samples=signal.samples, line_code="manchester", modulation="fsk")
assert decoded.payload == b"Hi"

assert linklab.analyze("miller").longest_run == 2
assert linklab.identify([0, 1, -1, 0], bits="0110", line_code="ami")[0].exact

for figure in (report.figure(), signal.figure(), decoded.figure(), linklab.analyze("ami").diagram()):
    assert isinstance(figure, linklab.Figure)
assert callable(linklab.send)
assert issubclass(linklab.LinkWarning, Warning)
try:
    linklab.run("hello", line_code="no such")
    raise AssertionError
except linklab.OptionError as error:
    assert error.keyword == "line_code"
