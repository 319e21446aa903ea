"""The Spark runner on local[2], beside the HDFS that `make test-hadoop` starts."""

import os
import re
import signal
import sys

import pytest

import mces
from mces.core.options import Execution
from mces.runners import open_launcher
from tests.support.cluster_helpers import (
    CONFIGS,
    SEVERAL_BLOCKS,
    hadoop,
    interrupt,
    run_mces,
    tables_of,
    tasks_for_lines,
    write_conf,
    write_program,
)
from tests.support.failing_job import FailingJob
from tests.support.helpers import saved_tables

pytestmark = pytest.mark.cluster
SPARK = "--runner", "spark"


def test_a_local_file_and_a_shuffled_control(planted_files, tmp_path):
    options = "--conf", CONFIGS / "spark.conf", "--block-size", "5k", "--relaxation", "1"
    done = run_mces(tmp_path, *SPARK, planted_files[0], *options)
    expected = saved_tables(mces.discover(planted_files[0]), tmp_path / "inline")
    assert tables_of(done, tmp_path) == expected
    finished = re.findall(r"^  (\w+): (\w+) 100%$", done.stderr, re.MULTILINE)
    assert [" ".join(pair) for pair in finished] == [
        *("MineJob map", "MineJob reduce", "CountJob map", "CountJob reduce", "ScanJob map")
    ]


def test_input_and_scratch_on_hdfs_and_a_given_control(planted_files, result, tmp_path):
    test, control = planted_files
    hadoop("fs", "-put", "-f", test, "/peaks.fa")
    options = {"spark_tmp_dir": "hdfs:///tmp", "jobconf": {"mapreduce.job.reduces": 3}}
    conf = write_conf(tmp_path, "spark", include="spark.conf", **options)
    done = run_mces(tmp_path, *SPARK, "hdfs:///peaks.fa", control, "--conf", conf, *SEVERAL_BLOCKS)
    assert tables_of(done, tmp_path) == saved_tables(result, tmp_path / "inline")
    assert "IntakeJob: map 100%" in done.stderr


def test_each_line_is_a_map_task():
    assert tasks_for_lines(Execution(runner="spark", threads=2), [b"0 9", b"9\t99", b"1 2"]) == 3


def test_a_failed_task_gives_its_cause():
    with (
        open_launcher(Execution(runner="spark", threads=2)) as launcher,
        pytest.raises(mces.JobError, match=r"^FailingJob.* failed: ValueError: the cause$"),
    ):
        list(launcher.run_on_lines(FailingJob, "raises", [b"0"]))


def test_an_interrupt_ends_spark(planted_files, tmp_path):
    started = tmp_path / "started"
    script = f"echo $PPID > '{started}.new'; mv '{started}.new' '{started}'; exec sleep 600"
    slow_node = write_program(tmp_path / "slow python", script)
    conf = write_conf(tmp_path, "spark", python_bin=sys.executable, task_python_bin=[slow_node])
    interrupt(tmp_path, signal.SIGTERM, started, *SPARK, *planted_files, "--conf", conf)
    with pytest.raises(ProcessLookupError):
        os.kill(int(started.read_text()), 0)  # the JVM


def test_exact_search(planted_files):
    """Several slices and reducers give the rows of one."""
    sequences = planted_files[0].read_text().split()[3::4][:12]
    expected = list(mces.stems(sequences, 8, 1, quorum=4, strand="both"))
    assert len(expected) > 20
    assert list(mces.stems(sequences, 8, 1, quorum=4, strand="both", runner="spark")) == expected
