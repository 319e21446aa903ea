import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import mces
from helpers import planted_sets, write_fasta

settings.register_profile(
    "repeatable",
    derandomize=True,
    max_examples=50,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")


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
