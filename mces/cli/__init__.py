"""The `mces` command. Each module of `commands` parses its flags, calls a workflow and prints."""

import argparse
import atexit
import gc
import importlib
import logging
import os
import pkgutil
import signal
import sys
from collections.abc import Sequence
from types import FrameType
from typing import NoReturn

from mces.cli.remote import reaching_cluster
from mces.core.keywords import naming_flags
from mces.core.progress import TerminalHandler
from mces.errors import McesError, OptionError
from mces.version import VERSION

_LISTED_FIRST = ("run", "enrich", "pairs", "compare", "scan", "batch", "pms", "stems")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"mces: error: {message} (see `{self.prog} --help`)\n")


class _Terminated(KeyboardInterrupt):
    """SIGTERM or SIGHUP, which clean up as Ctrl-C does."""


def main(argv: Sequence[str] | None = None) -> int:
    """Exits 0 on success, 1 for bad data or a failed job, and 2 for a bad option."""
    if argv is None:
        _collect_less()
        argv = sys.argv[1:]
    arguments = _parser(argv).parse_args(argv)
    _prepare_process(arguments)
    try:
        with naming_flags(), reaching_cluster(arguments):
            status: int = arguments.execute(arguments) or 0
        sys.stdout.flush()
    except McesError as error:
        if arguments.debug:
            raise
        print(f"mces: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, OptionError) else 1
    except KeyboardInterrupt as interrupt:
        print("mces: interrupted", file=sys.stderr)
        return 128 + int(interrupt.args[0] if isinstance(interrupt, _Terminated) else signal.SIGINT)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    return status


def _parser(argv: Sequence[str] = ()) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mces", description="Find DNA motifs in ChIP-seq peaks.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"mces {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    # Loading every command would slow the one that is asked for.
    names = _command_names()
    for name in argv[:1] if argv and argv[0] in names else names:
        module = importlib.import_module(f"mces.cli.commands.{name}")
        summary = str(module.__doc__).splitlines()[0]
        # An abbreviation that works today would break when a later option shares its start.
        command = commands.add_parser(
            name, help=summary, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument("--quiet", action="store_true", help="show no progress")
        command.add_argument("--debug", action="store_true", help="show more, and tracebacks")
        command.set_defaults(execute=module.execute)
    return parser


def _command_names() -> list[str]:
    folders = importlib.import_module("mces.cli.commands").__path__
    names = [module.name for module in pkgutil.iter_modules(folders)]
    return [name for name in dict.fromkeys([*_LISTED_FIRST, *names]) if name in names]


def _collect_less() -> None:
    """Libraries' objects live until the end. Searching them for cycles took 0.1 s of each run."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def _prepare_process(arguments: argparse.Namespace) -> None:
    """Settings that a command may make, but a library may not."""
    # Our own threads use the cores. Those of BLAS and OpenMP would only spin beside them.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # mrjob imports distutils, and this hook would load all of setuptools for it.
    sys.meta_path[:] = [f for f in sys.meta_path if type(f).__name__ != "DistutilsMetaFinder"]
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, _terminate)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("mces")
    draws = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    logger.handlers[:] = [(TerminalHandler if draws else logging.StreamHandler)(sys.stderr)]
    quiet_level = logging.WARNING if arguments.quiet else logging.INFO
    logger.setLevel(logging.DEBUG if arguments.debug else quiet_level)


def _terminate(number: int, _: FrameType | None) -> NoReturn:
    raise _Terminated(number)
