"""A job that tells which task saw each line, and counts in its reducers."""

import uuid

from mces.jobs.base import Job


class LineJob(Job):
    def mapper_init(self):
        self.task = uuid.uuid4()

    def mapper(self, _, line):
        yield len(line), (self.settings + line, self.task)

    def reducer(self, length, values):
        yield length, sorted(values)


if __name__ == "__main__":
    LineJob.run()
