"""Print the orientations and gaps at which motifs lie more often than by chance."""

import argparse
import logging
import sys

from mces.cli.query_options import add_query_options, query_keywords
from mces.core import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_query_options(parser, options.PAIR_SITE_PVALUE, needs_file=True)
    add = parser.add_argument_group("pairs").add_argument
    add("--known", metavar="FILE", help="take the partners from this library, not from MOTIFS")
    add(
        "--taxon", metavar="NAME", help="only partners of this taxon, or `all`; JASPAR's by default"
    )
    add(
        "--max-gap",
        type=int,
        default=options.DEFAULT_MAX_GAP,
        metavar="BP",
        help="between two sites (default: %(default)s)",
    )
    add("--seed", type=int, metavar="N", help="for the sample that `consensus` comes from")


def execute(arguments: argparse.Namespace) -> None:
    keywords = query_keywords(arguments)
    keywords |= {"known": arguments.known, "max_gap": options.checked_max_gap(arguments.max_gap)}

    from mces.workflows.pairs import pairs

    found = pairs(arguments.motifs, arguments.file, **keywords)
    for warning in found.warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    if not found:
        logging.getLogger("mces").info("No spacing is commoner than chance.")
    found.write(sys.stdout.buffer)
