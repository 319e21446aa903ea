import contextlib
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import mces
from mces import cli
from mces.io.fasta import DNA
from mces.io.genome.reading import open_genome
from tests.support.compare_helpers import make_cells
from tests.support.helpers import planted_sets, write_fasta
from tests.support.peak_helpers import make_study

settings.register_profile(
    "repeatable",
    derandomize=True,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("fuzzing", settings.get_profile("repeatable"), max_examples=20_000)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MCES_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    return make_study(tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="module")
def genome(study, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("scratch")
    with contextlib.closing(open_genome(str(study.genome), DNA, scratch)) as opened:
        yield opened


@pytest.fixture(scope="session")
def study_result(study):
    return mces.discover(study.peaks, genome=study.genome, threads=1)


@pytest.fixture(scope="session")
def study_folder(study_result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("study result")
    study_result.save(folder)
    return folder


@pytest.fixture
def command(capsysbinary, monkeypatch):
    """Runs `mces` in this process, and gives its status, output and error text."""
    monkeypatch.setattr(cli, "_prepare_process", lambda _: None)

    def run(*arguments):
        status = cli.main(list(map(str, arguments)))
        out, err = capsysbinary.readouterr()
        return status, out, err.decode()

    return run


@pytest.fixture(scope="session")
def planted_files(tmp_path_factory):
    """The paths of a small test set with two motifs, and of its control."""
    folder = tmp_path_factory.mktemp("planted")
    test, control = planted_sets()
    return write_fasta(folder / "peaks.fa", test), write_fasta(folder / "control.fa", control)


@pytest.fixture(scope="session")
def result(planted_files):
    return mces.discover(*planted_files, threads=1)


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("MCES_REFERENCE_DATA")
    if not folder:
        pytest.skip("MCES_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def cells(tmp_path_factory):
    return make_cells(tmp_path_factory.mktemp("cells"))
