"""Spark on YARN with a shared installation and HDFS, which is too long for `make test-hadoop`."""

import gzip
import signal

import pytest

from tests.support.cluster_helpers import (
    PATIENCE,
    SPARK,
    applications,
    check_same_as_inline,
    fetched,
    final_state,
    leftovers,
    run_mces,
    started,
    wait_for,
    write_conf,
    write_program,
)

pytestmark = [pytest.mark.cluster, pytest.mark.trial]


def test_a_folder_on_hdfs_to_a_result_there(planted_files, files, place, tmp_path):
    lines = planted_files[0].read_bytes().splitlines(keepends=True)
    parts = {"part-9.gz": gzip.compress(b"".join(lines[:200])), "part-10": b"".join(lines[200:])}
    for name, content in (parts | {"_SUCCESS": b""}).items():
        files.write(f"{place}/in/{name}", content)
    options = "-o", f"hdfs://{place}/out", "--no-report"
    done = run_mces(tmp_path, "run", *SPARK, f"hdfs://{place}/in", *options)
    assert done.returncode == 0, done.stderr
    out = fetched(f"{place}/out", tmp_path / "out")
    check_same_as_inline(done, out, "run", planted_files[0], "--no-report")
    assert len(applications(done.stderr)) == 4


def test_sigterm_ends_the_application(planted_files, shared, tmp_path):
    python = write_program(shared / "python", f"touch '{shared}/started'; exec sleep {PATIENCE}")
    conf = write_conf(tmp_path, "spark", task_python_bin=python)
    with started(tmp_path, "run", *SPARK, *planted_files, "--conf", conf) as (process, log):
        wait_for((shared / "started").exists, process, log)
        process.terminate()
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM, log.read_text()
    assert final_state(*applications(log.read_text())) != "UNDEFINED"
    assert not leftovers()
