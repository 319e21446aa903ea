"""Fills the pages' templates. Every value is escaped unless it is marked as markup."""

import re
from pathlib import Path
from typing import Any

import jinja2

from mces.version import VERSION

# Control characters, and the bytes of a file's name that are not UTF-8.
_UNSHOWABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).absolute().parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_ENVIRONMENT.filters |= {"thousands": "{:,}".format, "percent": "{:.1%}".format}


def render(template: str, **values: Any) -> str:
    page = _ENVIRONMENT.get_template(template).render(version=VERSION, **values)
    return _UNSHOWABLE.sub("\ufffd", page)
