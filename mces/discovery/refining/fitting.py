"""Takes a rough matrix to a finished one."""

import math
from typing import NamedTuple

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import information, resized, reverse_complement, smoothed, to_probabilities
from mces.discovery.refining import tuning
from mces.discovery.refining.blends import find_blend
from mces.discovery.refining.contrast import discriminate
from mces.discovery.refining.mixture import Model, expect, maximise, site_counts
from mces.discovery.refining.polishing import Polish
from mces.discovery.refining.shape import (
    choose_columns,
    essential_columns,
    is_long_repeat,
    is_simple_repeat,
    mirror_axis,
)
from mces.discovery.refining.similarity import differ
from mces.stats.enrichment import log_rank, site_threshold
from mces.stats.sample import Sample


def sketch(sample: Sample, proposal: Floats, length: int | None) -> Model:
    """Just enough of a fit to compare proposals by."""
    start = smoothed(proposal, sample.background, tuning.PROPOSAL_SMOOTHING)
    model = discriminate(sample, Model(start), tuning.STAGE_ROUNDS)
    return discriminate(sample, _reshape(sample, model, length), tuning.STAGE_ROUNDS)


class Finished(NamedTuple):
    model: Model
    polish: Polish  # its sample lacks the sites of a motif that this one was blended with
    is_in_repeat: bool


def finish(
    sample: Sample, model: Model, length: int | None, *, is_thinned: bool = False
) -> Finished:
    """`is_thinned` says that most sequences without a site were left out of the sample."""
    model = _settle(sample, model, length)
    threshold = max(site_threshold(sample, model.matrix), tuning.LEAST_SITE_SCORE)
    if blend := find_blend(sample, model.matrix, threshold):
        # The two may be the strands of one motif, which was taken for a palindrome.
        if differ(blend.commoner, blend.rarer):
            sample = sample.without(blend.rarer_sites, len(model.matrix))
        model = _settle(sample, Model(blend.commoner, model.fraction / 2), length)
    surroundings = site_counts(sample, model, sample.tests, tuning.REPEAT_FLANK)
    least = max(tuning.COMMON_SITES, tuning.COMMON_FRACTION * sample.tests)
    is_common = model.fraction * sample.tests >= least and not is_thinned
    is_in_repeat = not length and is_long_repeat(surroundings, sample.background)
    if not length:
        columns = essential_columns(surroundings, sample.background, is_common)
        model = Model(_with_flanks(sample, model, surroundings)[columns], model.fraction)
    if is_simple_repeat(model.matrix) and not length:
        model = _shortened(sample_to_test_on(sample, model.matrix), model)
    palindrome = _as_palindrome(sample, model, length)
    model = discriminate(sample, palindrome or _oriented(sample, model), tuning.STAGE_ROUNDS)
    model = _symmetric(model) if palindrome else model
    polish = _polish_of(sample, model, palindrome is not None, is_common)
    return Finished(Model(polish.matrix(), model.fraction), polish, is_in_repeat)


def _settle(sample: Sample, model: Model, length: int | None) -> Model:
    for stage in range(tuning.MOST_STAGES):
        width = len(model.matrix)
        model = _reshape(sample, discriminate(sample, model, tuning.STAGE_ROUNDS), length)
        if stage and len(model.matrix) == width:
            break
    return model


def sample_to_test_on(sample: Sample, matrix: Floats) -> Sample:
    """A simple repeat can be common enough to make the composition that would explain it away."""
    if not is_simple_repeat(matrix):
        return sample
    # Pieces of eight columns also find its short and broken runs.
    piece = matrix[max(len(matrix) - 8, 0) // 2 :][:8]
    typical = float(information(piece, sample.background).sum()) * math.log(2)
    if typical < tuning.LEAST_SITE_SCORE + 1:
        return sample
    return sample.with_bias_of(sample.without(sample.hits(piece, typical - 1), len(piece)))


def _shortened(sample: Sample, model: Model) -> Model:
    """A simple repeat grows as wide as its longest runs. If that loses the rest, it is cut back."""
    width = len(model.matrix)
    parts = [model.matrix[(width - n) // 2 :][:n] for n in (6, 8, 12) if n < width]
    best = max(parts, key=lambda part: log_rank(sample, part), default=model.matrix)
    is_better = log_rank(sample, best) > 2 * log_rank(sample, model.matrix)
    return Model(best, model.fraction) if is_better else model


def _polish_of(sample: Sample, model: Model, is_palindrome: bool, is_common: bool) -> Polish:
    width = len(model.matrix)
    least = site_threshold(sample, model.matrix) - tuning.SITE_MARGIN
    sites = sample.hits(model.matrix, max(least, tuning.LEAST_SITE_SCORE))
    sites = sites.take(np.flatnonzero(sites.sequences < sample.tests))
    # A sequence counts once, or a few long repeats would outweigh the rest.
    odds = np.exp(sites.scores)
    weights = odds / np.bincount(sites.sequences, odds)[sites.sequences]
    return Polish(sample, sites, weights, width, is_palindrome, is_common)


def grow_blindly(sample: Sample, model: Model) -> Model:
    """Fits and reshapes the matrix on both sets pooled."""
    for _ in range(2):
        model = maximise(sample, model, sample.size, tuning.STAGE_ROUNDS)
        counts = site_counts(sample, model, sample.size, tuning.FLANK)
        columns = choose_columns(counts, sample.background, None)
        model = Model(to_probabilities(counts[columns], sample.background), model.fraction)
    return maximise(sample, model, sample.size, 1)


def _reshape(sample: Sample, model: Model, length: int | None) -> Model:
    """Lets the matrix grow, shrink and shift, by what the peaks' sites and their flanks hold."""
    flank = max(tuning.FLANK, (length or 0) // 2)
    counts = site_counts(sample, model, sample.tests, flank)
    columns = choose_columns(counts, sample.background, length)
    return Model(_with_flanks(sample, model, counts)[columns], model.fraction)


def _with_flanks(sample: Sample, model: Model, counts: Floats) -> Floats:
    flank = (len(counts) - len(model.matrix)) // 2
    matrix = to_probabilities(counts, sample.background, 4)
    matrix[flank:-flank] = model.matrix
    return matrix


def _as_palindrome(sample: Sample, model: Model, length: int | None) -> Model | None:
    """The symmetric form of the model, if that fits the peaks about as well."""
    offset, cosine = mirror_axis(model.matrix)
    width = len(model.matrix)
    if not sample.both_strands or cosine < tuning.PALINDROME_COSINE or (length and offset):
        return None
    first, end = min(offset, 0), width + max(offset, 0)
    if end - first > tuning.WIDTHS[1]:
        first, end = max(offset, 0), width + min(offset, 0)
    centred = Model(resized(model.matrix, first, end, sample.background), model.fraction)
    free, tied = (_log_likelihood(sample, start) for start in (centred, _symmetric(centred)))
    # Symmetry halves the 3w parameters, and each is worth about a nat of overfitting.
    if free - tied > tuning.OVERFIT_PER_COLUMN * (end - first) + tuning.PALINDROME_LOSS * free:
        return None
    return _symmetric(centred)


def _log_likelihood(sample: Sample, start: Model) -> float:
    """Of the peaks, after a few rounds that keep a symmetric start symmetric."""
    model = maximise(sample, start, sample.tests, 3)
    return float(np.log(expect(sample, model, sample.tests).likelihoods(model.fraction)).sum())


def _symmetric(model: Model) -> Model:
    return Model((model.matrix + reverse_complement(model.matrix)) / 2, model.fraction)


def _oriented(sample: Sample, model: Model) -> Model:
    """Turned so that most of its sites read on the given strand."""
    found = expect(sample, model, sample.tests)
    forward, reverse = np.bincount(found.hits.strands, found.posteriors(model.fraction), 2)
    return Model(reverse_complement(model.matrix), model.fraction) if reverse > forward else model
