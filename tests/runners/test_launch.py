"""A failed task is an error that gives its cause, and leaves no scratch files."""

import pytest

from mces import JobError
from mces.core.options import Execution
from mces.dataset.intake import Intake
from mces.io.sources import Strings
from mces.runners import open_launcher
from tests.support.failing_job import FailingJob


@pytest.mark.parametrize(("how", "message"), [("killed", "memory"), ("raises", "the cause")])
def test_a_failed_local_task_is_an_error(how, message):
    with open_launcher(Execution(runner="local", threads=1)) as launcher:
        launcher.make_blocks([(Strings(["ACGT"], "test"), Intake(True, False, 100, 1, True))])
        with pytest.raises(JobError, match=message):
            list(launcher.run(FailingJob, how))
    assert not launcher.scratch.exists()
