"""The flags that stand for the keywords of `mces.discover`."""

import argparse
from dataclasses import fields
from typing import Any

from mces import options


def add_discovery_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("motifs").add_argument
    add("--length", type=int, metavar="L", help="motifs of exactly this length (default: found)")
    add("--strand", choices=options.STRANDS, help="strands to search (default: both)")
    add(
        "--max-motifs",
        type=int,
        metavar="N",
        help=f"report no more than this (default: {options.DEFAULT_MAX_MOTIFS})",
    )
    add(
        "--max-evalue",
        type=float,
        metavar="E",
        help=f"report no motif with a higher E-value (default: {options.DEFAULT_MAX_EVALUE})",
    )
    add("--seed", type=int, metavar="N", help=f"for shuffles (default: {options.DEFAULT_SEED})")
    add(
        "--as-published",
        action="store_true",
        help="the MCES paper's method and parameters, on one strand, with no refit",
    )

    add = parser.add_argument_group("mining", "Defaults follow from the sets' sizes.").add_argument
    add("--min-length", type=int, metavar="N", help="of the substrings")
    add("--max-length", type=int, metavar="N", help=f"up to {options.LONGEST_SUBSTRING}")
    add("--min-frequency", type=float, metavar="F", help="least share of test sequences (rho_f)")
    add("--min-growth", type=float, metavar="G", help="least ratio of test to control (rho_g)")

    add = parser.add_argument_group("running", "None of these changes the result.").add_argument
    add("--runner", choices=options.RUNNERS, help="auto (default): inline to 40 MB, then local")
    add("--conf", metavar="FILE", help="mrjob's settings for the hadoop or spark runner")
    add("--threads", type=int, metavar="N", help="default: the cores that may be used")
    add("--block-size", metavar="SIZE", help="letters in a block, such as 170k (default: 20M)")
    add("--relaxation", type=float, metavar="R", help="mappers emit from R times rho_f (lambda)")


def discovery_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, checked before anything slow is imported."""
    keywords: dict[str, Any] = {}
    for group in (options.Method, options.Execution):
        values = {field.name: getattr(arguments, field.name) for field in fields(group)}
        given = {name: value for name, value in values.items() if value is not None}
        if "block_size" in given:
            given["block_size"] = options.parse_size(given["block_size"])
        group(**given)
        keywords |= given
    return keywords
