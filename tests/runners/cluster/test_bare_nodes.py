"""Workers with no mces and no Python, which get both with the jobs."""

import json
import re
import sys

import pytest

from tests.support.cluster_helpers import (
    HADOOP,
    HOME,
    SEVERAL_BLOCKS,
    SPARK,
    applications,
    check_same_as_inline,
    cluster,
    container_logs,
    fetched,
    leftovers,
    put,
    run_mces,
    write_conf,
)
from tests.support.helpers import run_command

pytestmark = [pytest.mark.cluster, pytest.mark.disruptive]


@pytest.fixture(scope="module", autouse=True)
def no_python():
    cluster("uninstall")
    root = HOME / f"/proc/{(HOME / 'run' / 'worker1-NodeManager.pid').read_text().strip()}/root"
    for program in (sys.executable, "/usr/bin/python3"):
        assert not (root / program.lstrip("/")).is_file()
    yield
    cluster("install", sys.executable)


def test_peaks_and_genome_on_viewfs_and_the_result_on_s3(
    study, packed_environment, place, tmp_path
):
    peaks = put(study.peaks, f"viewfs://cluster{place}/peaks.narrowPeak")
    genome = put(study.genome, f"viewfs://cluster{place}/genome.fa")
    (tmp_path / "blacklist.bed").write_text("chr1\t900\t1100\n")
    (tmp_path / packed_environment.name).symlink_to(packed_environment)
    conf = write_conf(tmp_path, "hadoop", include="hadoop-shipped.conf")
    options = "--exclude", "blacklist.bed", "--no-report"
    remote = peaks, "--genome", genome, "-o", f"s3a:/{place}/out", "--conf", conf, "--debug"
    done = run_mces(tmp_path, "run", *HADOOP, *remote, *options)
    assert done.returncode == 0, done.stderr
    out = fetched(f"s3a:/{place}/out", tmp_path / "out")
    local = study.peaks, "--genome", study.genome
    found = check_same_as_inline(done, out, "run", *local, *options)
    assert found["sites.bed"]
    assert found["sites.sorted.bed"]
    stored = json.loads((out / "result.json").read_text())
    assert stored["inputs"]["test"]["peaks"]["genome"] == genome
    # A task cut the windows, and tasks put the tables together.
    assert stored["run"]["jobs"] == ["ErrandJob", "MineJob", "CountJob", "ScanJob", "ErrandJob"]
    tokens = re.findall(r"mapreduce.job.hdfs-servers=([^']*)", done.stderr)
    assert tokens[-1] == "hdfs://master:8020,s3a://data,viewfs://cluster"
    assert not leftovers(f"s3a:/{place}")


def test_spark_on_the_sites_yarn(planted_files, packed_environment, tmp_path):
    shipped = {"upload_archives": [f"{packed_environment}#environment"]}
    conf = write_conf(tmp_path, "spark", task_python_bin="environment/bin/python", **shipped)
    options = *SEVERAL_BLOCKS, "--conf", conf, "-o", "out", "--no-report", "--debug"
    done = run_mces(tmp_path, "run", *SPARK, *planted_files, *options)
    check_same_as_inline(done, tmp_path / "out", "run", *planted_files, "--no-report")
    names = applications(done.stderr)
    assert len(names) == 3
    logs = ([log for _, log in container_logs(name, "stderr")] for name in names)
    assert max(sum("Successfully registered with driver" in log for log in own) for own in logs) > 2
    assert "spark.kerberos.access.hadoopFileSystems=hdfs://master:8020" in done.stderr


def test_the_environment_is_shipped_unasked_and_pms_runs(few_sequences, tmp_path):
    arguments = "pms", few_sequences, "-l", "8", "-d", "1", "--quorum", "4", "--strand", "both"
    conf = write_conf(tmp_path, "hadoop", jobconf={"mapreduce.map.maxattempts": 1})
    done = run_mces(tmp_path, *arguments, *HADOOP, "--conf", conf)
    assert done.stdout == run_command(*arguments, cwd=tmp_path).stdout, done.stderr
    assert done.stdout.count("\n") > 20
    assert re.search("The nodes lack this mces, so it goes with the jobs", done.stderr)
