"""The flags that stand for the keywords of `mces.discover`."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from mces.core import options
from mces.core.peak_reading import PEAK_FORMATS


def add_input_options(
    parser: argparse.ArgumentParser, size: int = options.DEFAULT_SIZE
) -> Callable[..., object]:
    """Returns the way to add more to their group."""
    add = parser.add_argument_group("inputs").add_argument
    add("--genome", metavar="GENOME", help="for peaks: FASTA, 2bit, a folder, or a name like hg38")
    add(
        "--size",
        type=_window_size,
        metavar="BP",
        help=f"of the window around each summit, or `given` (default: {size})",
    )
    add("--top-peaks", type=int, metavar="N", help="only the N strongest peaks")
    add("--mask-lower-case", action="store_true", default=None, help="leave soft-masked bases out")
    add("--exclude", metavar="FILE", help="drop the peaks and controls that touch this blacklist")
    _add_peak_reading_options(parser)
    return add


def _add_peak_reading_options(parser: argparse.ArgumentParser) -> None:
    about = "Only where the file does not show it. A COLUMN is a heading, or a number from 1."
    add = parser.add_argument_group("reading a peak file", about).add_argument
    add("--peak-format", metavar="NAME", help=", ".join(PEAK_FORMATS))
    add(
        "--summit-column",
        metavar="COLUMN",
        help="holds positions, or offsets from the start; `none` takes the centres",
    )
    add(
        "--rank-by",
        metavar="COLUMN[:high|:low]",
        help="and which values are strong, as in padj:low; `order` if the strongest come first",
    )
    add("--one-based", action="store_true", default=None, help="the first base is 1, as in GFF")
    add(
        "--zero-based",
        action="store_false",
        dest="one_based",
        default=None,
        help="the first base is 0, as in BED",
    )


def add_running_options(parser: argparse.ArgumentParser) -> Callable[..., object]:
    add = parser.add_argument_group("running", "None of these changes the result.").add_argument
    add("--runner", choices=options.RUNNERS, help="auto (default): inline to 40 MB, then local")
    add("--conf", metavar="FILE", help="mrjob's settings for the hadoop or spark runner")
    add("--threads", type=int, metavar="N", help="default: the cores that may be used")
    add("--block-size", metavar="SIZE", help="bases in a block, such as 170k (default: 20M)")
    return add


def _window_size(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def add_set_options(parser: argparse.ArgumentParser) -> None:
    """For a command that compares a test set with a control."""
    add = add_input_options(parser)
    add(
        "--background",
        choices=options.BACKGROUNDS,
        help="where no control is given (default: genome if there is one, else shuffle)",
    )
    add("--ranked", action="store_true", help="the test set is in order, strongest first")


def add_library_options(parser: argparse.ArgumentParser) -> Callable[..., object]:
    add = parser.add_argument_group("motifs").add_argument
    add(
        "--known",
        metavar="FILE",
        help="a file, a folder or IUPAC words (default: JASPAR, if installed)",
    )
    add(
        "--taxon",
        metavar="NAME",
        help="only the known motifs of vertebrates, plants, insects, nematodes, fungi or "
        "urochordates; or all (default: the genome's, if it is a common assembly)",
    )
    add("--strand", choices=options.STRANDS, help="strands to search (default: both)")
    add("--rna", action="store_true", default=None, help="show U for T, and search one strand")
    add("--seed", type=int, metavar="N", help=f"for controls (default: {options.DEFAULT_SEED})")
    return add


def add_discovery_options(parser: argparse.ArgumentParser) -> None:
    add_set_options(parser)
    add = add_library_options(parser)
    add("--length", type=int, metavar="L", help="motifs of exactly this length (default: found)")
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
    add(
        "--as-published",
        action="store_true",
        help="the MCES paper's method and parameters, on one strand, with no refit",
    )

    add = parser.add_argument_group("mining", "Defaults follow from the sets' sizes.").add_argument
    add("--min-length", type=int, metavar="N", help="of the substrings")
    add("--max-length", type=int, metavar="N", help=f"up to {options.LONGEST_SUBSTRING}")
    add("--min-frequency", type=float, metavar="F", help="least fraction of test sequences (rho_f)")
    add("--min-growth", type=float, metavar="G", help="least ratio of test to control (rho_g)")

    add = add_running_options(parser)
    add("--relaxation", type=float, metavar="R", help="mappers emit from R times rho_f (lambda)")


def given_options(arguments: argparse.Namespace, group: type[Any]) -> dict[str, Any]:
    """Those fields of a class of options that the user has set."""
    values = {field.name: getattr(arguments, field.name, None) for field in fields(group)}
    return {name: value for name, value in values.items() if value is not None}


def discovery_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, checked before anything slow is imported."""
    method, execution = (given_options(arguments, g) for g in (options.Method, options.Execution))
    options.Method(**method).check_inputs(
        has_genome=arguments.genome is not None, has_control=arguments.control is not None
    )
    options.Execution.of(**execution)
    skips_jaspar = arguments.no_report and arguments.known is None and arguments.taxon is None
    known = {"known": False if skips_jaspar else arguments.known, "enrich": not arguments.no_report}
    return method | execution | {"genome": arguments.genome} | known
