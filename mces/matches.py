"""What an exact search found, and how it is saved."""

import itertools
import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import IO

import numpy as np

from mces.alphabets import Alphabet
from mces.arrays import Floats
from mces.core.keywords import names_keywords
from mces.exact.problem import encode
from mces.exact.question import Question
from mces.exact.sites import Occurrence, accepted_symbols, find_occurrences
from mces.io.motifs.writing import MemeEntry, meme_file
from mces.io.spool import Spool
from mces.io.symbols import Records
from mces.io.tables import as_text_cell, as_text_rows
from mces.output.folders import SEARCH, list_files, whole_folder
from mces.version import VERSION

FORMAT_VERSION = 1
ROWS_WITH_SITES = 100
ROWS_WITH_LOGOS = 10


@dataclass(frozen=True, kw_only=True)
class Match:
    """A row of `Matches`.

    Attributes:
        pattern: A motif, or a stem as a regular expression.
        score: The symbols that match, summed over the best site of each sequence.
        sequences: How many sequences have a site.

    >>> import mces
    >>> next(iter(mces.pms(["TTGATTACA", "GATTACACC"], 7, 0)))
    Match(pattern='GATTACA', score=14, sequences=2)
    """

    pattern: str
    score: int
    sequences: int


class Matches:
    """The rows of `mces.pms` or `mces.stems`, best first. They are read from disk as needed.

    Iterating gives a `Match` for each row. Only those two functions make one.

    >>> import mces
    >>> matches = mces.pms(["TTGATTACA", "GATTACACC"], 6, 0)
    >>> len(matches), matches.alphabet
    (2, 'ACGT')
    """

    def __init__(self, question: Question, records: Records, table: Spool, rows: int) -> None:
        self._question, self._records, self._table, self._rows = question, records, table, rows
        self._alphabet = Alphabet(str(question.alphabet))

    @property
    def algorithm(self) -> str:
        """The one that ran."""
        return self._question.algorithm

    @property
    def alphabet(self) -> str:
        """Its symbols."""
        return self._alphabet.symbols

    def __len__(self) -> int:
        return self._rows

    def __iter__(self) -> Iterator[Match]:
        for pattern, score, sequences in self._table.rows():
            yield Match(pattern=pattern, score=int(score), sequences=int(sequences))

    def __repr__(self) -> str:
        question = self._question
        kind = "stems" if question.stems else "motifs"
        return f"<{len(self):,} ({question.length}, {question.mismatches}) {kind}>"

    def write(self, file: IO[bytes]) -> None:
        """Writes the table that the command prints to the binary `file`, in UTF-8."""
        file.writelines(self._table.chunks())

    @names_keywords
    def save(
        self, folder: str | os.PathLike[str], *, force: bool = False, report: bool = True
    ) -> None:
        """Writes the folder of `-o`. Sites, matrices and logos are for the best rows only.

        Args:
            folder: It appears whole or not at all.
            force: Replace an earlier search there. A folder with other files is never replaced.
            report: Also draw the logos.
        """
        with whole_folder(folder, force, SEARCH) as draft:
            with (draft / "motifs.tsv").open("wb") as file:
                file.writelines(as_text_rows(self._table.chunks()))
            with (draft / "sites.tsv").open("wb") as file:
                entries = self._write_sites(file)
            both_strands = self._question.strand == "both"
            uniform = [1 / len(self.alphabet)] * len(self.alphabet)
            meme = meme_file(entries, uniform, both_strands, self._alphabet)
            (draft / "motifs.meme").write_bytes(meme.encode())
            if report:
                from mces.output.report.logos import draw_logos  # slow to import

                matrices = {entry.id: entry.matrix for entry in entries[:ROWS_WITH_LOGOS]}
                draw_logos(matrices, draft / "logos", self.alphabet)
            stored = {
                "format": SEARCH.format,
                "format_version": FORMAT_VERSION,
                "mces": VERSION,
                "input": self._records.source,
                "parameters": asdict(self._question),
                "rows": len(self),
                "files": list_files(draft),
            }
            (draft / SEARCH.index_file).write_text(json.dumps(stored, indent=1) + "\n")

    def _write_sites(self, file: IO[bytes]) -> list[MemeEntry]:
        question, alphabet, records = self._question, self._alphabet, self._records
        codes = encode(records, alphabet, question.mask_lower_case)
        both_strands = question.strand == "both"
        unknown = {"dna": "N", "rna": "N", "protein": "X"}.get(str(alphabet.name), "?")
        letters = np.array(list(alphabet.symbols.ljust(256, unknown)))
        file.write(b"motif\tpattern\tsequence\trecord\tstart\tend\tstrand\tmismatches\tsite\n")
        entries = []
        for rank, match in enumerate(itertools.islice(self, ROWS_WITH_SITES), 1):
            accepted = accepted_symbols(match.pattern, question.stems, alphabet)
            sites = list(
                find_occurrences(accepted, codes, alphabet, question.mismatches, both_strands)
            )
            for row, start, strand, mismatches, own in sites:
                texts = match.pattern, records.names[row], "".join(letters[own])
                pattern, name, site = (as_text_cell(text.encode()) for text in texts)
                place = b"%d\t%d\t%d\t%b" % (row + 1, start, start + len(own), strand.encode())
                file.write(
                    b"motif_%d\t%b\t%b\t%b\t%d\t%b\n"
                    % (rank, pattern, name, place, mismatches, site)
                )
            matrix = _best_sites_matrix(sites, len(alphabet.symbols))
            entries.append(MemeEntry(f"motif_{rank}", match.pattern, matrix, match.sequences, None))
        return entries


def _best_sites_matrix(sites: list[Occurrence], symbols: int) -> Floats:
    """Of each sequence's first best site. An unknown letter is spread over all symbols."""
    groups = itertools.groupby(sites, key=lambda site: site.row)
    best = np.array([min(own, key=lambda site: site.mismatches).codes for _, own in groups])
    counts = (best[:, :, None] == np.arange(symbols)).sum(0) + (best >= symbols).sum(0)[
        :, None
    ] / symbols
    return np.asarray(counts / len(best))
