"""The `hadoop` command, and files that are read through it. Each call starts a JVM."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from typing import IO, Self, cast

from mces.errors import InputError, JobError, McesError
from mces.io.sources import TextFile

_HOMES = ("HADOOP_HOME", "HADOOP_PREFIX", "HADOOP_COMMON_HOME")
_BAD_INPUT = re.compile("No such file or directory|Permission denied|Is a directory")
# Log lines and stack frames, among which the command's own complaint is to be found.
_NOISE = re.compile(r"\s|$|SLF4J|WARNING|Picked up |log4j:|.{0,30}\b(DEBUG|INFO|WARN)\b")


@dataclass(frozen=True)
class Hadoop:
    command: tuple[str, ...]

    @classmethod
    def find(cls, given: Sequence[str] | None = None) -> Self:
        if given:
            if not (program := shutil.which(given[0])):
                raise JobError(f"the hadoop command {given[0]} (hadoop_bin) was not found")
            return cls((str(Path(program).absolute()), *given[1:]))
        homes = [f"{os.environ[name]}/bin/hadoop" for name in _HOMES if os.environ.get(name)]
        for program in filter(None, map(shutil.which, [*homes, "hadoop"])):
            return cls((str(Path(program).absolute()),))
        raise JobError(
            "the hadoop command was not found; put it on PATH, set HADOOP_HOME, or give "
            "hadoop_bin in the --conf file"
        )

    def on_this_node(self) -> Self:
        """A node may keep Hadoop in another place than the driver does."""
        return self if shutil.which(self.command[0]) else self.find()

    def call(self, *arguments: str, cwd: Path | None = None, timeout: float | None = None) -> str:
        with self._started(arguments, cwd) as (process, log):
            try:
                output, _ = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                raise JobError(f"hadoop gave no answer in {timeout:.0f} s") from None
            _check(process, log)
        return output.decode(errors="replace")

    @contextlib.contextmanager
    def read(self, pattern: str) -> Iterator[IO[bytes]]:
        """The files that match, end to end. A read that broke off raises at the end."""
        with self._started(("fs", "-cat", pattern), None) as (process, log):
            stream = cast(BufferedReader, process.stdout)
            try:
                yield stream
            except InputError:
                if not stream.peek(1):  # what looks like bad data may be the break
                    _check(process, log)
                raise
            while stream.read(1 << 20):
                pass
            _check(process, log)

    @contextlib.contextmanager
    def _started(
        self, arguments: Sequence[str], cwd: Path | None
    ) -> Iterator[tuple["subprocess.Popen[bytes]", IO[bytes]]]:
        with (
            tempfile.TemporaryFile() as log,
            subprocess.Popen(
                [*self.command, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=cwd,
            ) as process,
        ):
            try:
                yield process, log
            finally:
                process.kill()


def _check(process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    if not (status := process.wait()):
        return
    log.seek(0)
    lines = log.read().decode(errors="replace").splitlines()
    ending = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    cause = next((line for line in lines if not _NOISE.match(line)), ending)
    raise JobError(f"hadoop failed: {cause}")


class HdfsFile(TextFile):
    def __init__(self, uri: str, hadoop: Hadoop) -> None:
        super().__init__(uri)
        self._hadoop = hadoop
        self._pattern = re.sub(r"([\\*?{}]|(?<!://)\[)", r"\\\1", uri)  # a name, not a glob

    def check(self) -> None:
        """Finds a typing error before a job is started for it."""
        try:
            kind = self._hadoop.call("fs", "-stat", "%F", self._pattern)
        except JobError as error:
            raise self._blame(error) from None
        if "directory" in kind.splitlines():
            raise InputError(f"{self.name}: Is a directory")

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self._hadoop.read(self._pattern) as stream:
                yield stream
        except JobError as error:
            raise self._blame(error) from None

    def _blame(self, error: JobError) -> McesError:
        if cause := _BAD_INPUT.search(str(error)):
            return InputError(f"{self.name}: {cause[0]}")
        return JobError(f"{self.name}: {error}")
