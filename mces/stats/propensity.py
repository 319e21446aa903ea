"""Each sequence's propensity: its chance of being a test sequence, by length and composition alone.

It is fitted by logistic regression. Among sequences of one propensity, the two sets are alike in
what the regression saw (Rosenbaum and Rubin 1983), so that cannot pass for a motif.
"""

from collections.abc import Iterator

import numpy as np

from mces.arrays import Flags, Floats, Ints
from mces.core.sequences import SEPARATOR, Sequences

_CODES = SEPARATOR + 1
_BASES_AT_ONCE = 1_000_000
_CG = 6  # among the dinucleotides
_STRONG = np.array([(a in (1, 2)) + (b in (1, 2)) for a in range(4) for b in range(4)]) / 2
_RIDGE = 0.05  # keeps the fit finite where a feature tells the sets apart
_LEAST_SPREAD = 0.002  # a feature that varies less explains nothing
_MOST_STEPS = 30
_DECIMALS = 6  # of the coefficients, so that no BLAS can change the propensities


def propensities(sequences: Sequences, is_test: Flags) -> list[Floats]:
    """By length, GC and CpG content; and then by finer features too, if those differ as well."""
    blocks = _feature_blocks(sequences)
    features = np.column_stack([np.ones(len(sequences)), _standardised(next(blocks))])
    coefficients, fit = _regress(features, is_test, np.zeros(0))
    models: list[Floats] = []
    for block in blocks:
        more = np.column_stack([features, _standardised(block)])
        tried, better = _regress(more, is_test, coefficients)
        if is_better := better - fit > len(block):  # Akaike's criterion
            features, coefficients, fit = more, tried, better
        if is_better or not models:
            models[1:] = [_logistic(np.einsum("ij,j->i", features, coefficients.round(_DECIMALS)))]
    return models


def overlap(chances: Floats, is_test: Flags) -> float:
    """The fraction of the comparison's information that is left: 1 for sets that are alike."""
    return float((chances * (1 - chances)).mean() / is_test.var())


def _feature_blocks(sequences: Sequences) -> Iterator[list[Floats]]:
    counts = _dinucleotides(sequences)
    known = counts.sum(1) + 1
    rates = counts / known[:, None]
    size, gc, cpg = np.log(known), (rates * _STRONG).sum(1), rates[:, _CG]
    yield [size, gc, cpg]
    # Odds grow with the counts of bases, and in a genome they need not grow evenly.
    length = known / known.mean()
    bends = [
        np.maximum(values - knot, 0)
        for values in (size, gc, cpg)
        for knot in np.sort(values)[len(values) * np.array([1, 3, 5, 7]) // 8]
    ]
    yield [length, gc * length, cpg * length, gc * cpg, np.sqrt(cpg), *bends]
    yield list(np.delete(rates, _CG, 1).T)
    # Peaks are often richer in GC, or in AT, at the summit than at their ends.
    thirds = sequences.lengths // 3
    middles = _dinucleotides(sequences.cut(np.arange(len(sequences)), thirds, thirds))
    rates = middles / (middles.sum(1, keepdims=True) + 1)
    middle_gc = (rates * _STRONG).sum(1)
    yield [middle_gc, rates[:, _CG], (middle_gc - gc) ** 2]


def _dinucleotides(sequences: Sequences) -> Ints:
    counts = np.empty((len(sequences), 16), np.int32)
    firsts = np.searchsorted(sequences.starts, np.arange(0, len(sequences.text), _BASES_AT_ONCE))
    for first, end in zip(firsts, [*firsts[1:], len(sequences)], strict=True):
        part = sequences.part(first, end)
        cells = np.repeat(np.arange(len(part)) * _CODES**2, part.lengths + 1)[:-1]
        cells += part.text[:-1] * np.uint8(_CODES) + part.text[1:]
        table = np.bincount(cells, minlength=len(part) * _CODES**2).reshape(-1, _CODES, _CODES)
        counts[first:end] = table[:, :4, :4].reshape(-1, 16)
    return counts


def _standardised(block: list[Floats]) -> Floats:
    return np.column_stack([(own - own.mean()) / max(own.std(), _LEAST_SPREAD) for own in block])


def _regress(features: Floats, is_test: Flags, start: Floats) -> tuple[Floats, float]:
    """The coefficients and their log likelihood, by Newton's method. The first has no ridge."""
    ridge = np.full(features.shape[1], _RIDGE)
    ridge[0] = 0
    signs = np.where(is_test, -1, 1)

    def likelihood(coefficients: Floats) -> float:
        misfit = np.logaddexp(0, signs * (features @ coefficients)).sum()
        return -float(misfit + ridge @ coefficients**2 / 2)

    coefficients = np.pad(start, (0, len(ridge) - len(start)))
    fit = likelihood(coefficients)
    for _ in range(_MOST_STEPS):
        chances = _logistic(features @ coefficients)
        slope = (is_test - chances) @ features - ridge * coefficients
        curvature = (features.T * (chances * (1 - chances))) @ features + np.diag(ridge + 1e-9)
        step = np.linalg.solve(curvature, slope)
        if slope @ step < 1e-5:
            break
        while (better := likelihood(coefficients + step)) < fit - 1e-6:
            step /= 2
        coefficients, fit = coefficients + step, better
    return coefficients, fit


def _logistic(log_odds: Floats) -> Floats:
    chances: Floats = 1 / (1 + np.exp(-np.clip(log_odds, -30, 30)))
    return chances
