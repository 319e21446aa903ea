"""Exact search from Python: the calls, and the driver behind them."""

import contextlib
import logging
import os
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from mces.alphabets import Alphabet
from mces.core.keywords import names_keywords
from mces.core.options import CLUSTER_RUNNERS, Execution
from mces.core.progress import fraction_noted, showing_progress
from mces.errors import JobError
from mces.exact.algorithms import Plan
from mces.exact.costs import MOST_ROWS, make_plan
from mces.exact.problem import check_quorum, choose_alphabet, encode, pose
from mces.exact.question import Question
from mces.exact.rows import RowFormat
from mces.exact.slices import Slicing
from mces.io.sources import Input
from mces.io.spool import Spool
from mces.io.symbols import read_records
from mces.jobs.exact import DONE, ExactJob
from mces.matches import Matches
from mces.runners import Launcher, open_launcher

log = logging.getLogger("mces")

LONGEST_INLINE = 4.0  # estimated seconds up to which starting tasks would not pay
SLICES_PER_THREAD = 32
CLUSTER_SLICE_SECONDS = 60
CLUSTER_SLICES = (4, 5000)


@names_keywords
def pms(
    sequences: Input,
    length: int,
    mismatches: int,
    *,
    algorithm: str = "auto",
    quorum: int | str | None = None,
    alphabet: str | None = None,
    strand: str = "forward",
    top: int | None = None,
    no_limit: bool = False,
    mask_lower_case: bool = False,
    runner: str = "auto",
    threads: int | None = None,
    conf: str | os.PathLike[str] | None = None,
) -> Matches:
    """Every string of `length` symbols that is within `mismatches` of a site in each sequence.

    Args:
        sequences: The path of a FASTA file, or a list of strings.
        length: l, the length of a motif, up to 64.
        mismatches: d, the most by which a site may differ from the motif.
        algorithm: "auto", "ems-gt", "neighbours", or one of those of `stems`.
        quorum: How many sequences must have a site: a number, or a string such as "75%". None is
            all of them.
        alphabet: "dna", "rna", "protein" or the symbols themselves. None detects it.
        strand: "forward", or "both" for DNA and RNA.
        top: Keep only so many of the best rows.
        no_limit: Run a search that would take over a day or give over a billion rows.
        mask_lower_case: Let lower-case symbols match nothing.
        runner: "auto", "inline", "local", "hadoop" or "spark". It never changes the result.
        threads: Tasks at once on this machine. None is every usable core.
        conf: The file of mrjob's settings for a cluster.

    >>> [match.pattern for match in pms(["TTGATTACA", "GATTACACC"], 7, 0)]
    ['GATTACA']
    """
    question = Question(
        stems=False,
        length=length,
        mismatches=mismatches,
        algorithm=algorithm,
        quorum=quorum,
        alphabet=alphabet,
        strand=strand,
        top=top,
        no_limit=bool(no_limit),
        mask_lower_case=bool(mask_lower_case),
    )
    return answer(sequences, question, Execution.of(runner=runner, threads=threads, conf=conf))


@names_keywords
def stems(
    sequences: Input,
    length: int,
    mismatches: int,
    *,
    algorithm: str = "stemfinder",
    quorum: int | str | None = None,
    alphabet: str | None = None,
    strand: str = "forward",
    top: int | None = None,
    no_limit: bool = False,
    mask_lower_case: bool = False,
    runner: str = "auto",
    threads: int | None = None,
    conf: str | os.PathLike[str] | None = None,
) -> Matches:
    """Regular expressions that together cover every motif that `pms` would find.

    Args:
        sequences: The path of a FASTA file, or a list of strings.
        length: l, the length of a motif, up to 64.
        mismatches: d, the most by which a site may differ from the motif.
        algorithm: "stemfinder", "mss1", "mss2" or "stemming".
        quorum: How many sequences must have a site: a number, or a string such as "75%". None is
            all of them.
        alphabet: "dna", "rna", "protein" or the symbols themselves. None detects it.
        strand: "forward", or "both" for DNA and RNA.
        top: Keep only so many of the best rows.
        no_limit: Run a search that would take over a day or give over a billion rows.
        mask_lower_case: Let lower-case symbols match nothing.
        runner: "auto", "inline", "local", "hadoop" or "spark". It never changes the result.
        threads: Tasks at once on this machine. None is every usable core.
        conf: The file of mrjob's settings for a cluster.

    >>> [match.pattern for match in stems(["GATTACA", "GTTTACC"], 7, 1)]
    ['GATTACC', 'GTTTACA']
    """
    question = Question(
        stems=True,
        length=length,
        mismatches=mismatches,
        algorithm=algorithm,
        quorum=quorum,
        alphabet=alphabet,
        strand=strand,
        top=top,
        no_limit=bool(no_limit),
        mask_lower_case=bool(mask_lower_case),
    )
    return answer(sequences, question, Execution.of(runner=runner, threads=threads, conf=conf))


def answer(sequences: Input, question: Question, execution: Execution) -> Matches:
    symbols = "" if question.alphabet is None else Alphabet.parse(question.alphabet).symbols
    records = read_records(sequences, symbols)
    alphabet = choose_alphabet(records, question)
    quorum = check_quorum(records, question)
    codes = encode(records, alphabet, question.mask_lower_case)
    plan, estimate = make_plan(lambda asked: pose(codes, alphabet, asked, quorum), question)
    log.debug("%s should take %.3g s, and give %.3g rows", plan.algorithm, *estimate)
    if execution.runner == "auto":
        alone = execution.threads == 1 or estimate.seconds <= LONGEST_INLINE
        execution = replace(execution, runner="inline" if alone else "local")
    with open_launcher(execution) as launcher:
        table = launcher.scratch / "table.tsv"
        rows = _search(launcher, plan, question, estimate.seconds, table)
        asked = replace(
            question, algorithm=plan.algorithm, quorum=quorum, alphabet=alphabet.symbols
        )
        return Matches(asked, records, Spool.of_file(table), rows)


def _search(launcher: Launcher, plan: Plan, question: Question, seconds: float, table: Path) -> int:
    """Writes the table, and returns its number of rows."""
    execution, units = launcher.execution, len(plan.units())
    on_cluster = execution.runner in CLUSTER_RUNNERS
    if on_cluster:
        slices = min(
            max(round(seconds / CLUSTER_SLICE_SECONDS), CLUSTER_SLICES[0]), CLUSTER_SLICES[1]
        )
    else:
        slices = 1 if execution.runner == "inline" else SLICES_PER_THREAD * execution.threads
    progress_file = launcher.scratch / "progress"
    slicing = Slicing(
        RowFormat(plan, question.top),
        max(1, min(slices, units)),
        float("inf") if question.no_limit or question.top else MOST_ROWS,
        None if on_cluster else progress_file,  # a cluster reports its own progress
    )
    lines = [b"%d" % number for number in range(slicing.slices)]
    places, done = [], 0
    progress = showing_progress("Searched", fraction_noted(progress_file, units), seconds)
    with (
        contextlib.nullcontext() if on_cluster else progress,
        (launcher.scratch / "pieces").open("w+b") as pieces,
    ):
        for key, (number, piece) in launcher.run_on_lines(ExactJob, slicing, lines):
            if key == DONE:
                done += 1
            else:
                places.append((key, number, pieces.tell(), pieces.write(piece)))
        if done != slicing.slices:
            raise JobError(f"{done} of the {slicing.slices} slices of the search came back")
        in_order = (os.pread(pieces.fileno(), size, at) for _, _, at, size in sorted(places))
        pieces.flush()
        return _write_table(map(zlib.decompress, in_order), question, table)


def _write_table(pieces: Iterable[bytes], question: Question, table: Path) -> int:
    rows = 0
    with table.open("wb") as file:
        file.write(b"%b\tscore\tsequences\n" % (b"stem" if question.stems else b"motif"))
        for piece in pieces:
            count = piece.count(b"\n")
            if question.top and rows + count >= question.top:
                file.writelines(piece.splitlines(keepends=True)[: question.top - rows])
                return question.top
            file.write(piece)
            rows += count
    return rows
