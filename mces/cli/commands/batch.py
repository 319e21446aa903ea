"""Find the motifs in each new or changed peak file of a folder, as from cron."""

import argparse
import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from mces.batch.common import COMMON_ROLES, located
from mces.batch.request import DEFAULT_SETTLE, Request
from mces.cli.discovery_options import add_discovery_options, discovery_keywords
from mces.io.uris import RemoteFolder, as_folder

if TYPE_CHECKING:
    from mces.batch.table import Row


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inbox", metavar="INBOX", type=_local, help="peak files; NAME.control.fa goes with NAME.fa")
    add(
        "-o",
        "--output",
        metavar="RESULTS",
        type=_local,
        required=True,
        help="gets a folder for each file, batch.tsv and index.html",
    )
    add("--control", metavar="FILE", type=_local, help="for all peaks without their own control")
    add(
        "--settle",
        metavar="SECONDS",
        type=float,
        default=DEFAULT_SETTLE,
        help=f"a file that changed within this time waits (default: {DEFAULT_SETTLE})",
    )
    add("--compare", action="store_true", help="keep a comparison of the files in RESULTS/compare")
    add("--force", action="store_true", help="replace results that this batch did not make")
    add("--no-report", action="store_true", help="skip pictures, pages and JASPAR")
    add_discovery_options(parser)


def _local(given: str) -> Path:
    if isinstance(path := as_folder(given), RemoteFolder):
        raise argparse.ArgumentTypeError(
            f"{given}: a batch locks and watches its files, so they must be on this machine"
        )
    return path


def execute(arguments: argparse.Namespace) -> int:
    from mces.batch.schedule import run_batch
    from mces.io.tables import one_line

    keywords = discovery_keywords(arguments)
    common = [role for role in COMMON_ROLES if keywords.get(role)]
    keywords |= {role: located(role, keywords[role]) for role in common}
    request = Request(
        inbox=arguments.inbox.absolute(),
        results=arguments.output.absolute(),
        control=arguments.control and arguments.control.absolute(),
        settle=arguments.settle,
        force=arguments.force,
        report=not arguments.no_report,
        compare=arguments.compare,
        keywords=keywords,
    )
    if not (sys.stderr.isatty() or arguments.debug):
        logging.getLogger("mces").setLevel(logging.WARNING)  # cron would mail the progress
    failures = []

    def tell(row: "Row") -> None:
        if row.state != "done":
            failures.append(row)
            print(f"mces: error: {one_line(row.note)}", file=sys.stderr)
        elif not arguments.quiet:
            print(one_line(_done_line(row, arguments.output)), flush=True)

    run_batch(request, tell)
    return 1 if failures else 0


def _done_line(row: "Row", results: Path) -> str:
    if not row.first_motif:
        return f"The comparison in {results / row.folder}: {row.note}"
    found = f"{row.first_motif} (E-value {row.evalue})" if row.evalue else "no significant motif"
    warnings = f". Warning: {row.note}" if row.note else ""
    return f"{row.input}: {found}, in {results / row.folder}{warnings}"
