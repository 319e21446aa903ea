"""Installed from a wheel, an sdist or a git URL, mces runs on both runners from any folder."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support.helpers import ROOT, TABLES, saved_tables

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
def sources(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run("git", "clone", checkout, "source", cwd=folder)
    run(sys.executable, "-m", "build", "--outdir", folder, "source", cwd=folder)
    (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{checkout.as_uri()}"}


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder, cwd=folder)
    return folder / "bin"


def test_the_wheel_holds_every_module_under_one_name(sources):
    with zipfile.ZipFile(sources["wheel"]) as wheel:
        names = {name for name in wheel.namelist() if ".dist-info/" not in name}
    modules = {path.relative_to(ROOT).as_posix() for path in (ROOT / "mces").rglob("*.py")}
    modules |= {f"mces/jobs/{path.name}" for path in (ROOT / "jobs").glob("*.py")}
    assert modules | {"mces/py.typed", "mces/_native.pyi", "mces/runners/task.sh"} <= names
    assert {"mces/output/report/report.html", "mces/output/report/style.css"} <= names
    assert {name.split("/")[0] for name in names} == {"mces"}


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_an_installation_runs(kind, sources, programs, checkout, planted_files, result, tmp_path):
    expected = saved_tables(result, tmp_path / "expected")
    run(programs / "pip", "uninstall", "--yes", "mces", cwd=tmp_path)
    run(programs / "pip", "install", sources[kind], cwd=tmp_path)
    # In the checkout's root, `python -m` finds the unbuilt mces/ before the installed one.
    commands = {
        tmp_path: (programs / "mces", "run"),
        checkout: (programs / "python", "-m", "mces.run"),
    }
    for folder, command in commands.items():
        for runner in ("inline", "local"):
            output = tmp_path / f"{folder.name} {runner}"
            report = ["--no-report"] if runner == "local" else []
            run(*command, *planted_files, "--runner", runner, "-o", output, *report, cwd=folder)
            assert {name: (output / name).read_bytes() for name in TABLES} == expected
