"""Find the motifs in a set of peaks."""

import argparse
import sys
from pathlib import Path

import mces
from mces.cli.columns import aligned
from mces.cli.discovery_options import add_discovery_options, discovery_keywords
from mces.core.options import usable_cores
from mces.io.uris import as_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("test", metavar="TEST", help="FASTA, or peaks with --genome; - is standard input")
    add("control", metavar="CONTROL", nargs="?", help="likewise (default: see --background)")
    add("-o", "--output", metavar="DIR", type=as_folder, help="default: NAME_mces, for NAME.fa")
    add("--force", action="store_true", help="replace an earlier result in DIR")
    add("--no-report", action="store_true", help="skip pictures, pages, JASPAR and enrichment")
    add_discovery_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    from mces.output.folders import check_destination, result_name, short_name
    from mces.output.report.logos import drawing_ahead

    keywords = discovery_keywords(arguments)
    name = "stdin" if arguments.test == "-" else short_name(arguments.test)
    folder = arguments.output or Path(result_name(name))
    check_destination(folder, arguments.force)
    with drawing_ahead(1 if arguments.no_report else arguments.threads or usable_cores()):
        result = mces.discover(arguments.test, arguments.control, **keywords)
        result.save(folder, force=arguments.force, report=not arguments.no_report)
    for warning in result.warnings:
        print(f"mces: warning: {warning}", file=sys.stderr)
    print(summary(result))
    print()
    if not arguments.no_report:
        print(f"The report is {folder / 'report.html'}")
    print(f"The results are in {folder}")


def summary(result: "mces.Result") -> str:
    from mces.io.tables import scientific

    if not result.motifs:
        return "No significant motif was found."
    rows = [("id", "consensus", "test", "control", "enrichment", "E-value", "")]
    rows += [
        (
            motif.id,
            motif.consensus,
            f"{motif.test_share:.1%}",
            f"{motif.control_share:.1%}",
            f"{motif.enrichment:.1f}",
            scientific(motif.log10_evalue),
            _remark(motif),
        )
        for motif in result.motifs
    ]
    return aligned(rows, "<<>>>><")


def _remark(motif: "mces.Motif") -> str:
    from mces.io.tables import one_line

    remarks = [f"{motif.repeat} repeat"] if motif.repeat else []
    remarks += [f"like {one_line(match.name)}" for match in motif.matches[:1]]
    return ", ".join(remarks)
