"""Turns the MOTIFS of `scan` and `pairs`, in any of their forms, into motifs with thresholds."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np

from mces.arrays import Floats
from mces.core import options
from mces.core.keywords import names_keywords
from mces.core.matrices import UNIFORM
from mces.core.options import Execution, Method, RunInput
from mces.core.scores import threshold_at
from mces.dataset.regions.whole_genome import is_twobit
from mces.errors import InputError, OptionError
from mces.io.genome.locating import locate_genome
from mces.io.motifs.loading import locate_motifs, read_located
from mces.io.motifs.reading import MOST_BYTES
from mces.io.motifs.stored import MotifFile, StoredMotif
from mces.io.motifs.words import read_words
from mces.io.motifs.writing import homer_weights
from mces.io.sources import Input, Source, TextFile, as_source, check_one_stdin
from mces.io.streams import decoded
from mces.motif import Motif
from mces.sites.patterns import Pattern

if TYPE_CHECKING:
    from mces.result import Result

Motifs: TypeAlias = "str | os.PathLike[str] | Result | Motif | Iterable[Motif]"

_PSEUDOCOUNT = 0.1  # FIMO's, in sites
_INHERITED = ("strand", "mask_lower_case", "size")
_FOR_ITS_FILE = ("top_peaks", "peak_format", "summit_column", "rank_by", "one_based", "exclude")
_FOR_PEAKS = {"size", *_FOR_ITS_FILE}


@dataclass(frozen=True)
class Query:
    motifs: tuple[Motif, ...]
    method: Method
    run_input: RunInput | None = None

    @property
    def patterns(self) -> list[Pattern]:
        return list(map(Pattern.of_motif, self.motifs))


class Request(NamedTuple):
    query: Query
    source: Source | None  # None for the whole genome
    genome: str | None
    execution: Execution


def pose(
    motifs: Motifs,
    test: Input | None,
    keywords: dict[str, Any],
    usual_pvalue: float = options.DEFAULT_SITE_PVALUE,
) -> Request:
    """Checks and opens what `scan` or `pairs` was given. None among `keywords` is the default."""
    overrides, running = (
        {own.name: keywords[own.name] for own in fields(kind) if keywords.get(own.name) is not None}
        for kind in (Method, Execution)
    )
    genome = keywords["genome"]
    if genome is None and is_twobit(test):
        test, genome = None, test
    if test is None and genome is None:
        raise OptionError("give the sequences to scan, or --genome")
    if test is None and (unused := sorted(overrides.keys() & _FOR_PEAKS)):
        raise OptionError(f"--{unused[0].replace('_', '-')} is for peaks, not for a whole genome")
    Method(**overrides).check_inputs(has_genome=genome is not None)
    execution = Execution.of(**running)
    check_one_stdin(motifs, test, genome, keywords.get("known"), keywords.get("exclude"))
    source = None if test is None else as_source(test, "test")
    genome = None if genome is None else locate_genome(genome)
    query = load_query(motifs, keywords["pvalue"], overrides, usual_pvalue)
    return Request(query, source, genome, execution)


@names_keywords
def read_motifs(path: str | os.PathLike[str], *, pvalue: float | None = None) -> tuple[Motif, ...]:
    """Reads motifs, with the scores and thresholds that `mces scan` gives them.

    Args:
        path: A motif file in any format that mces reads, a folder of them, a result's folder, or
            IUPAC words such as "TGASTCA,CANNTG".
        pvalue: Set each threshold so that a random window passes with this chance on one strand.
            By default a motif keeps its own threshold, and one that has none gets 0.0001.

    >>> import mces
    >>> [(motif.id, motif.width) for motif in mces.read_motifs("AP1=TGASTCA,CANNTG")]
    [('AP1', 7), ('CANNTG', 6)]
    """
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"path must be that of a file, or IUPAC words, not {path!r}")
    return load_query(path, pvalue, {}).motifs


def load_query(
    given: Motifs,
    pvalue: float | None,
    overrides: dict[str, Any],
    usual_pvalue: float = options.DEFAULT_SITE_PVALUE,
) -> Query:
    """`overrides` are options of `Method`, which go before those that the motifs bring."""
    options.check_positive(SimpleNamespace(pvalue=pvalue), "pvalue", options.MOST_SITE_PVALUE)
    if isinstance(given, list | tuple) and all(isinstance(word, str) for word in given):
        given = ",".join(given) if read_words(",".join(given)) else given
    if not isinstance(given, str | os.PathLike):
        query = _from_objects(given, overrides)
    elif _is_result(located := locate_motifs(given, "MOTIFS")):
        query = _from_result(_read_result(located), located.name, overrides)
    else:
        found = read_located(located)
        method = Method(strand="both" if found.both_strands else "forward")
        return Query(as_motifs(found, pvalue, usual_pvalue), replace(method, **overrides))
    if not pvalue:
        return query
    return replace(query, motifs=tuple(_at_pvalue(motif, pvalue) for motif in query.motifs))


def as_motifs(found: MotifFile, pvalue: float | None, usual_pvalue: float) -> tuple[Motif, ...]:
    """`usual_pvalue` is for the motifs without a threshold of their own."""
    motifs = []
    for stored in found.motifs:
        motif = _as_motif(stored, found.background)
        is_done = stored.homer_threshold is not None and not pvalue
        motifs.append(motif if is_done else _at_pvalue(motif, pvalue or usual_pvalue))
    return tuple(motifs)


def _as_motif(stored: StoredMotif, background: Floats) -> Motif:
    matrix, pseudocount = stored.matrix, _PSEUDOCOUNT / max(stored.sites, 1e-9)
    if stored.homer_threshold is not None:
        floored = np.exp(homer_weights(matrix)) / 4
        matrix = np.where(floored > matrix + 1e-12, floored.round(12), matrix)
        background, pseudocount = UNIFORM, 0
    return Motif(
        id=stored.id,
        name=stored.name,
        matrix=tuple(map(tuple, matrix.tolist())),
        threshold=(stored.homer_threshold or 0) / math.log(2),
        background=tuple(background.tolist()),
        pseudocount=pseudocount,
        log10_evalue=0,
        repeat=None,
        sites=0,
        test_sequences=0,
        test_share=0,
        control_sequences=0,
        control_share=0,
        enrichment=0,
    )


def _at_pvalue(motif: Motif, pvalue: float) -> Motif:
    background = np.maximum(motif.background, 1e-9)
    return replace(motif, threshold=threshold_at(motif.weights, background, pvalue))


def _from_objects(given: Any, overrides: dict[str, Any]) -> Query:
    from mces.result import Result

    if isinstance(given, Result):
        return _from_result(given, "the result", overrides)
    motifs = tuple(given) if isinstance(given, Iterable) else (given,)
    if not motifs:
        raise InputError("motifs: there are none in it")
    for motif in motifs:
        if not isinstance(motif, Motif):
            raise InputError(
                "motifs must be a path, IUPAC words, a Result or Motifs, "
                f"not {type(motif).__name__}"
            )
    if len({motif.id for motif in motifs}) < len(motifs):
        raise InputError("motifs: two have the same id; give one another with dataclasses.replace")
    return Query(motifs, Method(**overrides))


def _is_result(located: MotifFile | TextFile) -> TypeGuard[TextFile]:
    return isinstance(located, TextFile) and decoded(located.head()[:1000]).lstrip()[:1] == "{"


def _read_result(file: TextFile) -> SimpleNamespace:
    from mces.result import parse_result  # a scan with a motif file starts sooner without it

    content = bytearray()
    with file.reading() as chunks:
        for chunk in chunks:
            content += chunk
            if len(content) > MOST_BYTES:
                raise InputError(f"{file.name}: it is too large to be a result of mces")
    return SimpleNamespace(**parse_result(decoded(bytes(content)).encode(), file.name))


def _from_result(result: Any, source: str, overrides: dict[str, Any]) -> Query:
    try:
        method = Method(**{name: result.parameters.get(name) for name in _INHERITED})
        whole = replace(method, **{name: result.parameters.get(name) for name in _FOR_ITS_FILE})
        checksum = result.inputs["test"]["sha256"]
    except (OptionError, KeyError, TypeError) as error:
        raise InputError(f"{source}: it is damaged: {error}") from None
    motifs = tuple(replace(motif, background=result.background) for motif in result.motifs)
    run_input = RunInput(checksum, replace(whole, **overrides))
    return Query(motifs, replace(method, **overrides), run_input)
