"""Daemons are killed, on a worker and on the master."""

import re
import shutil
import subprocess
import sys

import pytest

import mces
from tests.support.cluster_helpers import (
    ALICE,
    HADOOP,
    HOME,
    PATIENCE,
    applications,
    check_same_as_inline,
    cluster,
    container_logs,
    fetched,
    leftovers,
    put,
    run_mces,
    started,
    tables,
    wait_for,
    write_conf,
    write_program,
)
from tests.support.helpers import run_command

pytestmark = [pytest.mark.cluster, pytest.mark.disruptive]


# The first attempt at one piece writes its blocks, and then hangs until a second one overtakes it.
# The first attempts at mining wait while the test kills a worker's daemons. Tasks would outlive
# those, so on that worker they go silent, as on a machine that is lost.
TROUBLE = """
case "$1 $mapreduce_task_attempt_id" in
    "intake.py "*_m_000001_0) "{python}" "$@"; exec sleep 400 ;;
    "mine.py "*_m_*_0)
        touch "{shared}/mining-on-$(uname -n)"
        until [ -e "{shared}/killed" ]; do sleep 0.2; done ;;
esac
[ ! -e "{shared}/lost-$(uname -n)" ] || exec sleep 400
exec "{python}" "$@"
"""


@pytest.mark.usefixtures("alice")
def test_a_worker_dies_and_a_task_runs_twice_at_once(planted_files, place, shared, tmp_path):
    """From HDFS to HDFS, for a user who is not the daemons' own, with a shuffled control."""
    uri = put(planted_files[0], f"hdfs://{place}/my peaks [1].fa")
    out = f"hdfs:///data/alice/{place.rpartition('/')[2]}"
    python = write_program(shared / "python", TROUBLE.format(python=sys.executable, shared=shared))
    conf = write_conf(tmp_path, "hadoop", python_bin=python)
    arguments = *HADOOP, uri, "-o", out, "--block-size", "14k", "--no-report", "--conf", conf

    def victim():
        """A worker with a map task. Losing the job's master would only test YARN."""
        busy = {path.name.rpartition("-")[2] for path in shared.glob("mining-on-*")}
        logs = container_logs(applications(log.read_text())[-1]) if busy else ()
        return min(busy - {worker for worker, text in logs if "MRAppMaster" in text}, default=None)

    with started(tmp_path, "run", *arguments, "--debug", environment=ALICE) as (process, log):
        worker = wait_for(victim, process, log)
        (shared / f"lost-{worker}").touch()
        cluster("down", worker)
        try:
            (shared / "killed").touch()
            process.wait(PATIENCE)
        finally:
            cluster("up", worker)
    progress = log.read_text()
    assert process.returncode == 0, progress
    done, folder = subprocess.CompletedProcess(arguments, 0), fetched(out, tmp_path / "out")
    check_same_as_inline(done, folder, "run", planted_files[0], "--no-report")
    intake = progress.partition("Mining substrings")[0]
    assert "IntakeJob: submitting 2 map tasks" in intake
    assert int(re.findall(r"Launched map tasks=(\d+)", intake)[0]) > 2
    assert "Failed map tasks" not in intake
    mining = "".join(text for _, text in container_logs(applications(progress)[1]))
    assert re.search(r"attempt_\w+_m_\d+_1 TaskAttempt Transitioned from \w+ to SUCCE", mining)
    assert "hdfs://master:8020/user/alice/tmp/mrjob/mces-" in progress
    assert not leftovers("/data/alice")


# What `hadoop jar` prints when the master meets a race of its own. Only the first job does so.
FAULTY_HADOOP = """
case "$*" in *" -mapper "*) mkdir "{folder}/failed" 2> /dev/null ;; *) false ;; esac ||
    exec "{hadoop}" "$@"
echo "Job job_1_0001 failed with state FAILED due to: Invalid event TA_TOO_MANY_FETCH_FAILURE" \\
    "on TaskAttempt attempt_1_0001_m_000002_0" >&2
exit 1
"""


def test_a_job_whose_master_gives_up_is_submitted_again(planted_files, tmp_path):
    script = FAULTY_HADOOP.format(folder=tmp_path, hadoop=HOME / "bin" / "hadoop")
    conf = write_conf(tmp_path, "hadoop", hadoop_bin=write_program(tmp_path / "hadoop", script))
    arguments = "scan", "TGASTCAG", planted_files[0]
    done = run_mces(tmp_path, *arguments, *HADOOP, "--conf", conf)
    assert "ListingJob: Hadoop's master gave up" in done.stderr
    assert done.stdout == run_command(*arguments, cwd=tmp_path).stdout != "", done.stderr


def test_a_batch_meets_a_stopped_cluster_and_succeeds_at_its_next_run(planted_files, tmp_path):
    (tmp_path / "inbox").mkdir()
    shutil.copy(planted_files[0], tmp_path / "inbox")
    arguments = "batch", "inbox", "--settle", "0", "--no-report"
    cluster("down", "master")
    try:
        failed = run_command(*arguments, *HADOOP, "-o", "results", cwd=tmp_path)
    finally:
        cluster("up", "master")
    assert failed.returncode == 1
    assert re.search("Connection refused.*check that the cluster is up", failed.stderr)
    done = run_mces(tmp_path, *arguments, *HADOOP, "-o", "results")
    assert done.returncode == 0, done.stderr
    assert mces.Result.load(tmp_path / "results" / "peaks_mces").run["runner"] == "hadoop"
    run_command(*arguments, "-o", "inline", cwd=tmp_path)
    assert tables(tmp_path / "results/peaks_mces") == tables(tmp_path / "inline/peaks_mces")
