"""The arguments that `mces scan` and `mces pairs` share."""

import argparse
from typing import Any

from mces.cli.discovery_options import add_input_options, add_running_options, given_options
from mces.core import options


def add_query_options(parser: argparse.ArgumentParser, pvalue: float, *, needs_file: bool) -> None:
    add = parser.add_argument
    add("motifs", metavar="MOTIFS", help="a result, a motif file or folder, or IUPAC words")
    about = "FASTA, or peaks with --genome; - is standard input"
    about += "" if needs_file else "; without it, the whole of --genome"
    # With nargs="?", argparse would not find FILE after an option.
    add("file", metavar="FILE", help=about).required = needs_file
    add(
        "--pvalue",
        type=float,
        metavar="P",
        help=f"of a site (default: the motif's own threshold, else {pvalue})",
    )
    add("--strand", choices=options.STRANDS, help="default: as MOTIFS says, else both")
    add_input_options(parser)(
        "--no-mask-lower-case",
        action="store_false",
        dest="mask_lower_case",
        default=None,
        help="though the result's run did",
    )
    add_running_options(parser)
    parser.epilog = "With a result as MOTIFS, the options of that run are the defaults."


def query_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, checked before anything slow is imported."""
    method, execution = (given_options(arguments, g) for g in (options.Method, options.Execution))
    options.Method(**method).check_inputs(has_genome=arguments.genome is not None)
    options.Execution.of(**execution)
    options.check_positive(arguments, "pvalue", options.MOST_SITE_PVALUE)
    return method | execution | {"genome": arguments.genome, "pvalue": arguments.pvalue}
