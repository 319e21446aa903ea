"""`python -m mces.run --runner hadoop test.fa control.fa`, with Hadoop's own safety checks."""

import json
import re
import subprocess
import sys

import pytest

import mces
from tests.support.cluster_helpers import (
    ALICE,
    HADOOP,
    HOME,
    PATIENCE,
    SEVERAL_BLOCKS,
    WORKERS,
    applications,
    check_same_as_inline,
    cluster,
    container_logs,
    fetched,
    final_state,
    leftovers,
    put,
    run_mces,
    started,
    wait_for,
    write_conf,
    write_program,
)
from tests.support.helpers import run_command

pytestmark = pytest.mark.cluster


def test_the_cluster_has_hadoops_own_checks(files):
    own = "".join(path.read_text() for path in HOME.glob("etc/hadoop/*-site.xml"))
    changed = re.findall(r"<name>(.*?)</name>", own)
    checks = "mem-|disk-health|permissions|safemode|speculative|maxattempts|task.timeout|replace-"
    assert len(changed) > 20
    assert not [name for name in changed if re.search(checks, name)]
    assert files.setting("yarn.nodemanager.vmem-check-enabled") == "true"


class TestLocalFiles:
    @pytest.fixture(scope="class")
    @classmethod
    def run(cls, planted_files, tmp_path_factory):
        folder = tmp_path_factory.mktemp("local files")
        arguments = *HADOOP, *planted_files, *SEVERAL_BLOCKS, "--debug"
        return run_mces(folder, *arguments, module="mces.run"), folder / "peaks_mces"

    def test_the_same_bytes_as_inline(self, run, planted_files, result):
        assert "logos/motif_1.svg" in check_same_as_inline(*run, "run", *planted_files)
        assert mces.Result.load(run[1]) == result

    def test_map_tasks_ran_on_all_workers_which_cannot_see_the_input(self, run, planted_files):
        logs = [pair for name in applications(run[0].stderr) for pair in container_logs(name)]
        assert {worker for worker, log in logs if "Processing split:" in log} == WORKERS
        for worker in WORKERS:
            root = f"/proc/{(HOME / 'run' / f'{worker}-NodeManager.pid').read_text().strip()}/root"
            assert (HOME / root / "data" / "yarn").is_dir()
            assert not (HOME / f"{root}{planted_files[0]}").exists()

    def test_three_jobs_with_a_map_task_for_each_block(self, run):
        log = run[0].stderr
        steps = re.findall(r"^  (\w+): application_\d+_\d+$", log, re.MULTILINE)
        assert steps == ["MineJob", "CountJob", "ScanJob"]
        assert re.findall(r"number of splits:(\d+)", log) == ["4", "4", "4"]
        assert all(f"  {step}: map 100% reduce" in log for step in steps)
        assert final_state(applications(log)[0]) == "SUCCEEDED"

    def test_the_result_tells_how_it_ran(self, run):
        described = json.loads((run[1] / "result.json").read_text())["run"]
        assert (described["runner"], described["conf"]) == ("hadoop", None)
        assert described["jobs"] == ["MineJob", "CountJob", "ScanJob"]
        assert described["shuffled_bytes"]["MineJob"] > 0


def test_a_full_block_fits_its_container(tmp_path):
    run_command("simulate", "-t", "100000", "-o", "set", cwd=tmp_path)
    arguments = "set/test.fa", "set/control.fa", "--max-motifs", "1", "--no-report"
    done = run_mces(tmp_path, *HADOOP, *arguments, "-o", "out", module="mces.run")
    check_same_as_inline(done, tmp_path / "out", "run", *arguments)
    found = mces.Result.load(tmp_path / "out")
    assert (found.inputs["test"]["letters"], found.run["blocks"]) == (20_000_000, 2)
    assert found.motifs
    assert not re.search(r"attempt_\w+ failed", done.stderr)


# The first attempt at one piece writes its blocks, and then hangs until a second one overtakes it.
# The first attempts at mining wait while the test kills a worker's daemons.
TROUBLE = """
case "$1 $mapreduce_task_attempt_id" in
    "intake.py "*_m_000001_0) "{python}" "$@"; exec sleep 400 ;;
    "mine.py "*_m_*_0)
        touch "{shared}/mining-on-$(uname -n)"
        until [ -e "{shared}/killed" ]; do sleep 0.2; done ;;
esac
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
    intake, mining, *_ = (
        "".join(text for _, text in container_logs(name)) for name in applications(progress)
    )
    assert re.search(r"we are speculating task_\w+_m_000001", intake)
    assert re.search(r"attempt_\w+_m_\d+_1 TaskAttempt Transitioned from \w+ to SUCCE", mining)
    assert "hdfs://master:8020/user/alice/tmp/mrjob/mces-" in progress
    assert "mapreduce.job.hdfs-servers=hdfs://master:8020/" in progress
    assert not leftovers("/data/alice")
