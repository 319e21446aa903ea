"""`python -m mces.run --runner hadoop test.fa control.fa`, with Hadoop's own safety checks."""

import json
import re

import pytest

import mces
from tests.support.cluster_helpers import (
    HADOOP,
    HOME,
    SEVERAL_BLOCKS,
    WORKERS,
    applications,
    check_same_as_inline,
    container_logs,
    final_state,
    run_mces,
)
from tests.support.helpers import run_command

pytestmark = pytest.mark.cluster


def test_the_cluster_has_hadoops_own_checks(files):
    own = "".join(path.read_text() for path in HOME.glob("etc/hadoop/*-site.xml"))
    changed = re.findall(r"<name>(.*?)</name>", own)
    checks = "mem-|disk-health|permissions|safemode|speculative|maxattempts|task.timeout|replace-"
    assert len(changed) > 20
    assert not [name for name in changed if re.search(checks, name)]
    assert files.setting("yarn.nodemanager.vmem-check-enabled") == "true"


class TestLocalFiles:
    @pytest.fixture(scope="class")
    @classmethod
    def run(cls, planted_files, tmp_path_factory):
        folder = tmp_path_factory.mktemp("local files")
        arguments = *HADOOP, *planted_files, *SEVERAL_BLOCKS, "--debug"
        return run_mces(folder, *arguments, module="mces.run"), folder / "peaks_mces"

    def test_the_same_bytes_as_inline(self, run, planted_files, result):
        assert "logos/motif_1.svg" in check_same_as_inline(*run, "run", *planted_files)
        assert mces.Result.load(run[1]) == result

    def test_map_tasks_ran_on_all_workers_which_cannot_see_the_input(self, run, planted_files):
        logs = [pair for name in applications(run[0].stderr) for pair in container_logs(name)]
        assert {worker for worker, log in logs if "Processing split:" in log} == WORKERS
        for worker in WORKERS:
            root = f"/proc/{(HOME / 'run' / f'{worker}-NodeManager.pid').read_text().strip()}/root"
            assert (HOME / root / "data" / "yarn").is_dir()
            assert not (HOME / f"{root}{planted_files[0]}").exists()

    def test_three_jobs_with_a_map_task_for_each_block(self, run):
        log = run[0].stderr
        steps = re.findall(r"^  (\w+): application_\d+_\d+$", log, re.MULTILINE)
        assert steps == ["MineJob", "CountJob", "ScanJob"]
        assert re.findall(r"number of splits:(\d+)", log) == ["4", "4", "4"]
        assert all(f"  {step}: map 100% reduce" in log for step in steps)
        assert final_state(applications(log)[0]) == "SUCCEEDED"

    def test_the_result_tells_how_it_ran(self, run):
        described = json.loads((run[1] / "result.json").read_text())["run"]
        assert (described["runner"], described["conf"]) == ("hadoop", None)
        assert described["jobs"] == ["MineJob", "CountJob", "ScanJob"]
        assert described["shuffled_bytes"]["MineJob"] > 0


def test_a_full_block_fits_its_container(tmp_path):
    run_command("simulate", "-t", "100000", "-o", "set", cwd=tmp_path)
    arguments = "set/test.fa", "set/control.fa", "--max-motifs", "1", "--no-report"
    done = run_mces(tmp_path, *HADOOP, *arguments, "-o", "out", module="mces.run")
    check_same_as_inline(done, tmp_path / "out", "run", *arguments)
    found = mces.Result.load(tmp_path / "out")
    assert (found.inputs["test"]["letters"], found.run["blocks"]) == (20_000_000, 2)
    assert found.motifs
    assert not re.search(r"attempt_\w+ failed", done.stderr)
