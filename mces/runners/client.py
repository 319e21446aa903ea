"""Runs the program that submits a job and waits for it, and reads its log as it comes."""

import contextlib
import logging
import os
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence

log = logging.getLogger("mces")
GRACE_SECONDS = 30
# Ends the client's group when the pipe from the driver closes, as it does after `kill -9` too.
_WATCHED = 'exec 3<&0; (cat <&3; kill 0) > /dev/null 2>&1 & exec "$@" < /dev/null 3<&-'


def run_client(
    command: Sequence[str], environment: Mapping[str, str], on_line: Callable[[str], None]
) -> int:
    """The exit status. After an interrupt the program is ended, and its last lines are read too.

    mrjob forks onto a terminal for this, which is unsafe beside threads and outlives an interrupt.
    """

    def read(line: bytes) -> None:
        text = line.decode(errors="replace").rstrip()
        log.debug("    %s", text)
        on_line(text)

    log.debug("    %s", command)
    with subprocess.Popen(
        ["/bin/sh", "-c", _WATCHED, "sh", *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, **environment},
        process_group=0,  # Ctrl-C reaches only the driver, which ends things in order
    ) as process:
        assert process.stdout
        try:
            for line in process.stdout:
                read(line)
            return process.wait()
        except BaseException:
            try:
                _signal_group(process.pid, signal.SIGTERM)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    for line in process.communicate(timeout=GRACE_SECONDS)[0].splitlines():
                        read(line)
            finally:
                _signal_group(process.pid, signal.SIGKILL)
            raise


def _signal_group(leader: int, number: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, number)
