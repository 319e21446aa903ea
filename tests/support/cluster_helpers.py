"""What the tests on Hadoop and on Spark share."""

import json
import os
import re
import signal
import subprocess
import sys
import time

from mces.runners import open_launcher
from tests.support.helpers import ROOT, TABLES, run_command
from tests.support.line_job import LineJob

CONFIGS = ROOT / "configs"
SEVERAL_BLOCKS = "--block-size", "12k"  # two of each planted set
# Without site-packages, this interpreter is that of a node that lacks mces.
BARE_PYTHON = f"{os.path.realpath(sys.executable)} -S"


def hadoop(*arguments):
    assert "MCES_CLUSTER" in os.environ, "run these tests with `make test-hadoop`"
    command = ["hadoop", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def hdfs_scratch():
    """What mces and its jobs have on HDFS."""
    return re.findall(r"\S*/(?:mces-|\.staging/job_)\S*", hadoop("fs", "-ls", "-R", "/"))


def write_conf(folder, runner, include=None, **options):
    conf = {"include": include and str(CONFIGS / include), "runners": {runner: options}}
    (folder / "mrjob.conf").write_text(json.dumps(conf))
    return str(folder / "mrjob.conf")


def write_program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def with_scratch(folder):
    (folder / "scratch space").mkdir(exist_ok=True)
    return os.environ | {"TMPDIR": str(folder / "scratch space")}


def run_mces(folder, *arguments):
    """Runs the command, and checks that it leaves no scratch files."""
    arguments = *arguments, "-o", "out", "--no-report"
    done = run_command(*arguments, cwd=folder, module="mces.run", env=with_scratch(folder))
    assert not list((folder / "scratch space").iterdir())
    assert not hdfs_scratch()
    return done


def error_of(done):
    assert done.returncode == 1, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr.splitlines()[-1]


def tables_of(done, folder):
    assert done.returncode == 0, done.stderr
    return {name: (folder / "out" / name).read_bytes() for name in TABLES}


def interrupt(folder, number, started, *arguments):
    """Signals the command's group, as a terminal does, once the file `started` is there."""
    command = [sys.executable, "-m", "mces.run", *map(str, arguments), "-o", "out"]
    options = {"cwd": folder, "env": with_scratch(folder), "start_new_session": True}
    # Whatever a shell starts in the background inherits that Ctrl-C is ignored.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options) as process:
        while not started.exists():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.1)
        os.killpg(process.pid, number)
        progress = process.stderr.read()
    assert process.returncode == 128 + number, progress
    assert not list((folder / "scratch space").iterdir())
    assert not (folder / "out").exists()
    return progress


def tasks_for_lines(execution, lines):
    """How many map tasks there were. Every line must come back once, under its key."""
    with open_launcher(execution) as launcher:
        groups = list(launcher.run_on_lines(LineJob, b"seen ", lines))
    assert sorted(length for length, _ in groups) == sorted(set(map(len, lines)))
    seen = [pair for _, group in groups for pair in group]
    assert sorted(line for line, _ in seen) == sorted(b"seen " + line for line in lines)
    return len({task for _, task in seen})
