"""Print the sites of motifs in sequences or peaks."""

import argparse
import sys

from mces.cli.discovery_options import add_input_options, add_running_options, given_options
from mces.core import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("motifs", metavar="MOTIFS", help="a result or its result.json, or MEME, JASPAR or HOMER")
    add("file", metavar="FILE", help="FASTA, or peaks with --genome; - is standard input")
    add(
        "--pvalue",
        type=float,
        metavar="P",
        help=f"of a site (default: the motif's own threshold, else {options.DEFAULT_SITE_PVALUE})",
    )
    add("--strand", choices=options.STRANDS, help="default: as MOTIFS says, else both")
    add("--bed", action="store_true", help="print BED in genome coordinates")
    add_input_options(parser)(
        "--no-mask-lower-case",
        action="store_false",
        dest="mask_lower_case",
        default=None,
        help="though the result's run did",
    )
    add_running_options(parser)
    parser.epilog = "With a result as MOTIFS, the options of that run are the defaults."


def execute(arguments: argparse.Namespace) -> None:
    given = given_options(arguments, options.Method)
    options.Method(**given).check_inputs(has_genome=arguments.genome is not None)
    execution = options.Execution.of(**given_options(arguments, options.Execution))
    options.check_positive(arguments, "pvalue", options.MOST_SITE_PVALUE)

    from mces.io.sources import as_source, check_one_stdin, checked_file
    from mces.workflows.scan import load_query, rescan

    check_one_stdin(arguments.motifs, arguments.file, arguments.genome)
    source = as_source(arguments.file, "FILE")
    genome = arguments.genome and checked_file(arguments.genome, "--genome").name
    query = load_query(arguments.motifs, arguments.pvalue, given)
    sites, warnings = rescan(query, source, genome, execution, as_bed=arguments.bed)
    for warning in warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    sys.stdout.buffer.writelines(sites.chunks())
