"""Takes a rough matrix to a finished one."""

import os

import numpy as np

from mces.matrices import resized, reverse_complement, to_probabilities
from mces.refining.contrast import discriminate
from mces.refining.mixture import Model, expect, maximise, site_counts
from mces.refining.sample import Sample
from mces.refining.shape import FLANK, WIDTHS, choose_columns, mirror_axis

PALINDROME_COSINE = 0.8
PALINDROME_LOSS = 0.02  # the share of the likelihood that symmetry may cost, beyond chance


def grow(sample: Sample, model: Model, sequences: int, length: int | None, stages: int = 2) -> Model:
    """Lets the matrix grow, shrink and shift on the first `sequences` of the sample."""
    for _ in range(stages):
        model = reshape(sample, maximise(sample, model, sequences, 2), sequences, length)
    return maximise(sample, model, sequences, 1)


def reshape(sample: Sample, model: Model, sequences: int, length: int | None) -> Model:
    counts, share = site_counts(sample, model, sequences, max(FLANK, (length or 0) // 2))
    columns = choose_columns(counts, sample.background, length)
    return Model(to_probabilities(counts[columns], sample.background), share)


def finish(sample: Sample, model: Model, length: int | None) -> Model:
    for _ in range(int(os.environ.get("STAGES", 2))):
        model = discriminate(sample, model, 3)
        model = reshape(sample, model, sample.tests, length)
    palindrome = _as_palindrome(sample, model, length)
    if palindrome is None:
        return _oriented(sample, discriminate(sample, model, int(os.environ.get("ROUNDS", 10))))
    return _symmetric(discriminate(sample, palindrome, int(os.environ.get("ROUNDS", 10))))


def _as_palindrome(sample: Sample, model: Model, length: int | None) -> Model | None:
    """The symmetric form of the model, if that fits the peaks about as well."""
    offset, cosine = mirror_axis(model.matrix)
    width = len(model.matrix)
    if not sample.both_strands or cosine < PALINDROME_COSINE or (length and offset):
        return None
    first, end = min(offset, 0), width + max(offset, 0)
    if end - first > WIDTHS[1] and not length:
        first, end = max(offset, 0), width + min(offset, 0)
    centred = Model(resized(model.matrix, first, end, sample.background), model.share)
    free, tied = (maximise(sample, start, sample.tests, 3) for start in (centred, _symmetric(centred)))
    free_fit, tied_fit = (
        np.log(expect(sample, fit, sample.tests).likelihoods(fit.share)).sum() for fit in (free, tied)
    )
    # Symmetry halves the 3w parameters, and each is worth about a nat of overfitting.
    if free_fit - tied_fit > 1.5 * (end - first) + PALINDROME_LOSS * free_fit:
        return None
    return _symmetric(reshape(sample, tied, sample.tests, length) if False else tied)


def _symmetric(model: Model) -> Model:
    return Model((model.matrix + reverse_complement(model.matrix)) / 2, model.share)


def _oriented(sample: Sample, model: Model) -> Model:
    """Turned so that most of its sites read on the given strand."""
    found = expect(sample, model, sample.tests)
    forward, reverse = np.bincount(found.hits.strands, found.posteriors(model.share), 2)
    return Model(reverse_complement(model.matrix), model.share) if reverse > forward else model
