"""The other commands, each on another file system."""

import gzip
import random

import pytest
from Bio import bgzf

import mces
from mces.core.options import Execution
from tests.support.cluster_helpers import (
    HADOOP,
    check_same_as_inline,
    leftovers,
    put,
    run_mces,
    tasks_for_lines,
    write_conf,
)
from tests.support.compare_helpers import LIBRARY, make_cells
from tests.support.helpers import MOTIFS, random_dna, run_command, write_fasta

pytestmark = pytest.mark.cluster


def test_scan_of_bgzip_on_s3_with_its_scratch_there(place, tmp_path):
    run_command("simulate", "-t", "3000", "-o", "set", cwd=tmp_path)
    with bgzf.open(tmp_path / "test.fa.gz", "wb") as file:
        file.write((tmp_path / "set" / "test.fa").read_bytes())
    uri = put(tmp_path / "test.fa.gz", f"s3a:/{place}/test.fa.gz")
    conf = write_conf(tmp_path, "hadoop", hadoop_tmp_dir=f"s3a:/{place}")
    done = run_mces(
        tmp_path, "scan", "TGASTCAG", uri, *HADOOP, "--block-size", "400k", "--conf", conf
    )
    expected = run_command("scan", "TGASTCAG", "set/test.fa", cwd=tmp_path).stdout
    assert done.stdout == expected, done.stderr
    assert expected.count("\n") > 10
    assert "IntakeJob: submitting 2 map tasks" in done.stderr
    assert not leftovers(f"s3a:/{place}")


def test_enrich_with_file_uris_for_input_scratch_and_output(planted_files, shared, tmp_path):
    conf = write_conf(tmp_path, "hadoop", hadoop_tmp_dir=f"file://{shared}")
    known = "--known", ",".join([*MOTIFS, "TGACTCAT"])
    uris = [f"file://{path}" for path in planted_files]
    options = *HADOOP, "--conf", conf, "-o", f"file://{tmp_path}/out", "--debug"
    done = run_mces(tmp_path, "enrich", *uris, *known, *options)
    check_same_as_inline(done, tmp_path / "out", "enrich", *planted_files, *known)
    assert f"file://{shared}/mces-" in done.stderr
    assert not list(shared.iterdir())


def test_pairs_in_a_pattern_on_viewfs_with_its_scratch_there(files, place, tmp_path):
    rng = random.Random(1)
    gaps = (rng.choice([4, rng.randrange(30)]) for _ in range(200))
    spaced = [
        random_dna(rng, rng.randrange(60))
        + random_dna(rng, gap).join(MOTIFS)
        + random_dna(rng, rng.randrange(60))
        for gap in gaps
    ]
    whole = write_fasta(tmp_path / "spaced.fa", spaced)
    lines = whole.read_bytes().splitlines(keepends=True)
    files.write(f"{place}/part-9.gz", gzip.compress(b"".join(lines[:200])))
    files.write(f"{place}/part-10", b"".join(lines[200:]))
    motifs = ",".join(MOTIFS)
    conf = write_conf(tmp_path, "hadoop", hadoop_tmp_dir=f"viewfs://cluster{place}")
    uri = f"viewfs://cluster{place}/part-*"
    done = run_mces(tmp_path, "pairs", motifs, uri, *HADOOP, "--conf", conf)
    assert not leftovers(place)
    assert done.returncode == 0, done.stderr
    assert done.stdout == run_command("pairs", motifs, whole, cwd=tmp_path).stdout
    assert done.stdout.count("\n") > 1


def test_compare_of_files_on_hdfs(place, tmp_path):
    cells = make_cells(tmp_path)
    uris = [put(path, f"hdfs://{place}/{path.name}") for path in cells.files]
    done = run_mces(tmp_path, "compare", *uris, "--known", LIBRARY, *HADOOP, "-o", "out")
    check_same_as_inline(done, tmp_path / "out", "compare", *cells.files, "--known", LIBRARY)
    assert "application_" in done.stderr


def test_stems_of_a_pattern_on_hdfs(few_sequences, place, tmp_path):
    put(few_sequences, f"hdfs://{place}/part-0")
    options = "-l", "8", "-d", "1", "--quorum", "4", "--strand", "both"
    done = run_mces(tmp_path, "stems", f"hdfs://{place}/part-*", *options, *HADOOP)
    assert done.stdout == run_command("stems", few_sequences, *options, cwd=tmp_path).stdout
    assert done.stdout.count("\n") > 20, done.stderr


def test_spark_on_one_machine_gives_each_line_a_task(tmp_path):
    conf = write_conf(tmp_path, "spark", include="spark.conf")
    assert tasks_for_lines(Execution(runner="spark", conf=conf), [b"0 9", b"9\t99", b"1 2"]) == 3


@pytest.mark.parametrize("system", ["hdfs://", "viewfs://cluster", "s3a:/"])
def test_a_result_is_replaced_whole_and_never_another_folder(
    system, result, files, place, tmp_path
):
    uri = f"{system}{place}/my result"
    result.save(uri, report=False)
    with pytest.raises(mces.OutputError, match=f"^{uri}: it holds an earlier result"):
        result.save(uri, report=False)
    result.save(uri, force=True, report=False)
    result.save(tmp_path / "here", report=False)
    there = {entry.name: files.read(entry.uri) for entry in files.children(uri)}
    assert there == {path.name: path.read_bytes() for path in (tmp_path / "here").iterdir()}
    assert list(mces.scan(uri, MOTIFS)) == list(mces.scan(result, MOTIFS)) != []
    files.write(f"{uri}/notes.txt", b"mine")
    with pytest.raises(mces.OutputError, match=r"it holds 'notes\.txt'"):
        result.save(uri, force=True, report=False)
    assert [entry.name for entry in files.children(f"{system}{place}")] == ["my result"]


@pytest.mark.parametrize("system", ["hdfs://", "s3a:/"])
def test_a_failure_at_the_last_step_keeps_the_earlier_result(
    system, result, files, place, monkeypatch
):
    uri = f"{system}{place}/out"
    result.save(uri, report=False)
    before = [(entry.name, entry.size) for entry in files.children(uri)]
    rename = files.rename

    def interrupted(old, new):
        if old.endswith("/new"):
            raise KeyboardInterrupt
        rename(old, new)

    monkeypatch.setattr(files, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        result.save(uri, force=True, report=False)
    assert [(entry.name, entry.size) for entry in files.children(uri)] == before
    assert not leftovers(f"{system}{place}")
