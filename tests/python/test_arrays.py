"""Layers as arrays, and a user's own channel between encode and decode."""

import inspect
import math
from pathlib import Path

import numpy
import pytest

import linklab

MESSAGE = numpy.random.default_rng(1).bytes(4000)
FSK = {"line_code": "manchester", "modulation": "fsk"}


def test_layers_run_through_every_burst_and_agree_with_the_counts():
    report = linklab.run(
        MESSAGE, modulation="qpsk", line_code="none", edc="crc32+hamming74", ebn0=4, seed=2, layers=True
    )
    layers = report.layers
    first, *_, last = layers
    assert (first, last) == ("message", "corrected")
    assert numpy.packbits(layers["message"]).tobytes() == MESSAGE
    assert layers["points"].shape == layers["noisy_points"].shape == (layers["samples"].size // 100, 2)
    # The standard error of the deviation is 1 / sqrt(2 n), which is under 0.05% here.
    assert (layers["noisy_samples"] - layers["samples"]).std() == pytest.approx(report.sigma, rel=0.003)
    assert layers["coded"].size == report.raw_bits > 0


def test_soft_values_give_the_counted_errors():
    report = linklab.run(MESSAGE, modulation="bpsk", ebn0=3, seed=2)
    wrong = (report.layers["soft_chips"] > 0) != report.layers["chips"]
    assert wrong.sum() == report.bit_errors > 100


def test_a_drawn_seed_still_gives_this_runs_layers_and_no_file_is_written_again():
    report = linklab.run("hi", ebn0=3, samples_out="noisy.f32")
    saved = numpy.fromfile("noisy.f32", numpy.float32)
    Path("noisy.f32").unlink()
    assert report.layers["noisy_samples"].tolist() == saved.tolist()
    assert not Path("noisy.f32").exists()


def test_the_files_that_a_config_names_are_not_written_again_either():
    names = {"output": "a.bin", "samples-out": "a.f32", "plot": "a.svg", "diagram": "b.svg", "events": "a.jsonl"}
    Path("link.toml").write_text("".join(f'{key} = "{name}"\n' for key, name in names.items()))
    report = linklab.run("hi", config="link.toml", arq="stop-and-wait")
    for name in names.values():
        assert Path(name).stat().st_size > 0
        Path(name).write_text("newer")
    assert report.layers and report.events and report.figure().svg and report.diagram().svg
    assert {Path(name).read_text() for name in names.values()} == {"newer"}


def test_a_file_that_has_changed_is_noticed():
    Path("message").write_text("one")
    signal = linklab.encode(file="message")
    Path("message").write_text("two")
    with pytest.raises(ValueError, match="changed"):
        _ = signal.samples


def test_a_numpy_channel_gives_the_error_rate_of_theory():
    signal = linklab.encode(MESSAGE, modulation="bpsk", samples_per_symbol=8)
    energy = (signal.samples.astype(float) ** 2).sum() / len(signal.bits)
    noise = numpy.random.default_rng(2).normal(0, math.sqrt(energy / 2), signal.samples.size)  # Eb/N0 of 0 dB
    decoded = linklab.decode(signal.samples + noise, modulation="bpsk", samples_per_symbol=8)
    wrong = sum(sent != got for sent, got in zip(signal.bits, decoded.bits, strict=True))
    assert wrong / len(signal.bits) == pytest.approx(math.erfc(1) / 2, rel=0.08)  # four standard errors


@pytest.mark.filterwarnings("ignore::linklab.LinkWarning")
def test_every_preset_passes_a_users_channel(program):
    for preset in program("list", "presets"):
        message = (b"\xc3" if preset["name"].startswith("usb") else b"") + b"HELLO, LINK" * 6
        samples = linklab.encode(message, preset=preset["name"]).samples
        noisy = samples + numpy.random.default_rng(3).normal(0, 0.01, samples.size)
        assert linklab.decode(noisy, preset=preset["name"]).payload == message, preset["name"]


def test_complex_samples():
    options = {"modulation": "qpsk", "pulse": "rrc", "iq": True, "samples_per_symbol": 4}
    samples = linklab.encode("Hi", **options).samples
    assert samples.dtype == numpy.complex64
    assert linklab.decode(samples.astype(complex), **options).payload == b"Hi"
    assert linklab.decode(-samples, **options).payload == bytes(255 - byte for byte in b"Hi")
    with pytest.raises(ValueError, match="complex"):
        linklab.decode(samples.real, **options)
    with pytest.raises(ValueError, match=r"iq=True.*real part"):
        linklab.decode(samples, modulation="qpsk")


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x.astype(">f8"),
        lambda x: x.astype(numpy.float16),
        lambda x: x.astype(numpy.longdouble),
        lambda x: (x * 100).astype(numpy.int16),
        lambda x: x.repeat(3)[::3],
        lambda x: x[::-1].copy()[::-1],
        lambda x: numpy.frombuffer(b"-" + x.tobytes(), numpy.float32, offset=1),
        lambda x: x.tolist(),
    ],
)
def test_other_types_and_strides_are_converted(change):
    assert linklab.decode(change(linklab.encode("Hi", **FSK).samples), **FSK).payload == b"Hi"


@pytest.mark.parametrize(
    ("samples", "words"),
    [
        (numpy.zeros((2, 100)), r"shape \(2, 100\)"),
        (1.0, "shape"),
        (b"1234", "numbers"),
        (["a"], "numbers"),
        ([None], "numbers"),
        ([[1], [1, 2]], "samples"),
        (numpy.ma.masked_less([1.0, -1.0], 0), "masked"),
        ([0.0, math.nan], "index 1 is nan"),
        ([0.0] * 20000 + [1e300], "index 20000 is 1e.300"),
    ],
)
def test_what_is_no_signal_is_refused(samples, words):
    with pytest.raises(linklab.OptionError, match=words):
        linklab.decode(samples, **FSK)


def test_events_of_an_exchange():
    report = linklab.run("abcd", arq="stop-and-wait", max_payload=2, lose_frames=[1])
    assert [event.frame for event in report.events if event.event == "send" and event.kind == "data"] == [0, 1, 1]
    assert "stop-and-wait" in report.diagram().svg


@pytest.mark.parametrize("volts", [1, 10, 11, 100, 101, 1e-5, 0.1, 3])
def test_each_item_of_a_list_is_one_level(volts):
    for levels in ([volts, -volts, volts], numpy.array([volts, -volts, volts])):
        assert linklab.decode(levels=levels, line_code="nrz-polar").bits == "101"
    assert linklab.decode(levels=[volts], line_code="nrz-polar").bits == "1"


@pytest.mark.parametrize(
    "options", [{"bits": [1, 10]}, {"bits": [1, 0.5]}, {"bits": [1, "01"]}, {"levels": [1, math.nan]}]
)
def test_an_item_that_is_no_bit_or_level_is_named(options):
    with pytest.raises(ValueError, match="index 1"):
        linklab.decode(**options)


def test_a_resampled_array_is_read_at_its_rate():
    samples = linklab.encode("Hi", modulation="bpsk").samples
    assert linklab.decode(samples[::2], modulation="bpsk", sample_rate=24000).payload == b"Hi"
    with pytest.raises(ValueError, match="samples in a symbol"):
        linklab.decode(samples, modulation="bpsk", sample_rate=1)


def test_levels_in_the_place_of_samples_get_a_warning():
    with pytest.warns(linklab.LinkWarning, match="goes in levels"):
        linklab.decode(linklab.encode("Hi", line_code="ami").levels, line_code="ami")


def test_a_channel_that_scales_and_delays_needs_recovered_timing():
    link = {"framing": "hdlc", "edc": "crc32", "scrambler": "g3ruh", "timing": "recover", "modulation": "16qam"}
    message = b"Hello there, a longer message" * 4
    samples = numpy.pad(0.3 * linklab.encode(message, **link).samples, (137, 0))
    assert linklab.decode(samples, **link).payload == message


def test_a_result_may_be_tagged_and_inspected():
    report = linklab.run("a")
    report["note"] = "mine"
    report.seed = 3
    assert report["seed"] == 3
    assert dict(inspect.getmembers(report))["layers"]["message"].size == 8
    assert report.events is None
