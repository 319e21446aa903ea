"""What `mces pms` and `mces stems` share."""

import argparse
import sys
from dataclasses import fields
from typing import Any

from mces.core import options
from mces.exact.question import Question
from mces.io.uris import as_folder


def add_search_options(parser: argparse.ArgumentParser, algorithms: tuple[str, ...]) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the sequences, as FASTA; - is standard input")
    add("-l", "--length", type=int, required=True, metavar="L", help="of the motifs")
    add("-d", "--mismatches", type=int, required=True, metavar="D", help="the most in a site")
    add("--algorithm", choices=algorithms, default=algorithms[0], help="default: %(default)s")
    add("--quorum", metavar="Q", help="sequences with a site, as 15 or 75%% (default: all)")
    add("--alphabet", help="dna, rna, protein, or up to 100 symbols (default: detected)")
    add("--strand", choices=options.STRANDS, default="forward", help="default: %(default)s")
    add("--mask-lower-case", action="store_true", help="lower-case letters match nothing")
    add("--top", type=int, metavar="N", help="keep the best N rows")
    add("--no-limit", action="store_true", help="search even if it takes days or billions of rows")
    add(
        "-o", "--output", metavar="DIR", type=as_folder, help="also write sites, matrices and logos"
    )
    add("--force", action="store_true", help="replace an earlier search in DIR")
    add("--no-report", action="store_true", help="skip the logos")
    add = parser.add_argument_group("running", "None of these changes the result.").add_argument
    add("--runner", choices=options.RUNNERS, default="auto", help="auto: local for long searches")
    add("--threads", type=int, metavar="N", help="default: the cores that may be used")
    add("--conf", metavar="FILE", help="mrjob's settings for the hadoop or spark runner")


def search(arguments: argparse.Namespace, *, stems: bool) -> None:
    given: dict[str, Any] = vars(arguments) | {"stems": stems}
    question = Question(**{field.name: given[field.name] for field in fields(Question)})
    execution = options.Execution.of(**{key: given[key] for key in ("runner", "threads", "conf")})

    from mces.output.folders import SEARCH, check_destination
    from mces.workflows.exact_search import answer

    if arguments.output:
        check_destination(arguments.output, arguments.force, SEARCH)
    matches = answer(arguments.file, question, execution)
    if arguments.output:  # first, as a reader of the table may stop early
        matches.save(arguments.output, force=arguments.force, report=not arguments.no_report)
    matches.write(sys.stdout.buffer)
    if not matches and not arguments.quiet:
        print("mces: there is no such motif; try a higher d or a lower quorum", file=sys.stderr)
