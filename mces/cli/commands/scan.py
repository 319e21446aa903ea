"""Print the sites of motifs in sequences, peaks or a whole genome."""

import argparse
import contextlib
import sys

from mces.cli.query_options import add_query_options, query_keywords
from mces.core import options

_HELD_BACK = 10_000_000  # bytes, so that an error in a small input comes without half a table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_query_options(parser, options.DEFAULT_SITE_PVALUE, needs_file=False)
    parser.add_argument("--bed", action="store_true", help="print BED in genome coordinates")


def execute(arguments: argparse.Namespace) -> None:
    keywords = query_keywords(arguments)

    from mces.workflows.listing import site_rows
    from mces.workflows.queries import pose

    warnings: list[str] = []
    held, size = [], 0
    request = pose(arguments.motifs, arguments.file, keywords)
    # Closed at once if the output breaks, so that a cluster's files are removed.
    with contextlib.closing(site_rows(request, warnings, as_bed=arguments.bed)) as chunks:
        for rows in chunks:
            held.append(rows)
            size += len(rows)
            if size > _HELD_BACK:
                sys.stdout.buffer.writelines(held)
                held.clear()
    for warning in warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    sys.stdout.buffer.writelines(held)
