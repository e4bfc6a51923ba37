"""One seed gives the programs' results, field for field."""

import pickle
from pathlib import Path

import numpy
import pandas
import pytest

import linklab

pytestmark = pytest.mark.filterwarnings("ignore::linklab.LinkWarning")


def flags(options):
    return [f"--{name.rstrip('_').replace('_', '-')}={value}" for name, value in options.items()]


def timeless(points):
    return [{name: value for name, value in point.items() if name != "seconds"} for point in points]


def test_every_scheme_gives_the_programs_report(program):
    keywords = {"detector": "edc", "corrector": "edc", "line-code": "line_code", "line code": "line_code"}
    tried = 0
    for scheme in program("list"):
        if scheme["kind"] in ("preset", "impairment") or not scheme.get("examples") or scheme["example_files"]:
            continue
        options = {keywords.get(scheme["kind"], scheme["kind"]): scheme["examples"][0]["spec"], "ebn0": 8, "seed": 4}
        options |= {"samples_per_symbol": 32, "max_payload": 8}
        expected = program("run", "Hello, link", *flags(options))
        assert [linklab.run("Hello, link", **options)] == expected, options
        watched = linklab.run("Hello, link", layers=True, **options)
        assert [watched] == expected, options
        assert len(watched.layers["noisy_samples"]) == watched.samples, options
        tried += 1
    assert tried > 50


@pytest.mark.parametrize(
    "options",
    [
        {"modulation": "8qam", "edc": "crc32+hamming74", "ebn0": 7},
        {"arq": "go-back-n:window=3", "return_": "ideal", "max_payload": 2, "ebn0": 9, "propagation": 0.2},
        {"modulation": "qpsk", "pulse": "rrc", "iq": True, "timing": "recover", "carrier_offset": 0.01, "ebn0": 9},
        {"preset": "ax25-1200", "ebn0": 10, "missing": True},
    ],
)
def test_run_and_send_give_the_programs_report(program, receiver, options):
    (expected,) = program("run", "hello", "--seed=4", *flags(options))
    report = linklab.run(b"hello", seed=4, **options)
    assert report == expected
    assert report.payload.hex() == expected["payload_hex"]
    assert report.figure().svg.startswith("<")

    expected.pop("missing", None)
    sent = linklab.send(b"hello", seed=4, connect=receiver, **{k: v for k, v in options.items() if k != "missing"})
    assert sent == expected
    assert sent.payload == report.payload


def test_a_sweep_gives_the_programs_points(program):
    points = linklab.sweep(
        modulation=["ask", "qpsk"], edc=[None, "conv:k=3:g1=7:g2=5"], ebn0=numpy.arange(3, 6), seed=4
    )
    expected = program("sweep", "--modulation=ask,qpsk", "--edc=none,conv:k=3:g1=7:g2=5", "--ebn0=3:1:5", "--seed=4")
    assert timeless(points) == timeless(expected)

    frame = pandas.DataFrame(points)
    assert list(frame.columns) == list(expected[0])
    assert (frame.ber.dtype, frame.ebn0_db.dtype, frame.fer.dtype, frame.bits.dtype) == (float, float, float, int)
    assert frame.ber.tolist() == [point.ber for point in points]


def test_points_draw_the_programs_figure(program):
    points = linklab.sweep(modulation=["ask", "qpsk"], ebn0=range(3, 6), seed=4, csv="ber.csv", plot="ber.svg")
    expected = Path("ber.svg").read_text()
    assert points.figure().svg == expected
    assert linklab.plot(Path("ber.csv")).svg == expected
    assert linklab.plot(pandas.DataFrame(points)).svg == expected
    assert linklab.plot(points[:3], points[3:]).svg == expected
    assert sorted(path.name for path in Path().iterdir()) == ["ber.csv", "ber.svg"]

    resumed = linklab.sweep(modulation=["ask", "qpsk"], ebn0=range(3, 6), csv="ber.csv", resume=True)
    assert resumed == points


def test_a_frame_of_mixed_sweeps_is_drawn():
    both = linklab.sweep(arq="go-back-n", ebn0=[11, 12], seed=2**63 + 1, max_bits=20000)
    assert linklab.plot(pandas.DataFrame(both)).svg == both.figure().svg
    plain = linklab.sweep(ebn0=[3, 4], seed=1)
    assert linklab.plot(pandas.DataFrame(both + plain), y="fer").svg == linklab.plot(both, plain, y="fer").svg


def test_encode_and_decode_give_the_programs_json(program):
    options = {"line_code": "manchester", "modulation": "fsk"}
    (expected,) = program("encode", "Hi", *flags(options))
    signal = linklab.encode("Hi", **options)
    assert signal.samples.tolist() == numpy.float32(expected.pop("samples")).tolist()
    assert signal == expected
    assert signal.bits == "0100100001101001"
    assert signal.levels.tolist() == expected["levels"]

    signal.samples.tofile("hi.f32")
    assert [linklab.decode(samples=signal.samples, **options)] == program("decode", "--samples=hi.f32", *flags(options))
    assert linklab.decode("hi.f32", **options).payload == b"Hi"
    assert linklab.decode(levels=signal.levels * 0.9, line_code="manchester").payload == b"Hi"


def test_textbook_values():
    assert linklab.encode(bits="1101011011", edc="crc:generator=10011").bits == "11010110111110"
    assert linklab.encode("N", line_code="ami").levels.tolist() == [0, 1, 0, 0, -1, 1, -1, 0]
    assert linklab.decode(bits=[0, 1, 1, 0, 1, 1, 1], edc="hamming:r=3").frames[0]["status"] == "corrected"
    assert linklab.analyze(edc="golay").min_distance in (7, 8)
    assert "remainder" in linklab.encode(bits="1101", edc="crc:generator=1011", explain=True).working


def test_analyze_and_identify_give_the_programs_json(program):
    assert [linklab.analyze("miller", at=[0.25, 0.5])] == program("analyze", "miller", "--at=0.25,0.5")
    assert linklab.analyze(["nrz", "ami"]) == program("analyze", "nrz,ami")
    assert linklab.identify([0, 1, -1, 0], bits="0110") == program("identify", "--bits=0110", "--levels=0+-0")
    assert not linklab.identify("0++0", bits="0110", line_code="ami")[0].exact


def test_each_of_several_line_codes_has_its_own_samples():
    signals = linklab.encode(bits="0110", line_code=["ami", "manchester"], samples_per_symbol=2)
    assert [signal.samples.tolist() for signal in signals] == [signal.levels.repeat(2).tolist() for signal in signals]


def test_a_config_is_read_and_keywords_win(program):
    Path("link.toml").write_text('modulation = "fsk"\nebn0 = 3\nseed = 1\nquiet = true\ntext = "other"\n')
    assert [linklab.run("hi", config="link.toml", snr=-9)] == program("run", "hi", "--config=link.toml", "--snr=-9")


def test_any_bytes_arrive_whole_beyond_the_jsons_limit():
    message = bytes(range(256)) * 300
    assert linklab.run(message, samples_per_symbol=8).payload == message
    assert linklab.run(b"").payload == b""


def test_results_can_be_pickled():
    report = pickle.loads(pickle.dumps(linklab.run("hi", ebn0=20)))
    assert report.payload == b"hi"
    assert report.layers["message"].size == 16
    assert pickle.loads(pickle.dumps(linklab.sweep(ebn0=3)))[0].ebn0_db == 3
    assert pickle.loads(pickle.dumps(linklab.OptionError("bad", "edc"))).keyword == "edc"
