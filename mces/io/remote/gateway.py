"""One JVM of the site's Hadoop, whose classes Python calls through py4j.

`hadoop fs` would start a JVM for each call, and cannot read from the middle of a file.
"""

import contextlib
import functools
import importlib.metadata
import logging
import os
import re
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Self

from mces.errors import JobError
from mces.io.remote.causes import FileSystemError

# Left alone, a JVM reserves gigabytes, which YARN's check of virtual memory counts.
SMALL_JVM = (
    "-XX:+IgnoreUnrecognizedVMOptions -XX:CompressedClassSpaceSize=128m "
    "-XX:ReservedCodeCacheSize=64m -XX:ActiveProcessorCount=2"
)
_HOMES = ("HADOOP_HOME", "HADOOP_PREFIX", "HADOOP_COMMON_HOME")
# Log lines and stack frames, among which the command's own complaint is to be found.
_NOISE = re.compile(r"\s|$|SLF4J|WARNING|Picked up |log4j:|.{0,30}\b(DEBUG|INFO|WARN)\b")
_EXIT_SECONDS = 10

logging.getLogger("py4j").addHandler(logging.NullHandler())
logging.getLogger("py4j").propagate = False


@dataclass(frozen=True)
class Hadoop:
    command: tuple[str, ...]
    settings: tuple[tuple[str, str], ...] = ()  # over those of the site

    @classmethod
    def find(
        cls, given: Sequence[str] | None = None, settings: tuple[tuple[str, str], ...] = ()
    ) -> Self:
        if given:
            if not (program := shutil.which(given[0])):
                raise JobError(f"the hadoop command {given[0]} (hadoop_bin) was not found")
            return cls((str(Path(program).absolute()), *given[1:]), settings)
        homes = [f"{os.environ[name]}/bin/hadoop" for name in _HOMES if os.environ.get(name)]
        for program in filter(None, map(shutil.which, [*homes, "hadoop"])):
            return cls((str(Path(program).absolute()),), settings)
        raise JobError(
            "the hadoop command was not found; put it on PATH, set HADOOP_HOME, or give "
            "hadoop_bin in the --conf file"
        )

    def on_this_node(self) -> Self:
        """A node may keep Hadoop in another place than the driver does."""
        return self if shutil.which(self.command[0]) else self.find(None, self.settings)


class Gateway:
    """The JVM starts at the first call. It listens on loopback, and asks for a secret.

    It ends when its standard input closes, and so also after `kill -9` of this process.
    """

    def __init__(self, hadoop: Hadoop) -> None:
        self.hadoop = hadoop
        self._lock = threading.Lock()
        self._exits = contextlib.ExitStack()
        self._bridge: Any = None
        self._classes: dict[str, Any] = {}

    def java(self, name: str) -> Any:
        """A class, by its full name."""
        with self._lock:
            self._bridge = self._bridge or self._start()
            if name not in self._classes:
                self._classes[name] = getattr(self._bridge.jvm, name)
        return self._classes[name]

    def array(self, kind: str, items: Sequence[Any]) -> Any:
        element = self.java(kind)
        array = self._bridge.new_array(element, len(items))
        for place, item in enumerate(items):
            array[place] = item
        return array

    @functools.cached_property
    def conf(self) -> Any:
        conf = self.java("org.apache.hadoop.mapred.JobConf")()  # with YARN's settings too
        for name, value in self.hadoop.settings:
            conf.set(name, value)
        return conf

    @contextlib.contextmanager
    def calling(self) -> Iterator[None]:
        """Turns Java's exceptions into ours."""
        from py4j.protocol import Py4JError, Py4JJavaError

        try:
            yield
        except Py4JJavaError as error:
            raise FileSystemError(_describe(error.java_exception)) from None
        except Py4JError as error:
            cause = str(error).strip().partition("\n")[0]
            raise FileSystemError(f"hadoop's JVM broke off: {cause}") from None

    def close(self) -> None:
        self._exits.close()

    def _start(self) -> Any:
        from py4j.java_gateway import GatewayParameters, JavaGateway

        server = "py4j.GatewayServer", "--die-on-broken-pipe", "--enable-auth", "0"
        log = self._exits.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        process = subprocess.Popen(
            [*self.hadoop.command, "jar", str(py4j_jar()), *server],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            process_group=0,  # the driver still needs it after Ctrl-C
        )
        self._exits.callback(_end, process)
        assert process.stdout
        # A site's scripts may print something first.
        port = next((line for line in process.stdout if line.strip().isdigit()), None)
        if port is None:
            process.stdout.close()
            raise FileSystemError(f"hadoop failed: {_complaint(log, process.wait())}")
        secret = process.stdout.readline().strip().decode()
        threading.Thread(target=_drain, args=[process.stdout], daemon=True).start()
        parameters = GatewayParameters(port=int(port), auth_token=secret)
        bridge = JavaGateway(gateway_parameters=parameters)
        self._exits.callback(bridge.shutdown)
        return bridge


def py4j_jar() -> Path:
    """Spark may put a py4j without the jar first on the path."""
    shipped = Path(__file__).parents[3].glob("share/py4j/py4j*.jar")
    installed = (
        Path(str(file.locate()))
        for distribution in importlib.metadata.distributions(name="py4j")
        for file in distribution.files or ()
        if file.suffix == ".jar"
    )
    for jar in (*shipped, *installed):
        if jar.is_file():
            return jar.resolve()
    raise JobError("py4j's jar was not found; install py4j again with pip")


def _drain(stream: IO[bytes]) -> None:
    with stream:
        while stream.readline():
            pass


def _end(process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin
    process.stdin.close()
    try:
        process.wait(_EXIT_SECONDS)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _complaint(log: IO[bytes], status: int) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").splitlines()
    ending = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    return next((line for line in lines if not _NOISE.match(line)), str(ending))


def _describe(exception: Any) -> str:
    """One line, with the first cause that it does not tell itself."""
    lines: list[str] = []
    while exception is not None and len(lines) < 2:
        line = re.sub(
            r"^(?:\w+\.)+|; For more details see:.*", "", exception.toString().split("\n")[0]
        )
        if not any(line.partition(": ")[2] in earlier for earlier in lines):
            lines.append(line)
        exception = exception.getCause()
    return ": ".join(lines)
