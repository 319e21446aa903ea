"""A failed task is an error that gives its cause, and leaves no scratch files."""

import pytest

import mces
from mces import JobError
from mces.core.options import Execution
from mces.dataset.intake import Intake, Survey
from mces.io.sources import Strings
from mces.jobs.summed_scan import SummedScanJob
from mces.runners import open_launcher
from mces.runners.machine import MachineLauncher
from mces.workflows import steps
from tests.support.failing_job import FailingJob
from tests.support.helpers import MOTIFS


@pytest.mark.parametrize(("how", "message"), [("killed", "memory"), ("raises", "the cause")])
def test_a_failed_local_task_is_an_error(how, message):
    with open_launcher(Execution(runner="local", threads=1)) as launcher:
        launcher.make_blocks([(Strings(["ACGT"], "test"), Intake(True, False, 100, 1, True))])
        with pytest.raises(JobError, match=message):
            list(launcher.run(FailingJob, how))
    assert not launcher.scratch.exists()


def test_tallies_that_reducers_add_up_are_those_of_the_driver(planted_files, monkeypatch):
    def tables(**options):
        options |= {"threads": 1}
        enriched = mces.enrich(*planted_files, known=",".join(MOTIFS), **options)
        pairs = mces.pairs(",".join(MOTIFS), planted_files[0], **options)
        return enriched.to_frame().to_csv(), pairs.to_frame().to_csv()

    monkeypatch.setattr(Survey.__init__, "__defaults__", (5000,))  # a sample of a part
    expected, jobs, run = tables(), [], MachineLauncher.run
    monkeypatch.setattr(steps, "_BLOCKS_IN_A_SUM", 10)
    monkeypatch.setattr(MachineLauncher, "run", lambda s, j, v: jobs.append(j) or run(s, j, v))
    assert tables(block_size=1000) == expected
    assert jobs.count(SummedScanJob) >= 2
