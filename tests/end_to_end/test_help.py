"""`help()` explains every public parameter, and errors name keywords. pytest runs the examples."""

import dataclasses
import inspect
import re

import pytest

import mces

PUBLIC = [
    thing
    for thing in (getattr(mces, name) for name in mces.__all__)
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception))
]


def unexplained(function, pattern):
    names = [name for name in inspect.signature(function).parameters if name != "self"]
    text = inspect.getdoc(function) or ""
    return [name for name in names if name[0] != "_" and not re.search(pattern % name, text)]


@pytest.mark.parametrize("thing", PUBLIC, ids=lambda thing: thing.__name__)
def test_help_explains_each_parameter_and_has_an_example(thing):
    assert ">>>" in thing.__doc__
    if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
        assert unexplained(thing, r"(?m)^ +(\w+, )*%s(, \w+)*: ") == []
    for name, method in inspect.getmembers(thing, inspect.isroutine):
        if name[0] != "_" and name in vars(thing):
            assert method.__doc__
            assert unexplained(method, r"\b%s\b") == []


def test_python_names_the_keyword_and_the_command_the_flag(command, planted_files):
    with pytest.raises(mces.OptionError, match=r"^max_motifs must be"):
        mces.discover(planted_files[0], max_motifs=0)
    assert "--max-motifs must be" in command("run", planted_files[0], "--max-motifs", 0)[2]
    assert "needs --runner hadoop" in command("run", "hdfs:///a.fa")[2]
