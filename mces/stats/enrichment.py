"""Tests whether a given matrix has better sites in the test set than in the control.

It is a log-rank test. Go through the sequences from the best site down. If the sets differ in
nothing but size, length and composition, the next one is a test sequence with a chance that
follows from the windows that each set has left, and from the site's bases.
"""

import math

import numpy as np

from mces.arrays import Bytes, Flags, Floats, Ints, Words
from mces.kernels import Hits
from mces.stats.duplicates import scrambled
from mces.stats.sample import Sample

# A site's weight is its log likelihood ratio if this fraction of sequences had one, up to a cap.
SITE_FRACTION = 0.05
HEAVIEST = 3.0
CENTRAL_SLOPE = 0.75  # sites are then seven times as dense in the middle as at the ends
HIGHEST_CONTROL_RATE = 5e-4  # of windows at a threshold: a site in 1,000 bp, on both strands


def log_rank(sample: Sample, matrix: Floats, *, central: bool = False) -> float:
    """-ln p, for a matrix that was chosen without regard to which set is which.

    With `central`, a site counts for more the nearer it is to its sequence's middle, which is
    where the protein that made a peak binds.
    """
    width = len(matrix)
    windows = sample.windows(width)
    hits = _candidate_sites(sample, matrix, math.log(max(windows.mean(), 1)) - 0.5)
    scores = sample.stratum_scores(hits, width)
    if central:
        scores += central_bonus(sample.starts, hits, width)
    hits = _best_of_each(hits._replace(scores=scores))
    is_test, strata = hits.sequences < sample.tests, sample.strata[hits.sequences]
    bias = np.exp(sample.log_bias(hits, width, within_strata=True))
    leaving = windows[hits.sequences] * np.array([is_test, ~is_test])
    test, control = windows_at_risk(sample.stratum_windows(width), strata, leaving)
    chances = test * bias / (test * bias + control)
    weights = site_weights(hits.scores, max(windows.mean(), 1), SITE_FRACTION)
    return tail(weights, is_test, np.clip(chances, 1e-9, 1 - 1e-9))


def central_bonus(starts: Ints, hits: Hits, width: int) -> Floats:
    firsts, ends = starts[hits.sequences], starts[hits.sequences + 1]
    off_centre = np.abs(2 * (hits.positions - firsts + 0.5) / (ends - firsts - width) - 1)
    bonus: Floats = np.log(1 + CENTRAL_SLOPE * (1 - 2 * off_centre))
    return bonus


def site_weights(scores: Floats, windows: float, site_fraction: float) -> Floats:
    odds = site_fraction * np.exp(np.minimum(scores, 50)) / windows
    weights: Floats = np.minimum(np.log1p(odds), HEAVIEST)
    return weights


def windows_at_risk(totals: Floats, strata: Bytes, leaving: Floats) -> Floats:
    """Each set's windows in a site's stratum, before it and later ones take `leaving` from them.

    `totals` and `leaving` have a row for each set.
    """
    order = np.argsort(strata, kind="stable")
    ordered = leaving[:, order]
    gone = np.cumsum(ordered, 1) - ordered
    own = strata[order]
    firsts = np.searchsorted(own, np.arange(totals.shape[1]))
    at_risk = np.empty_like(gone)
    at_risk[:, order] = totals[:, own] - gone + gone[:, firsts[own]]
    return at_risk


def site_threshold(sample: Sample, matrix: Floats) -> float:
    """The score in nats that best tells the sets apart, of those that few control windows reach."""
    width = len(matrix)
    windows = sample.windows(width)
    hits = _best_of_each(_candidate_sites(sample, matrix, 3))
    if not len(hits.scores):
        return _best_score(matrix, sample.background) - 0.01
    is_test = hits.sequences < sample.tests
    test_left, control_left = _windows_left(sample, windows, hits.sequences)
    bias = np.exp(sample.log_bias(hits, width, within_strata=False))
    control_rates = np.cumsum(~is_test * bias / np.maximum(control_left, 1))

    lower = np.append(hits.scores[1:], hits.scores[-1] - 0.01)
    is_cut = hits.scores - lower > 0.002  # a stored threshold is rounded
    allowed = is_cut & (control_rates <= HIGHEST_CONTROL_RATE)
    allowed[is_cut.argmax()] = True
    # The 2 x 2 table, with the controls as if they had the test set's length and composition.
    length = max(test_left[0], 1) / sample.tests
    sizes = np.array([[sample.tests], [control_left[0] / length]])
    fractions = np.array([np.cumsum(is_test) / sample.tests, -np.expm1(-control_rates * length)])
    gain = (sizes * (_entropy((sizes * fractions).sum(0) / sizes.sum()) - _entropy(fractions))).sum(
        0
    )
    last = int(np.where(allowed, gain * np.sign(fractions[0] - fractions[1]), -np.inf).argmax())
    return float(hits.scores[last] + lower[last]) / 2


def _best_score(matrix: Floats, background: Floats) -> float:
    return float(np.log(matrix / background).max(1).sum())


def lowest_site_score(matrix: Floats, background: Floats, least: float) -> float:
    """`least` nats, or less if the matrix hardly reaches that."""
    return max(min(least, _best_score(matrix, background) - 2), 1)


def _candidate_sites(sample: Sample, matrix: Floats, least: float) -> Hits:
    return sample.hits(matrix, lowest_site_score(matrix, sample.background, least))


def best_rows(hits: Hits, lots: Words | None) -> Ints:
    """The row of each sequence's best hit. Ties fall by `lots`, or else to the first."""
    keys = hits.scores if lots is None else _with_lots(hits.scores, lots)
    is_first = np.diff(hits.sequences, prepend=-1) > 0
    best = np.maximum.reduceat(keys, np.flatnonzero(is_first)) if len(keys) else keys
    rows = np.flatnonzero(keys == best[np.cumsum(is_first) - 1])
    firsts: Ints = rows[np.diff(hits.sequences[rows], prepend=-1) > 0]
    return firsts


def _with_lots(scores: Floats, lots: Words) -> Floats:
    keys: Floats = scores + (scrambled(lots) >> np.uint64(40)) * 1e-14
    return keys


def _best_of_each(hits: Hits) -> Hits:
    """Each sequence's best hit, best first. Ties fall at random, not in the order of the sets."""
    keys = _with_lots(hits.scores, hits.positions.astype(np.uint64))
    rows = best_rows(hits._replace(scores=keys), None)
    return hits.take(rows[np.argsort(-keys[rows], kind="stable")])


def _windows_left(sample: Sample, windows: Floats, order: Ints) -> tuple[Floats, Floats]:
    """The windows of each set that remain as the sequences in `order` leave it, one by one."""
    from_test = windows[order] * (order < sample.tests)
    from_control = windows[order] - from_test
    return (
        windows[: sample.tests].sum() - np.cumsum(from_test) + from_test,
        windows[sample.tests :].sum() - np.cumsum(from_control) + from_control,
    )


def _entropy(fractions: Floats) -> Floats:
    fractions = np.clip(fractions, 1e-12, 1 - 1e-12)
    return -fractions * np.log(fractions) - (1 - fractions) * np.log1p(-fractions)


def tail(
    weights: Floats, successes: Flags | Ints, chances: Floats, trials: Ints | int = 1
) -> float:
    """-ln of the chance that the weighted sum of the successes is as high, by its saddle point."""
    weights = weights / weights.max(initial=1e-9)
    observed, summed = float((weights * successes).sum()), weights * trials
    if observed <= (summed * chances).sum():
        return 0.0
    tilt = 0.0
    for _ in range(30):
        raised = chances * np.exp(tilt * weights)
        tilted = raised / (1 - chances + raised)
        means = summed * tilted
        variance = float((weights * means * (1 - tilted)).sum())
        step = (observed - float(means.sum())) / max(variance, 1e-12)
        if abs(step) < 0.01:
            break
        tilt = max(tilt + min(max(step, -2), 2), 0)
    logs = trials * np.log1p(chances * np.expm1(tilt * weights))
    # Bahadur and Rao's factor, as far as it stays a fair guess for few sites.
    return max(
        tilt * observed - float(logs.sum()) + math.log(max(1, tilt * math.sqrt(variance))), 0
    )
