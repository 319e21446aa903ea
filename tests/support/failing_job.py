"""A job whose mapper fails in the way that its settings name."""

import signal

from mces.jobs.base import Job


class FailingJob(Job):
    def mapper(self, _, line):
        if self.settings == "killed":
            signal.raise_signal(signal.SIGKILL)
        raise ValueError("the cause")


if __name__ == "__main__":
    FailingJob.run()
