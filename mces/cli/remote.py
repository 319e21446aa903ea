"""What any command does about URIs among its arguments."""

import argparse
import contextlib
from collections.abc import Iterator

from mces.core.options import CLUSTER_RUNNERS
from mces.io.uris import RemoteFolder, is_remote


@contextlib.contextmanager
def reaching_cluster(arguments: argparse.Namespace) -> Iterator[None]:
    """One JVM serves the whole command, with the settings of `--conf`.

    A result's folder is opened before the work, so that tasks can write into its draft.
    """
    given = vars(arguments)
    output, runner = given.get("output"), given.get("runner")
    reads_there = runner in CLUSTER_RUNNERS and any(map(is_remote, given.values()))
    if not (reads_there or isinstance(output, RemoteFolder)):
        yield
        return
    from mces.io.remote.destination import writing_to
    from mces.io.remote.files import connected
    from mces.runners import hadoop_for

    with (
        connected(hadoop_for(runner, given.get("conf"))),
        writing_to(output.uri) if isinstance(output, RemoteFolder) else contextlib.nullcontext(),
    ):
        yield
