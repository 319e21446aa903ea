"""What the cluster runners refuse before they start Java, and lines on one machine."""

import importlib.util
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import mces
from mces import _native
from mces.core.fingerprint import code_fingerprint, source_files
from mces.core.options import Execution
from mces.jobs.scan import ScanJob
from mces.runners.conf import read_conf
from mces.runners.environment import DISTRIBUTIONS, PYTHON
from mces.runners.hadoop import HadoopLauncher
from mces.runners.launcher import TASK_ENVIRONMENT
from mces.runners.spark import SparkLauncher
from tests.support.cluster_helpers import CONFIGS, tasks_for_lines, write_conf, write_program

SEQUENCES = ["ACGTACGT"]
NATIVE = Path(_native.__file__)


@pytest.fixture(autouse=True)
def no_cluster(monkeypatch, tmp_path):
    """These tests must not find a cluster that the developer has."""
    for name in ("HOME", "PREFIX", "COMMON_HOME", "MAPRED_HOME"):
        monkeypatch.delenv(f"HADOOP_{name}", raising=False)
    for name in ("SPARK_HOME", "SPARK_CONF_DIR", "MASTER"):
        monkeypatch.delenv(name, raising=False)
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
    assert (shipped["python_bin"], shipped["hadoop_tmp_dir"]) == (
        [f"environment/{PYTHON}"],
        "tmp/mrjob",
    )


@pytest.mark.parametrize("runner", ["auto", "inline", "local"])
def test_hdfs_needs_a_cluster_runner(runner):
    with pytest.raises(mces.InputError, match=r"^hdfs:///a.fa: .* needs runner='hadoop'"):
        mces.discover(SEQUENCES, "hdfs:///a.fa", runner=runner)


@pytest.mark.parametrize("changed", [None, "mces/core/scores.py", "mces/kernels/scan.cpp"])
def test_a_node_with_other_code_of_the_same_version_says_so(changed, tmp_path):
    """The node has an ordinary installation, whatever the driver's is."""
    for place, path in (*source_files().items(), (f"mces/{NATIVE.name}", NATIVE)):
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).write_bytes(path.read_bytes() + b"\n" * (place == changed))
    task = [sys.executable, "-P", ScanJob.mr_job_script(), "--mapper"]
    done = subprocess.run(
        [*task, "--driver-version", code_fingerprint()],
        input="",
        capture_output=True,
        text=True,
        check=False,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
    )
    complaint = rf"has mces {mces.__version__}\+\w+, but the driver has {mces.__version__}\+"
    assert bool(done.returncode) == bool(re.search(complaint, done.stderr)) == bool(changed)


@pytest.mark.parametrize(
    ("site", "given", "master"),
    [
        ("", {}, "local[3]"),
        ("# spark.master a\n spark.master = spark://b:7077 \n", {}, "spark://b:7077"),
        ("spark.master\tyarn", {"spark_master": "local[5]"}, "local[5]"),
        ("spark.master yarn", {"jobconf": {"spark.master": "local"}}, "local"),
    ],
)
def test_the_sites_spark_master_is_respected(site, given, master, tmp_path):
    write_program(tmp_path / "bin" / "spark-submit", "exit 1")
    (tmp_path / "conf").mkdir()
    (tmp_path / "conf" / "spark-defaults.conf").write_text(site)
    conf = write_conf(tmp_path, "spark", **given) if given else None
    execution = Execution(runner="spark", threads=3, conf=conf)
    assert SparkLauncher(execution, tmp_path).master == master


def test_a_hadoop_that_cannot_start_says_why(tmp_path):
    write_program(tmp_path / "bin" / "hadoop", "echo 'ERROR: JAVA_HOME is not set' >&2; exit 1")
    (tmp_path / "hadoop-streaming.jar").touch()
    with pytest.raises(mces.JobError, match="hadoop failed: ERROR: JAVA_HOME is not set"):
        mces.discover(SEQUENCES, runner="hadoop")


def test_a_batch_refuses_a_uri(command, capsysbinary, tmp_path):
    with pytest.raises(SystemExit):
        command("batch", tmp_path, "-o", "hdfs:///results")
    assert b"they must be on this machine" in capsysbinary.readouterr().err


def test_one_machine_imports_nothing_for_clusters():
    code = "import sys, mces; mces.discover(['ACGT' * 9] * 3); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    unwanted = {"mces.runners.cluster", "mces.io.remote.files", "py4j", "mrjob.hadoop", "pyspark"}
    assert not unwanted & set(done.stdout.split())


def test_tasks_import_only_what_is_shipped():
    jobs = [f"mces.jobs.{module.name}" for module in pkgutil.iter_modules(mces.jobs.__path__)]
    modules = ", ".join([*jobs, "mces.workflows.inputs", "mces.workflows.shelving"])
    code = f"import sys; old = {{*sys.modules}}; import {modules}; print(*{{*sys.modules}} - old)"
    options = {"env": os.environ | TASK_ENVIRONMENT, "capture_output": True, "text": True}
    loaded = subprocess.run([sys.executable, "-c", code], check=True, **options).stdout.split()
    packages = {name.partition(".")[0] for name in loaded if not name.startswith(("_", "cython"))}
    assert packages - sys.stdlib_module_names <= {
        *DISTRIBUTIONS,
        "mces",
        "yaml",
        "distutils",
        "pipes",
    }
