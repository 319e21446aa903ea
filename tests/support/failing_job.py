"""A job whose mapper fails in the way that its settings name."""

import mmap
import signal
import time

from mces.jobs.base import Job


class FailingJob(Job):
    def mapper(self, _, line):
        if self.settings == "killed":
            signal.raise_signal(signal.SIGKILL)
        if self.settings == "swells":
            self.held = b"x" * 1_000_000_000
            time.sleep(120)
        if self.settings == "reserves":
            self.held = mmap.mmap(-1, 4_000_000_000, prot=mmap.PROT_READ)
            time.sleep(120)
        raise ValueError("the cause")


if __name__ == "__main__":
    FailingJob.run()
