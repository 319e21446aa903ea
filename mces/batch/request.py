"""What one call of `mces batch` asks for."""

import math
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from mces.batch.common import COMMON_ROLES, files_of
from mces.core.options import DEFAULT_SIZE, Method, default_background
from mces.errors import OptionError

DEFAULT_SETTLE = 10


@dataclass(frozen=True, kw_only=True)
class Request:
    """Paths are absolute. `keywords` are those of `mces.discover`."""

    inbox: Path
    results: Path
    control: Path | None = None
    settle: float = DEFAULT_SETTLE
    force: bool = False
    report: bool = True
    compare: bool = False
    keywords: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 <= self.settle < math.inf:
            raise OptionError(f"--settle must be a number of seconds from 0, not {self.settle!r}")

    def common_files(self) -> dict[str, Path]:
        """The files that decide every result, by role."""
        given = {"control": self.control} | {role: self.keywords.get(role) for role in COMMON_ROLES}
        paths = {role: path for role, path in given.items() if isinstance(path, Path)}
        return {k: file for role, path in paths.items() for k, file in files_of(role, path).items()}

    @property
    def known_words(self) -> str | None:
        """What `--known` lists, if it names no file."""
        known = self.keywords.get("known")
        return known if isinstance(known, str) else None

    def keywords_for(self, has_control: bool) -> dict[str, Any]:
        """An input's own control goes before `--background`."""
        return self.keywords | {"background": None} if has_control else self.keywords

    @property
    def made_control(self) -> str:
        """What an input without a control is compared with."""
        usual = default_background(bool(self.keywords.get("genome")))
        kind: str = self.keywords.get("background") or usual
        return "shuffled" if kind == "shuffle" else kind

    def deciding_options(self) -> dict[str, Any]:
        """The options that change a result's folder.

        Defaults are left out, so that a release with one more option redoes nothing.

        >>> given = {"seed": 1, "strand": "both", "length": 8, "threads": 2}
        >>> Request(inbox=Path(), results=Path(), keywords=given).deciding_options()
        {'length': 8}
        """
        defaults = {option.name: option.default for option in fields(Method)}
        method = Method(**{k: v for k, v in self.keywords.items() if k in defaults})
        method = replace(method, exclude=None)  # its content decides, as a common file's does
        implied = replace(method, strand=None, max_evalue=None)
        if method.both_strands == implied.both_strands:
            method = replace(method, strand=None)
        if method.evalue_limit == implied.evalue_limit:
            method = replace(method, max_evalue=None)
        if method.size == DEFAULT_SIZE:
            method = replace(method, size=None)
        if method.background == default_background(bool(self.keywords.get("genome"))):
            method = replace(method, background=None)
        chosen = {k: getattr(method, k) for k in defaults if getattr(method, k) != defaults[k]}
        chosen |= {"known": self.known_words} if self.known_words else {}
        return chosen if self.report else chosen | {"no_report": True}
