"""A long step shows a bar on a terminal, lines in a log, and nothing with --quiet."""

import contextlib
import os
import pty
import re
import subprocess
import sys
import termios

import pytest

# The command, in which any step counts as long and each block takes a moment.
SLOWED = """
import sys, time
from mces import cli
from mces.core import progress
from mces.jobs.base import Job

progress._FIRST_LINE_SECONDS = progress._BAR_SECONDS = 0.02
read_block = Job.read_block
Job.read_block = lambda *arguments: time.sleep(0.05) or read_block(*arguments)
sys.exit(cli.main(sys.argv[1:]))
"""


def shown(planted_files, folder, *options, on_terminal):
    reader, writer = pty.openpty() if on_terminal else os.pipe()
    if on_terminal:
        termios.tcsetwinsize(writer, (24, 80))
    arguments = "run", *planted_files, "--block-size", "10k", "--no-report", *options
    with subprocess.Popen(
        [sys.executable, "-c", SLOWED, *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=writer,
        env=os.environ | {"TERM": "xterm"},
    ) as run:
        os.close(writer)
        output = b""
        with contextlib.suppress(OSError):  # a terminal's way to end
            while chunk := os.read(reader, 4096):
                output += chunk
        os.close(reader)
    assert run.returncode == 0
    return output.decode()


def test_a_terminal_gets_bars_that_leave_nothing_behind(planted_files, tmp_path):
    output = shown(planted_files, tmp_path, on_terminal=True)
    assert len(set(re.findall(r"\r  MineJob: map +(\d+)% \|.{30}\|", output))) > 2
    left = [line.rpartition("\r")[2] for line in output.split("\r\n")]
    assert "Finding the sites" in left
    assert not any("%" in line for line in left)


def test_a_log_gets_plain_lines(planted_files, tmp_path):
    output = shown(planted_files, tmp_path, on_terminal=False)
    assert re.search(r"^  MineJob: map \d+%$", output, re.MULTILINE)
    assert output.replace("\n", "").isprintable()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_quiet_shows_only_warnings(planted_files, tmp_path, on_terminal):
    lines = shown(planted_files, tmp_path, "--quiet", on_terminal=on_terminal).splitlines()
    assert all(line.startswith("mces: warning: ") for line in lines)
