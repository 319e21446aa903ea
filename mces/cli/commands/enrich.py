"""Test which known motifs are enriched in a set of peaks."""

import argparse
import sys
from pathlib import Path

import mces
from mces.cli import discovery_options
from mces.cli.columns import aligned
from mces.core import options
from mces.io.uris import as_folder

_MOST_PRINTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("test", metavar="TEST", help="FASTA, or peaks with --genome; - is standard input")
    add("control", metavar="CONTROL", nargs="?", help="likewise (default: see --background)")
    add(
        "-o",
        "--output",
        metavar="DIR",
        type=as_folder,
        help="default: NAME_enrich_mces, for NAME.fa",
    )
    add("--force", action="store_true", help="replace an earlier enrichment in DIR")
    add("--no-report", action="store_true", help="skip the page")
    discovery_options.add_set_options(parser)
    discovery_options.add_library_options(parser)
    discovery_options.add_running_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    from mces.output.enrichment import ENRICHMENT, TABLE
    from mces.output.folders import check_destination, result_name, short_name

    keywords = discovery_options.given_options(arguments, options.Method)
    keywords |= discovery_options.given_options(arguments, options.Execution)
    keywords |= {"genome": arguments.genome, "known": arguments.known}
    name = "stdin" if arguments.test == "-" else short_name(arguments.test)
    folder = arguments.output or Path(result_name(f"{name}_enrich"))
    check_destination(folder, arguments.force, ENRICHMENT)
    found = mces.enrich(arguments.test, arguments.control, **keywords)
    found.save(folder, force=arguments.force, report=not arguments.no_report)
    for warning in found.warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    print(summary(found))
    print()
    if not arguments.no_report:
        print(f"The report is {folder / 'report.html'}")
    print(f"The table is {folder / TABLE}")


def summary(found: "mces.Enrichment") -> str:
    """The best groups that ride on no other."""
    from mces.io.tables import one_line, scientific
    from mces.known.enriched import groups_of

    groups = groups_of([motif for motif in found.motifs if motif.is_significant]).values()
    if not groups:
        return "No known motif is enriched."
    shown = [group for group in groups if not group.best.rides_on][:_MOST_PRINTED]
    rows = [("group", "name", "members", "test", "control", "enrichment", "q-value")]
    rows += [
        (
            one_line(best.known_id),
            one_line(best.known_name),
            str(1 + len(others)),
            f"{best.test_share:.1%}",
            f"{best.control_share:.1%}",
            f"{best.enrichment:.1f}",
            scientific(best.log10_qvalue),
        )
        for best, others in shown
    ]
    rest = len(groups) - len(shown)
    more = f"\nand {rest} more, weaker or riding on these" if rest else ""
    return aligned(rows, "<<>>>>>") + more
