"""The manual's commands and links still exist."""

import re
import shlex

import pytest

from mces import cli
from tests.support.helpers import ROOT

GUIDES = ["tutorial.md", "interpreting.md", "other-tools.md", "pipelines.md", "peaks.md"]


@pytest.mark.parametrize("page", ["tutorial.md", "other-tools.md", "pipelines.md"])
def test_the_commands_can_be_parsed(page):
    text = re.sub(r"\$?\{[\w.:]+\}", "2", (ROOT / "docs" / page).read_text())
    commands = re.findall(r'(?m)(?:^ {4}|[`"])mces (\w+ [^`"|>\n]+)', text)
    assert len(commands) >= 4
    for command in commands:
        assert cli._parser().parse_args(shlex.split(command)).execute


@pytest.mark.parametrize("page", GUIDES)
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", (ROOT / "docs" / page).read_text())
    assert links
    for name, anchor in links:
        target = ROOT / "docs" / (name or page)
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", own).replace(" ", "-") for own in headings]
