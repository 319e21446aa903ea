"""What the tests on Hadoop and on Spark share. They run on the master of the test cluster."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

from mces.io.remote.files import connected
from mces.runners import open_launcher
from tests.support.helpers import ROOT, contents, run_command
from tests.support.line_job import LineJob

CONFIGS = ROOT / "configs"
HOME = Path(os.environ.get("MCES_CLUSTER", "/no/cluster"))
SHARED = HOME / "shared"  # the one folder that the master and all workers can write
WORKERS = {"worker1", "worker2", "worker3"}
HADOOP, SPARK = ("--runner", "hadoop"), ("--runner", "spark")
SEVERAL_BLOCKS = "--block-size", "12k"  # two of each planted set
ALICE = {"HADOOP_USER_NAME": "alice"}  # who is no superuser
PATIENCE = 900  # seconds; only what is broken takes so long


def cluster(*arguments):
    subprocess.run([ROOT / "scripts" / "hadoop" / "cluster.sh", *arguments], check=True)


def hadoop(*arguments):
    command = ["hadoop", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def put(path, uri):
    with connected() as files:
        files.put(path, uri)
    return uri


def fetched(uri, folder):
    """A copy of a folder, by Hadoop's own command."""
    hadoop("fs", "-get", uri, folder)
    return folder


def leftovers(*folders):
    """The scratch folders and drafts in these, and in the usual places."""
    patterns = [f"{folder}/*mces-*" for folder in ("/user/*/tmp/mrjob", *folders)]
    with connected() as files:
        return [entry.uri for pattern in patterns for entry in files.matches(pattern)]


def applications(progress):
    return re.findall(r"(?m)^  \w+: (application_\d+_\d+)$", progress)


def final_state(application):
    with connected() as files:
        client = files.java("org.apache.hadoop.yarn.client.api.YarnClient").createYarnClient()
        client.init(files.conf)
        client.start()
        with contextlib.closing(client):
            known = files.java("org.apache.hadoop.yarn.api.records.ApplicationId")
            report = client.getApplicationReport(known.fromString(application))
            return report.getFinalApplicationStatus().toString()


def container_logs(application, name="syslog"):
    """Each container's log, with the worker that kept it."""
    for path in HOME.glob(f"nodes/*/data/logs/{application}/*/{name}"):
        yield path.relative_to(HOME).parts[1], path.read_text(errors="replace")


def write_conf(folder, runner, include=None, **options):
    conf = {"include": include and str(CONFIGS / include), "runners": {runner: options}}
    (folder / "mrjob.conf").write_text(json.dumps(conf))
    return str(folder / "mrjob.conf")


def write_program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def with_scratch(folder, more=None):
    (folder / "scratch space").mkdir(exist_ok=True)
    return os.environ | {"TMPDIR": str(folder / "scratch space")} | (more or {})


def run_mces(folder, *arguments, module="mces", environment=None):
    """Runs the command, and checks that it leaves no scratch files."""
    before = leftovers()
    env = with_scratch(folder, environment)
    done = run_command(*arguments, cwd=folder, module=module, env=env, timeout=PATIENCE)
    assert not list((folder / "scratch space").iterdir()), done.stderr
    assert set(leftovers()) <= set(before), done.stderr
    return done


@contextlib.contextmanager
def started(folder, *arguments, environment=None):
    """The command, in a group of its own, and the file that gets its progress."""
    command = [sys.executable, "-m", "mces", *map(str, arguments)]
    options = {"cwd": folder, "env": with_scratch(folder, environment), "start_new_session": True}
    # Whatever a shell starts in the background inherits that Ctrl-C is ignored.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    log = folder / "progress"
    with log.open("w") as file, subprocess.Popen(command, stderr=file, **options) as process:
        try:
            yield process, log
        finally:
            process.terminate()


def wait_for(condition, process, log):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert process.poll() is None, log.read_text()
        assert time.monotonic() < deadline, log.read_text()
        time.sleep(0.2)
    return found


def error_of(done):
    assert done.returncode == 1, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr.splitlines()[-1]


def tables(folder):
    """Every file but those that say how and where it was made."""
    found = contents(folder)
    assert len(found) > 1
    return {name: found[name] for name in found if not name.endswith((".json", ".html"))}


def check_same_as_inline(done, folder, *arguments):
    """`folder` is the result of `done`, and the arguments make it on one machine."""
    assert done.returncode == 0, done.stderr
    inline = folder.with_name("inline")
    options = "-o", inline, "--runner", "inline", "--force"
    expected = run_command(*arguments, *options, cwd=folder.parent)
    assert expected.returncode == 0, expected.stderr
    assert tables(folder) == tables(inline)
    return tables(inline)


def tasks_for_lines(execution, lines):
    """How many map tasks there were. Every line must come back once, under its key."""
    with open_launcher(execution) as launcher:
        groups = list(launcher.run_on_lines(LineJob, b"seen ", lines))
    assert sorted(length for length, _ in groups) == sorted(set(map(len, lines)))
    seen = [pair for _, group in groups for pair in group]
    assert sorted(line for line, _ in seen) == sorted(b"seen " + line for line in lines)
    return len({task for _, task in seen})
