"""A job whose mapper fails in the way that its settings name."""

import signal
import time

from mces.jobs.base import Job


class FailingJob(Job):
    def mapper(self, _, line):
        if self.settings == "killed":
            signal.raise_signal(signal.SIGKILL)
        if self.settings == "swells":
            self.held = b"x" * 1_000_000_000
            time.sleep(600)
        raise ValueError("the cause")


if __name__ == "__main__":
    FailingJob.run()
