"""Find the motifs that differ between samples."""

import argparse
import sys
from pathlib import Path

import mces
from mces.cli import discovery_options
from mces.core import options
from mces.core.comparing import COLUMN_TYPES, COMPARED_SIZE
from mces.io.uris import as_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "samples",
        metavar="FILE",
        nargs="+",
        help="a sample each: FASTA, or peaks with --genome; or one table of regions, with --by",
    )
    add("-o", "--output", metavar="DIR", type=as_folder, help="default: compare_mces")
    add(
        "--by",
        metavar="COLUMN[,COLUMN...]",
        help="by heading or number, 2..9 for a range: one of labels, one signed, or one of numbers "
        "for each sample",
    )
    add("--column-type", choices=COLUMN_TYPES, help="default: as the cells show")
    add("--force", action="store_true", help="replace an earlier comparison in DIR")
    add("--no-report", action="store_true", help="skip the page and the heatmap")
    discovery_options.add_input_options(parser, COMPARED_SIZE)
    add_motif_option = discovery_options.add_library_options(parser)
    add_motif_option(
        "--discover", action="store_true", help="add the de novo motifs of each sample"
    )
    discovery_options.add_running_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    from mces.output.folders import COMPARISON, check_destination, result_name

    keywords = discovery_options.given_options(arguments, options.Method)
    keywords |= discovery_options.given_options(arguments, options.Execution)
    for name in ("by", "column_type", "genome", "known", "discover"):
        keywords[name] = getattr(arguments, name)
    folder = arguments.output or Path(result_name("compare"))
    check_destination(folder, arguments.force, COMPARISON)
    comparison = mces.compare(arguments.samples, **keywords)
    comparison.save(folder, force=arguments.force, report=not arguments.no_report)
    for warning in comparison.warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    print(comparison._summary())
    print()
    if not arguments.no_report:
        print(f"The report is {folder / 'report.html'}")
    print(f"The table is {folder / 'compare.tsv'}; its effects' unit is: {comparison.unit}")
