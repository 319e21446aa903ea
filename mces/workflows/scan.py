"""Finds the sites of stored motifs in any sequences, with the job that a run uses."""

import logging
import math
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import UNIFORM
from mces.core.options import DEFAULT_SITE_PVALUE, Execution, Method
from mces.core.scores import ScoreDistribution
from mces.errors import InputError, OptionError
from mces.io.motifs.reading import MOST_BYTES, StoredMotif, read_motifs
from mces.io.motifs.writing import homer_weights
from mces.io.sources import Source, TextFile, checked_file
from mces.io.spool import Spool
from mces.io.streams import decoded
from mces.output.folders import RESULT
from mces.result import parse_result
from mces.runners import open_launcher
from mces.sites.scanning import Pattern, Scan
from mces.workflows import steps
from mces.workflows.inputs import RunInput, take_in_alone

log = logging.getLogger("mces")

_PSEUDOCOUNT = 0.1  # FIMO's
_INHERITED = ("strand", "mask_lower_case", "size")
_FOR_ITS_FILE = ("top_peaks", "peak_format", "summit_column", "rank_by", "one_based", "exclude")


@dataclass(frozen=True)
class Query:
    patterns: list[Pattern]
    method: Method
    run_input: RunInput | None = None


def load_query(path: str, pvalue: float | None, given: dict[str, Any]) -> Query:
    """`given` are the options of `Method` that override what the file says."""
    is_folder = os.path.isdir(path)  # noqa: PTH112 (never raises)
    file = checked_file(f"{path.rstrip('/')}/{RESULT.index_file}" if is_folder else path, "MOTIFS")
    if decoded(file.head()[:1000]).lstrip().startswith("{"):
        return _from_result(file, pvalue, given)
    found = read_motifs(file)
    patterns = [_pattern(motif, found.background, pvalue) for motif in found.motifs]
    method = Method(strand="both" if found.both_strands else "forward")
    return Query(patterns, replace(method, **given))


def _from_result(file: TextFile, pvalue: float | None, given: dict[str, Any]) -> Query:
    content = bytearray()
    with file.reading() as chunks:
        for chunk in chunks:
            content += chunk
            if len(content) > MOST_BYTES:
                raise InputError(f"{file.name}: it is too large to be a result of mces")
    stored = parse_result(decoded(bytes(content)).encode(), file.name)
    background = np.maximum(stored["background"], 1e-9)
    patterns = [
        Pattern.of(
            " ".join(ascii(m.id)[1:-1].split()), np.maximum(m.matrix, 1e-9), background, m.threshold
        )
        for m in stored["motifs"]
    ]
    if pvalue:
        patterns = [_at_pvalue(pattern, background, pvalue) for pattern in patterns]
    try:
        method = Method(**{name: stored["parameters"].get(name) for name in _INHERITED})
        whole = replace(method, **{name: stored["parameters"].get(name) for name in _FOR_ITS_FILE})
        checksum = stored["inputs"]["test"]["sha256"]
    except (OptionError, KeyError, TypeError) as error:
        raise InputError(f"{file.name}: it is damaged: {error}") from None
    return Query(patterns, replace(method, **given), RunInput(checksum, replace(whole, **given)))


def _pattern(motif: StoredMotif, background: Floats, pvalue: float | None) -> Pattern:
    if motif.homer_threshold is None:
        matrix = (motif.matrix * motif.sites + _PSEUDOCOUNT * background) / (
            motif.sites + _PSEUDOCOUNT
        )
        pattern = Pattern.of(motif.id, matrix, background, 0)
        return _at_pvalue(pattern, background, pvalue or DEFAULT_SITE_PVALUE)
    nat = math.log(2)
    pattern = Pattern(motif.id, homer_weights(motif.matrix) / nat, motif.homer_threshold / nat)
    return _at_pvalue(pattern, UNIFORM, pvalue) if pvalue else pattern


def _at_pvalue(pattern: Pattern, background: Floats, pvalue: float) -> Pattern:
    distribution = ScoreDistribution.of(pattern.weights, background)
    return replace(pattern, threshold=distribution.threshold(pvalue))


def rescan(
    query: Query, source: Source, genome: str | None, execution: Execution, *, as_bed: bool
) -> tuple[Spool, list[str]]:
    """The table, and the warnings."""
    method = query.method
    with open_launcher(execution) as launcher:
        log.info("Reading the sequences")
        summary, warnings = take_in_alone(launcher, method, source, genome, query.run_input)
        log.info("Finding the sites on the %s runner", launcher.runner)
        scan = Scan(query.patterns, method.both_strands, with_bed=as_bed)
        scanned = steps.scan(launcher, scan, summary.sequences)
        if as_bed and query.patterns and scanned.located < summary.sequences:
            cause = (
                f"{source.name}: {summary.sequences - scanned.located:,} of the "
                f"{summary.sequences:,} sequences have no name like chr1:100-200 that "
                "fits their length"
            )
            if not scanned.located:
                raise InputError(f"{cause}; leave out --bed, or give peaks and --genome")
            warnings.append(f"{cause}, so their sites are left out.")
        return Spool.of_file(scanned.bed if as_bed else scanned.table), warnings
