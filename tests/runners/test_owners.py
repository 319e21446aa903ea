"""A run's name says whether its driver lives, and a client does not outlive its driver."""

import os
import socket
import subprocess
import sys

from mces.io.remote.owners import is_abandoned, new_name
from mces.runners.stores import FolderStore

NAMING = "from mces.io.remote.owners import new_name; print(new_name(), flush=True); input()"


def test_only_a_dead_drivers_folder_is_removed(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", NAMING], **pipes) as driver:
        others = ["mces-results", "mces-0123456789abcdef0123456789abcdef", new_name()]
        for name in (*others, theirs := driver.stdout.readline().strip()):
            (tmp_path / name).mkdir()
        FolderStore(tmp_path).remove()
        assert (tmp_path / theirs).exists()
        driver.kill()
        os.waitid(os.P_PID, driver.pid, os.WEXITED | os.WNOWAIT)  # dead, but not yet reaped
        FolderStore(tmp_path).remove()
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(others)


def test_a_process_id_that_was_used_again(monkeypatch):
    *head, start, tail = new_name().split("-")
    earlier = "-".join([*head, str(int(start) + 1), tail])
    assert is_abandoned(earlier)
    monkeypatch.setattr(socket, "gethostname", lambda: "another")
    assert is_abandoned(earlier) is None
    monkeypatch.setenv("HADOOP_USER_NAME", "someone else")
    assert is_abandoned(earlier) is False


def test_the_client_ends_when_the_driver_is_killed(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    client = ["sh", "-c", f"exec sleep 600 > '{pipe}'"]
    code = f"from mces.runners.client import run_client; run_client({client}, {{}}, print)"
    with subprocess.Popen([sys.executable, "-c", code]) as driver, pipe.open() as reader:
        driver.kill()
        assert reader.read() == ""  # which waits for as long as the client lives
