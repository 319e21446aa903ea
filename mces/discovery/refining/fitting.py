"""Takes a rough matrix to a finished one."""

import numpy as np

from mces.arrays import Floats
from mces.core.matrices import resized, reverse_complement, to_probabilities
from mces.discovery.refining import tuning
from mces.discovery.refining.contrast import discriminate
from mces.discovery.refining.mixture import Model, expect, maximise, site_counts
from mces.discovery.refining.shape import choose_columns, mirror_axis
from mces.stats.sample import Sample


def sketch(sample: Sample, proposal: Floats, length: int | None) -> Model:
    """Just enough of a fit to compare proposals by."""
    start = (
        1 - tuning.PROPOSAL_SMOOTHING
    ) * proposal + tuning.PROPOSAL_SMOOTHING * sample.background
    model = discriminate(sample, Model(start), tuning.STAGE_ROUNDS)
    return discriminate(sample, _reshape(sample, model, length), tuning.STAGE_ROUNDS)


def finish(sample: Sample, model: Model, length: int | None) -> Model:
    for stage in range(tuning.MOST_STAGES):
        width = len(model.matrix)
        model = _reshape(sample, discriminate(sample, model, tuning.STAGE_ROUNDS), length)
        if stage and len(model.matrix) == width:
            break
    palindrome = _as_palindrome(sample, model, length)
    if palindrome is None:
        return _oriented(sample, discriminate(sample, model, tuning.POLISH_ROUNDS, polish=True))
    return _symmetric(discriminate(sample, palindrome, tuning.POLISH_ROUNDS, polish=True))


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
    matrix = to_probabilities(counts, sample.background, 4)
    matrix[flank:-flank] = model.matrix
    return Model(matrix[choose_columns(counts, sample.background, length)], model.fraction)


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
