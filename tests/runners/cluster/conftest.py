"""These tests run on the cluster of three workers that `make test-hadoop` starts."""

import os
import subprocess
import sys

import pytest

from mces.io.remote.files import connected
from tests.support.cluster_helpers import SHARED, cluster, hadoop
from tests.support.helpers import ROOT, write_fasta


@pytest.fixture(scope="package", autouse=True)
def files():
    """One JVM for all that the tests themselves do to the cluster's files."""
    assert "MCES_CLUSTER" in os.environ, "run these tests with `make test-hadoop`"
    cluster("install", sys.executable)
    with connected() as shared:
        yield shared


@pytest.fixture(scope="package")
def alice(files):
    """A user with a home, and a folder for results."""
    for folder in ("/user/alice", "/data/alice"):
        files.make_folder(folder)
    hadoop("fs", "-chown", "alice", "/user/alice", "/data/alice")


@pytest.fixture
def shared(request):
    (folder := SHARED / f"{request.node.originalname}-{os.urandom(4).hex()}").mkdir()
    return folder


@pytest.fixture
def place(request, files):
    """A new folder's path, on any file system."""
    return f"/data/{request.node.originalname}-{os.urandom(4).hex()}"


@pytest.fixture(scope="package")
def few_sequences(planted_files, tmp_path_factory):
    strings = planted_files[0].read_text().split()[3::4][:12]
    return write_fasta(tmp_path_factory.mktemp("few") / "few.fa", strings)


@pytest.fixture(scope="package")
def packed_environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    subprocess.run([sys.executable, ROOT / "scripts/pack_environment.py"], cwd=folder, check=True)
    return folder / "mces-environment.tar.gz"
