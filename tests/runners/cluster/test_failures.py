"""Each failure gives its cause and what to do, and leaves nothing behind."""

import os
import re
import signal

import pytest

import mces
from mces.core.options import Execution
from mces.runners import open_launcher
from tests.support.cluster_helpers import (
    HADOOP,
    PATIENCE,
    SPARK,
    applications,
    error_of,
    final_state,
    hadoop,
    leftovers,
    put,
    run_mces,
    started,
    wait_for,
    write_conf,
    write_program,
)
from tests.support.failing_job import FailingJob

pytestmark = pytest.mark.cluster
ONCE = {"mapreduce.map.maxattempts": 1}


def slow_conf(folder, shared):
    """Its tasks note that they have started, and never end."""
    python = write_program(shared / "python", f"touch '{shared}/started'; exec sleep {PATIENCE}")
    return write_conf(folder, "hadoop", python_bin=python)


def test_wrong_inputs_are_named_before_any_job(files, place, planted_files):
    put(planted_files[0], f"hdfs://{place}/sets/a.fa")
    causes = {
        f"hdfs://{place}/none.fa": "No such file or directory",
        f"s3a:/{place}/part-*": "No such file or directory",
        f"hdfs://{place}": "Is a directory that holds the folder 'sets'",
    }
    for uri, cause in causes.items():
        with pytest.raises(mces.InputError, match=f"^{re.escape(uri)}: {cause}"):
            mces.discover(uri, runner="hadoop", known=False)
    with pytest.raises(mces.JobError, match=r"^odd://a/b: .*lacks the connector"):
        mces.discover("odd://a/b", runner="hadoop", known=False)


def test_bad_data_is_named_with_its_line_in_the_whole_file(planted_files, place, tmp_path):
    good = planted_files[0].read_text()
    (tmp_path / "bad.fa").write_text(f"{good}>b\nACGE\n")
    uri = put(tmp_path / "bad.fa", f"hdfs://{place}/bad.fa")
    line = good.count("\n") + 2
    with pytest.raises(mces.InputError, match=f"^{uri}, line {line}: 'E' is no DNA"):
        mces.discover(uri, runner="hadoop", block_size="20k", known=False)
    assert not leftovers()


@pytest.mark.usefixtures("alice")
def test_a_missing_permission(planted_files, place, tmp_path):
    def error(*arguments, user="alice"):
        environment = {"HADOOP_USER_NAME": user}
        done = run_mces(
            tmp_path, "run", *HADOOP, *arguments, "--no-report", environment=environment
        )
        return error_of(done)

    uri = put(planted_files[0], f"hdfs://{place}/private.fa")
    hadoop("fs", "-chmod", "600", uri)
    assert re.search(
        f"{uri}: Permission denied: user=alice, access=READ.*ask its owner", error(uri)
    )
    denied = "Permission denied: user={}, access=WRITE.*ask the owner for access, or name another"
    out = f"hdfs://{place}/out"
    assert re.search(f"{out}: cannot write .*{denied.format('alice')}", error(uri, "-o", out))
    homeless = error(planted_files[0], user="bob")
    assert re.search(f"scratch folder in hdfs://\\S+/user/bob/.*{denied.format('bob')}", homeless)


def test_a_full_quota(planted_files, files, place, tmp_path):
    def set_quota(*arguments):
        hadoop("org.apache.hadoop.hdfs.tools.DFSAdmin", *arguments, place)

    files.make_folder(place)
    conf = write_conf(tmp_path, "hadoop", hadoop_tmp_dir=place, jobconf=ONCE)
    arguments = "scan", "TGASTCAG", planted_files[0], *HADOOP, "--conf", conf
    set_quota("-setSpaceQuota", "1m")
    error = error_of(run_mces(tmp_path, *arguments))
    assert re.search(f"DiskSpace quota of {place} is exceeded.*the quota is full", error)
    assert not leftovers(place)
    set_quota("-clrSpaceQuota")
    set_quota("-setQuota", "14")  # enough names for the driver's files, but not for the job's
    error = error_of(run_mces(tmp_path, *arguments))
    assert re.search(
        f"application_.*NameSpace quota .* {place} is exceeded.*the quota is full", error
    )
    assert not leftovers(place)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("raises", r"kept failing on worker\d: ValueError: the cause$"),
        ("reserves", r"beyond the 'VIRTUAL' memory limit.*YARN killed.*raise mapreduce"),
        ("swells", r"beyond the 'PHYSICAL' memory limit.*YARN killed.*smaller --block-size"),
    ],
    ids=["error", "virtual memory", "memory"],
)
def test_a_task_that_keeps_failing(how, cause, tmp_path):
    conf = write_conf(tmp_path, "hadoop", jobconf=ONCE)
    message = rf"^FailingJob \(application_\w+\) failed: task_.*{cause}"
    with (
        open_launcher(Execution(runner="hadoop", conf=conf, block_size=1000)) as launcher,
        pytest.raises(mces.JobError, match=message),
    ):
        list(launcher.run_on_lines(FailingJob, how, [b"0"]))
    assert not leftovers()


def test_a_task_that_fails_on_spark(tmp_path):
    conf = write_conf(tmp_path, "spark", include="spark.conf")
    with (
        open_launcher(Execution(runner="spark", conf=conf)) as launcher,
        pytest.raises(mces.JobError, match=r"^FailingJob.* failed: ValueError: the cause$"),
    ):
        list(launcher.run_on_lines(FailingJob, "raises", [b"0"]))


def test_a_job_that_the_cluster_refuses(planted_files, tmp_path):
    conf = write_conf(tmp_path, "hadoop", jobconf={"mapreduce.job.queuename": "absent"})
    done = run_mces(tmp_path, "run", *HADOOP, *planted_files, "--conf", conf, "--no-report")
    assert "unknown queue: absent" in error_of(done)


def test_the_next_run_clears_up_after_kill_9_and_spares_a_live_run(
    planted_files, files, place, shared, tmp_path
):
    """The live run then gets Ctrl-C, and clears up after itself."""
    runs = {}
    for name in ("killed", "live"):
        for folder in (tmp_path / name, shared / name):
            folder.mkdir()
        conf = slow_conf(tmp_path / name, shared / name)
        arguments = "run", *HADOOP, *planted_files, "--conf", conf, "--no-report"
        runs[name] = started(tmp_path / name, *arguments, "-o", f"hdfs://{place}/{name}/out")
    with runs["killed"] as (killed, killed_log), runs["live"] as (live, live_log):
        wait_for((shared / "killed" / "started").exists, killed, killed_log)
        wait_for((shared / "live" / "started").exists, live, live_log)
        (orphan,), (living,) = (applications(log.read_text()) for log in (killed_log, live_log))
        killed.kill()
        killed.wait()
        assert len(leftovers(f"{place}/*")) == 4  # each run's scratch folder and draft
        assert final_state(orphan) == "UNDEFINED"

        with open_launcher(Execution(runner="hadoop")):
            pass
        assert (final_state(orphan), final_state(living)) == ("KILLED", "UNDEFINED")
        assert [f"-{live.pid}-" in uri for uri in leftovers(f"{place}/*")] == [True, True]
        assert not list((tmp_path / "killed" / "scratch space").iterdir())
        assert not files.matches(f"/tmp/hadoop-yarn/staging/*/.staging/job{orphan[11:]}")

        os.killpg(live.pid, signal.SIGINT)
        assert live.wait(PATIENCE) == 128 + signal.SIGINT, live_log.read_text()
    assert final_state(living) == "KILLED"
    assert not files.matches(f"{place}/*/*")
    assert not leftovers()
    assert not list((tmp_path / "live" / "scratch space").iterdir())


def test_sigterm_ends_spark(planted_files, tmp_path):
    noted = tmp_path / "started"
    script = f"echo $PPID > '{noted}.new'; mv '{noted}.new' '{noted}'; exec sleep {PATIENCE}"
    slow_node = write_program(tmp_path / "slow python", script)
    conf = write_conf(tmp_path, "spark", include="spark.conf", task_python_bin=[slow_node])
    arguments = "run", *SPARK, *planted_files, "--conf", conf, "--no-report"
    with started(tmp_path, *arguments) as (process, log):
        wait_for(noted.exists, process, log)
        process.terminate()
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM, log.read_text()
    assert not list((tmp_path / "scratch space").iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(noted.read_text()), 0)  # the JVM
