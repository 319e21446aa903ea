"""Exact search. A mapper searches one slice, and reducers drop repeats."""

from collections.abc import Iterable, Iterator

from mces.exact.slices import search_slice
from mces.jobs.base import Job

DONE = -1  # the key under which each slice says that it is whole


class ExactJob(Job):
    def mapper(self, _: None, line: bytes) -> Iterator[tuple[int, bytes]]:
        yield from search_slice(self.settings, int(line), lambda: self.set_status("searching"))
        yield DONE, line

    def reducer(
        self, key: int, batches: Iterable[bytes]
    ) -> Iterator[tuple[int, tuple[int, bytes]]]:
        pieces = set(batches) if key == DONE else self.settings.rows.merge(key, batches)
        for numbered_piece in enumerate(pieces):
            yield key, numbered_piece


if __name__ == "__main__":
    ExactJob.run()
