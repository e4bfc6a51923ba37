"""Bad input is a ValueError that names its keyword, and never a crash."""

import inspect
import itertools
import math

import numpy
import pytest

import linklab

LEAST = {
    linklab.run: {"message": "hi"},
    linklab.sweep: {"ebn0": 0, "max_bits": 1000},
    linklab.encode: {"message": "hi"},
    linklab.decode: {"bits": "0110"},
    linklab.analyze: {"line_code": "ami", "edc": "parity"},
    linklab.identify: {"levels": "0+-0"},
}


def keywords_of(function):
    return inspect.signature(function).parameters


@pytest.mark.parametrize("function", LEAST)
@pytest.mark.parametrize(
    "value", [object(), {"a": 1}, numpy.zeros((2, 2)), 10**5000, [[1]]], ids=lambda value: type(value).__name__
)
def test_a_value_of_another_type_names_its_keyword(function, value):
    for keyword in keywords_of(function):
        with pytest.raises(ValueError, match=keyword):
            function(**LEAST[function] | {keyword: value})


@pytest.mark.parametrize("function", LEAST)
@pytest.mark.parametrize("value", ["non\u202esense\x1b", "\0", "\ud800", "\udcff", math.nan, -1e300], ids=ascii)
def test_a_bad_value_names_its_keyword(function, value):
    for keyword, parameter in keywords_of(function).items():
        if "PathLike" in parameter.annotation or keyword.startswith(("message", "text", "connect", "reply")):
            continue
        least = {} if keyword in ("hex", "bits", "levels") and function is not linklab.identify else LEAST[function]
        with pytest.raises(linklab.OptionError, match=keyword) as caught:
            function(**least | {keyword: value})
        assert "\x1b" not in str(caught.value)
        assert "--" + keyword.replace("_", "-") not in str(caught.value)


def test_an_unknown_keyword_gets_a_guess():
    with pytest.raises(ValueError, match=r"unknown keyword 'linecode'\. Did you mean 'line_code'") as caught:
        linklab.run("hi", linecode="ami")
    assert caught.value.keyword == "linecode"
    with pytest.raises(ValueError, match="'json'"):
        linklab.run("hi", json=False)


def test_nothing_reads_standard_input_unasked():
    for function in (linklab.run, linklab.send, linklab.encode):
        with pytest.raises(ValueError, match="no message"):
            function()
    with pytest.raises(ValueError, match="no signal"):
        linklab.decode()


def test_two_messages_are_refused():
    with pytest.raises(ValueError, match="a message and hex"):
        linklab.run("hi", hex="00")


def test_an_endless_list_is_refused():
    with pytest.raises(ValueError, match="ebn0: a list holds at most"):
        linklab.sweep(ebn0=itertools.repeat(1))


def test_too_many_samples_are_refused():
    signal = linklab.encode(bytes(600), samples_per_symbol=65536)
    with pytest.raises(ValueError, match="at most 1 GiB"):
        _ = signal.samples


def test_a_file_that_fails_is_an_os_error():
    with pytest.raises(FileNotFoundError, match="no such"):
        linklab.run(file="no such.bin")


def test_a_users_dashes_stay_in_the_message():
    with pytest.raises(OSError, match="'--my-file'"):
        linklab.run(file="--my-file")


def test_the_programs_warnings_are_pythons(capfd):
    with pytest.warns(linklab.LinkWarning, match="gave up.*max_payload") as caught:
        linklab.run("hi", arq="stop-and-wait", ebn0=-5)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("call", "keyword", "words"),
    [
        (lambda: linklab.run("a", ebn0=[3, 4]), "ebn0", "Only sweep takes lists"),
        (lambda: linklab.run("a", symbol_rate=[1, 200]), "symbol_rate", "give one value"),
        (lambda: linklab.run(hex=[10, 11]), "hex", "in quotes"),
        (lambda: linklab.run("a", edc=False), "edc", "no switch"),
        (lambda: linklab.sweep(ebn0=3, modulation=[]), "modulation", "empty"),
        (lambda: linklab.sweep(), None, 'ebn0="0:1:12"'),
        (lambda: linklab.sweep(ebn0=3, resume=True), "resume", "resume=True needs csv"),
        (lambda: linklab.encode(bits="012"), "bits", "'2'"),
        (lambda: linklab.decode("0110"), "samples", "bits="),
        (lambda: linklab.identify([1, -1] * 40000), "levels", "at most 65536"),
    ],
)
def test_messages_speak_of_python(call, keyword, words):
    with pytest.raises(linklab.OptionError, match=words) as caught:
        call()
    assert caught.value.keyword == keyword
