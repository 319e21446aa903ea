"""The command that repeats a run."""

import shlex
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from mces.core.options import CLUSTER_RUNNERS, Method
from mces.output.report.view import RunView

_STRINGS = {"the test strings": "test.fa", "the control strings": "control.fa"}


def repeating_command(result: RunView, command: str = "run") -> str:
    """Sets that were given as strings stand there as test.fa and control.fa."""
    sets = [own["name"] for own in result.inputs.values() if own and "background" not in own]
    options: dict[str, Any] = {"genome": result.parameters.get("genome")}
    for option in fields(Method):
        if (value := result.parameters.get(option.name, option.default)) != option.default:
            options[option.name] = value
    if options.get("strand") == ("forward" if options.get("as_published") else "both"):
        del options["strand"]
    if result.known and result.known["is_file"]:
        options["known"] = result.known["name"]
    if result.run.get("runner") in CLUSTER_RUNNERS:
        options |= {"runner": result.run["runner"], "conf": result.run.get("conf")}
    return command_line(command, [_STRINGS.get(name, name) for name in sets], options)


def command_line(command: str, files: Sequence[str], options: dict[str, Any]) -> str:
    """`options` are keywords. None and False are left out."""
    if options.get("one_based") is False:
        options = options | {"zero_based": True}
    words = ["mces", command, *map(_operand, files)]
    for name, value in options.items():
        if value is not None and value is not False:
            words += [f"--{name.replace('_', '-')}", *[_operand(str(value))] * (value is not True)]
    return " ".join(map(_quoted, words))


def _operand(path: str) -> str:
    return f"./{path}" if path.startswith("-") and path != "-" else path


def _quoted(word: str) -> str:
    r"""
    >>> print(_quoted("a b"), _quoted("caf\udce9\n's"))
    'a b' $'caf\xe9\x0a\x27s'
    """
    if word.isprintable():
        return shlex.quote(word)
    content = word.encode(errors="surrogateescape")
    plain = {byte for byte in range(32, 127) if chr(byte) not in "\\'!"}
    return "$'" + "".join(chr(b) if b in plain else f"\\x{b:02x}" for b in content) + "'"
