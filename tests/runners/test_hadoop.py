"""The Hadoop runner, on the real cluster that `make test-hadoop` starts."""

import gzip
import json
import re
import signal
import subprocess
import sys

import pytest

import mces
from mces.core.options import Execution
from mces.runners import open_launcher
from tests.support.cluster_helpers import (
    BARE_PYTHON,
    SEVERAL_BLOCKS,
    error_of,
    hadoop,
    hdfs_scratch,
    interrupt,
    run_mces,
    tables_of,
    tasks_for_lines,
    write_conf,
    write_program,
)
from tests.support.failing_job import FailingJob
from tests.support.helpers import ROOT, run_command, saved_tables

pytestmark = pytest.mark.cluster
HADOOP = "--runner", "hadoop"
# The second map task's first attempt at scanning emits a line, and then its JVM is killed.
DYING_NODE = f"""
case "$1 $mapreduce_task_attempt_id" in
    "scan.py "*_m_000001_0) {BARE_PYTHON} "$@" | head -n 1; kill -KILL "$JVM_PID" ;;
    *) exec {BARE_PYTHON} "$@" ;;
esac"""


@pytest.fixture(scope="module", autouse=True)
def inputs_folder():
    hadoop("fs", "-mkdir", "-p", "/inputs")


def application_state(progress):
    application = re.findall(r"application_\d+_\d+", progress)[-1]
    client = "org.apache.hadoop.yarn.client.cli.ApplicationCLI"
    return re.search(r"Final-State : (\w+)", hadoop(client, "application", "-status", application))[
        1
    ]


class TestLocalFiles:
    @pytest.fixture(scope="class")
    @classmethod
    def run(cls, planted_files, tmp_path_factory):
        folder = tmp_path_factory.mktemp("local files")
        return run_mces(folder, *HADOOP, *planted_files, *SEVERAL_BLOCKS, "--debug"), folder

    def test_the_same_bytes_as_inline(self, run, result, tmp_path):
        assert tables_of(*run) == saved_tables(result, tmp_path)
        assert mces.Result.load(run[1] / "out") == result

    def test_a_map_task_for_each_block_and_several_reducers(self, run):
        log = run[0].stderr
        assert re.findall(r"Launched map tasks=(\d+)", log) == ["4", "4", "4"]
        assert re.findall(r"Launched reduce tasks=(\d+)", log) == ["2", "2"]

    def test_each_step_shows_its_application_and_its_progress(self, run):
        log = run[0].stderr
        steps = re.findall(r"^  (\w+): application_\d+_\d+$", log, re.MULTILINE)
        assert steps == ["MineJob", "CountJob", "ScanJob"]
        assert all(f"  {step}: map 100% reduce" in log for step in steps)
        assert application_state(log) == "SUCCEEDED"

    def test_the_result_tells_how_it_ran(self, run):
        described = json.loads((run[1] / "out" / "result.json").read_text())["run"]
        assert (described["runner"], described["conf"]) == ("hadoop", None)
        assert described["shuffled_bytes"]["MineJob"] > 0


def test_a_scan_of_peaks_on_hdfs_gives_the_runs_sites(study, study_folder, tmp_path):
    hadoop("fs", "-put", study.peaks, "/inputs/study.bed")
    arguments = study_folder, "hdfs:///inputs/study.bed", "--genome", study.genome, *HADOOP
    done = run_command("scan", *arguments, "--block-size", "9k", cwd=tmp_path)
    assert done.stdout == (study_folder / "sites.tsv").read_text(), done.stderr


class TestHdfsInputOnBareNodes:
    """With a shuffled control, another λ, three reducers, and a task that is killed."""

    FILE = "sets/my peaks [1].fa.gz"
    URI = f"hdfs:///inputs/{FILE}"

    @pytest.fixture(scope="class")
    @classmethod
    def run(cls, planted_files, tmp_path_factory):
        folder = tmp_path_factory.mktemp("shipped")
        (folder / "sets").mkdir()
        (folder / cls.FILE).write_bytes(gzip.compress(planted_files[0].read_bytes()))
        hadoop("fs", "-put", folder / "sets", "/inputs")
        packer = ROOT / "scripts" / "pack_environment.py"
        subprocess.run([sys.executable, packer], cwd=folder, check=True)
        conf = write_conf(
            folder,
            "hadoop",
            include="hadoop-shipped.conf",
            python_bin=write_program(folder / "python", DYING_NODE),
            jobconf={"mapreduce.job.reduces": 3},
        )
        options = "--conf", conf, "--relaxation", "0.3", *SEVERAL_BLOCKS, "--debug"
        return run_mces(folder, *HADOOP, cls.URI, *options), folder

    def test_the_same_bytes_as_inline(self, run, tmp_path):
        expected = mces.discover(run[1] / self.FILE)
        assert expected.motifs
        assert tables_of(*run) == saved_tables(expected, tmp_path)
        described = mces.Result.load(run[1] / "out").inputs["test"]
        assert described == expected.inputs["test"] | {"name": self.URI}

    def test_a_task_cuts_the_blocks(self, run):
        log = run[0].stderr
        assert re.search(r"^  IntakeJob: application_", log, re.MULTILINE)
        assert re.findall(r"Launched map tasks=(\d+)", log)[:3] == ["1", "4", "4"]
        assert re.findall(r"Launched reduce tasks=(\d+)", log) == ["3", "3"]

    def test_the_killed_task_is_tried_again(self, run):
        log = run[0].stderr
        assert re.search(r"^  ScanJob: attempt_\w+_m_000001_0 failed$", log, re.MULTILINE)
        assert re.findall(r"Launched map tasks=(\d+)", log)[3:] == ["5"]


def test_each_line_is_a_map_task():
    assert tasks_for_lines(Execution(runner="hadoop"), [b"0 9", b"9\t99", b"1 2"]) == 3


@pytest.mark.parametrize(
    ("uri", "cause"),
    [("hdfs:///inputs/none.fa", "No such file or directory"), ("hdfs:///inputs", "Is a directory")],
)
def test_a_wrong_hdfs_path_is_named(uri, cause):
    with pytest.raises(mces.InputError) as caught:
        mces.discover(uri, runner="hadoop")
    assert str(caught.value) == f"{uri}: {cause}"


def test_bad_data_on_hdfs_is_named_with_its_line(planted_files, tmp_path):
    (tmp_path / "bad.fa").write_text(">a\nACGT\n>b\nACGE\n")
    hadoop("fs", "-put", tmp_path / "bad.fa", "/inputs")
    with pytest.raises(mces.InputError, match=r"^hdfs:///inputs/bad.fa, line 4: 'E' is no DNA"):
        mces.discover(planted_files[0], "hdfs:///inputs/bad.fa", runner="hadoop")
    assert not hdfs_scratch()


def test_a_node_that_cannot_import_mces(planted_files, tmp_path):
    once = {"mapreduce.map.maxattempts": 1}
    conf = write_conf(tmp_path, "hadoop", python_bin=BARE_PYTHON, jobconf=once)
    error = error_of(run_mces(tmp_path, *HADOOP, *planted_files, "--conf", conf))
    assert "on localhost: ModuleNotFoundError: No module named" in error
    assert "a node cannot import mces" in error


def test_a_task_that_keeps_failing(tmp_path):
    conf = write_conf(tmp_path, "hadoop", jobconf={"mapreduce.map.maxattempts": 2})
    message = r"FailingJob \(application_\w+\) failed: task_\w+ kept .*: ValueError: the cause$"
    with (
        open_launcher(Execution(runner="hadoop", conf=conf)) as launcher,
        pytest.raises(mces.JobError, match=message),
    ):
        list(launcher.run_on_lines(FailingJob, "raises", [b"0"]))
    assert not hdfs_scratch()


def test_a_job_that_the_cluster_refuses(planted_files, tmp_path):
    conf = write_conf(tmp_path, "hadoop", jobconf={"mapreduce.job.queuename": "absent"})
    error = error_of(run_mces(tmp_path, *HADOOP, *planted_files, "--conf", conf))
    assert "unknown queue: absent" in error


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_an_interrupt_kills_the_application(number, planted_files, tmp_path):
    started = tmp_path / "started"
    slow_node = write_program(tmp_path / "python", f"touch '{started}'; exec sleep 600")
    conf = write_conf(tmp_path, "hadoop", python_bin=slow_node)
    progress = interrupt(tmp_path, number, started, *HADOOP, *planted_files, "--conf", conf)
    assert application_state(progress) == "KILLED"
    assert not hdfs_scratch()


def test_exact_search(planted_files):
    """Several slices and reducers give the rows of one."""
    sequences = planted_files[0].read_text().split()[3::4][:12]
    expected = list(mces.pms(sequences, 8, 1, quorum=4, strand="both"))
    assert len(expected) > 20
    assert list(mces.pms(sequences, 8, 1, quorum=4, strand="both", runner="hadoop")) == expected
    assert not hdfs_scratch()
