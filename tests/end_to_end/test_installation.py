"""Installed from the wheel of `make dist` or from a git URL, mces runs from any folder."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from mces import cli
from tests.support.helpers import ROOT, saved_tables

pytestmark = pytest.mark.slow


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository with the work tree's files, and nothing built in it."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path_factory.mktemp("checkout")
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", *author, "commit", "--no-gpg-sign", "-m", "Copy the work tree", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(checkout, tmp_path_factory):
    """`make dist` builds it from the sdist."""
    if sys.platform != "linux":
        pytest.skip("manylinux wheels are built on Linux")
    folder = tmp_path_factory.mktemp("dist")
    run("git", "clone", checkout, ".", cwd=folder)
    run("make", "dist", f"PYTHON={sys.executable}", cwd=folder)
    (built,), (_,) = folder.glob("dist/*manylinux*.whl"), folder.glob("dist/*.tar.gz")
    return built


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder, cwd=folder)
    return folder / "bin"


def test_the_wheel_holds_every_module_and_page_under_one_name(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    kinds = ".py", ".pyi", ".typed", ".sh", ".html", ".css"
    files = [path for path in (ROOT / "mces").rglob("*") if path.suffix in kinds]
    expected = {path.relative_to(ROOT).as_posix() for path in files}
    assert expected | {f"mces/jobs/{path.name}" for path in (ROOT / "jobs").glob("*.py")} <= names
    assert {name.split("/")[0] for name in names if not name.endswith("/")} == {"mces"}


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, programs, checkout):
    """The wheel, and all that it needs, come without a compiler."""
    pip = programs / "pip"
    run(pip, "uninstall", "--yes", "mces", cwd=programs)
    if request.param == "wheel":
        wheel = request.getfixturevalue("wheel")
        run(pip, "install", "--only-binary", ":all:", f"{wheel}[jaspar]", cwd=programs)
    else:
        # The pip that comes with Python 3.11 takes no URL without a host.
        url = checkout.as_uri().replace("file://", "file://localhost")
        run(pip, "install", f"mces[jaspar] @ git+{url}", cwd=programs)
    return programs


def test_an_installation_finds_the_same(installed, checkout, planted_files, result, tmp_path):
    expected = saved_tables(result, tmp_path / "expected")
    # In the checkout's root, `python -m` finds the unbuilt mces/ before the installed one.
    commands = {
        tmp_path: (installed / "mces", "run"),
        checkout: (installed / "python", "-m", "mces.run"),
    }
    for folder, command in commands.items():
        for runner in ("inline", "local"):
            output = tmp_path / f"{folder.name} {runner}"
            report = ["--no-report"] if runner == "local" else []
            run(*command, *planted_files, "--runner", runner, "-o", output, *report, cwd=folder)
            for table in ("motifs.meme", "sites.tsv", "substrings.tsv"):
                assert (output / table).read_bytes() == expected[table]


def test_every_command_runs(installed, planted_files, tmp_path):
    (tmp_path / "inbox").mkdir()
    for name, file in zip(("inbox/a.fa", "b.fa"), planted_files, strict=True):
        shutil.copy(file, tmp_path / name)
    (tmp_path / "few.fa").write_text(">a\nGATTACAGG\n>b\nCCGATTACA\n")
    # Each command, and a file that it writes or a word that it prints.
    commands = {
        "simulate -t 20 -n 50 -l 8 -d 1 -o made": "made/test.fa",
        "run inbox/a.fa b.fa -o found --threads 2": "found/logos/motif_1.png",
        "scan found inbox/a.fa": "motif_1",
        "enrich inbox/a.fa b.fa -o known": "known/report.html",
        "pairs found inbox/a.fa": "gap",
        "compare inbox/a.fa b.fa -o compared": "compared/report.html",
        "batch inbox -o results --settle 0": "results/index.html",
        "pms few.fa -l 7 -d 0": "GATTACA",
        "stems few.fa -l 7 -d 0": "GATTACA",
    }
    assert {line.split()[0] for line in commands} == set(cli._command_names())
    for line, expected in commands.items():
        printed = run(installed / "mces", *line.split(), cwd=tmp_path)
        assert (tmp_path / expected).is_file() if "/" in expected else expected in printed
