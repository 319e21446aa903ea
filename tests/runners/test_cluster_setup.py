"""What the cluster runners refuse before they start Java, and lines on one machine."""

import importlib.util
import subprocess
import sys

import pytest

import mces
from mces.core.options import Execution
from mces.jobs.scan import ScanJob
from mces.runners.conf import read_conf
from mces.runners.hadoop import HadoopLauncher
from mces.runners.spark import SparkLauncher
from tests.support.cluster_helpers import CONFIGS, tasks_for_lines, write_conf, write_program

SEQUENCES = ["ACGTACGT"]


@pytest.fixture(autouse=True)
def no_cluster(monkeypatch, tmp_path):
    """These tests must not find a cluster that the developer has."""
    for name in ("HOME", "PREFIX", "COMMON_HOME", "MAPRED_HOME"):
        monkeypatch.delenv(f"HADOOP_{name}", raising=False)
    monkeypatch.delenv("SPARK_HOME", raising=False)
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))


@pytest.mark.parametrize(
    ("runner", "lines", "tasks"), [("auto", 9, 4), ("local", 5, 4), ("local", 2, 2), ("auto", 0, 0)]
)
def test_lines_are_dealt_to_a_few_tasks(runner, lines, tasks):
    given = [b"%d\t." % (7 * number) for number in range(lines)]
    assert tasks_for_lines(Execution(runner=runner, threads=1), given) == tasks


def test_a_missing_hadoop(tmp_path):
    with pytest.raises(mces.JobError, match="hadoop command was not found; put it on PATH"):
        mces.discover(SEQUENCES, runner="hadoop")
    conf = write_conf(tmp_path, "hadoop", hadoop_bin=str(tmp_path / "absent"))
    with pytest.raises(mces.JobError, match=r"absent \(hadoop_bin\) was not found"):
        mces.discover(SEQUENCES, runner="hadoop", conf=conf)


def test_a_missing_streaming_jar(tmp_path):
    write_program(tmp_path / "bin" / "hadoop", "exit 1")
    with pytest.raises(mces.JobError, match=f"streaming jar was not found under {tmp_path}"):
        mces.discover(SEQUENCES, runner="hadoop")
    conf = write_conf(tmp_path, "hadoop", hadoop_streaming_jar=str(tmp_path / "absent.jar"))
    with pytest.raises(mces.JobError, match=r"absent.jar \(hadoop_streaming_jar\) was not found"):
        mces.discover(SEQUENCES, runner="hadoop", conf=conf)


def test_a_missing_spark(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(mces.JobError, match=r"spark-submit was not found.*\[spark\]"):
        mces.discover(SEQUENCES, runner="spark")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "No such file"),
        ("runners: [", "line 1"),
        ("just words", "not laid out as mrjob.conf is"),
        ("runners: {hadoop: {python_bin: python3}}", "no settings under `runners: spark:`"),
        ("runners: {spark: {pyton_bin: python3}}", "no option 'pyton_bin'"),
        ("runners: {spark: {spark_deploy_mode: cluster}}", "must be client"),
    ],
)
def test_a_bad_conf_is_named(text, cause, tmp_path):
    if text:
        (tmp_path / "my.conf").write_text(text)
    with pytest.raises(mces.OptionError, match=f"^conf .*my.conf: .*{cause}"):
        mces.discover(SEQUENCES, runner="spark", conf=tmp_path / "my.conf")


def test_a_conf_needs_a_cluster_runner():
    with pytest.raises(mces.OptionError, match="conf needs runner='hadoop' or 'spark'"):
        mces.discover(SEQUENCES, conf=CONFIGS / "hadoop.conf")


def test_only_the_given_conf_is_read(monkeypatch):
    monkeypatch.setenv("MRJOB_CONF", str(CONFIGS / "spark.conf"))
    assert read_conf(None, SparkLauncher.RUNNER) == {}
    shipped = read_conf(str(CONFIGS / "hadoop-shipped.conf"), HadoopLauncher.RUNNER)
    assert (shipped["python_bin"], shipped["hadoop_tmp_dir"]) == (["python3"], "tmp/mrjob")


@pytest.mark.parametrize("runner", ["auto", "inline", "local"])
def test_hdfs_needs_a_cluster_runner(runner):
    with pytest.raises(mces.InputError, match=r"^hdfs:///a.fa: .* needs runner='hadoop'"):
        mces.discover(SEQUENCES, "hdfs:///a.fa", runner=runner)


def test_a_node_with_another_version_says_so():
    task = [sys.executable, "-P", ScanJob.mr_job_script(), "--mapper", "--driver-version", "0.0"]
    done = subprocess.run(task, input="", capture_output=True, text=True, check=False)
    assert done.returncode
    assert f"has mces {mces.__version__}, but the driver has 0.0" in done.stderr.splitlines()[-1]


def test_one_machine_imports_nothing_for_clusters():
    code = "import sys, mces; mces.discover(['ACGT' * 9] * 3); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    unwanted = {"mces.runners.cluster", "mces.io.hdfs", "mrjob.hadoop", "pyspark"}
    assert not unwanted & set(done.stdout.split())
