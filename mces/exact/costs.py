"""Estimates a search before it starts: to choose the algorithm, and to refuse the hopeless."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mces.core.progress import duration
from mces.errors import OptionError
from mces.exact.algorithms import Plan
from mces.exact.problem import Problem
from mces.exact.question import Question
from mces.kernels.exact import NO_SYMBOL, Estimate, nearest_windows

MOST_ROWS = 1e9
MOST_SECONDS = 86_400  # on one core
_EFFORT = 1e7  # nanoseconds for one estimate
_NEGLIGIBLE_SECONDS = 0.1
_SECONDS_PER_ROW = 3e-7
_COMPARISONS = 8_000_000  # that may go into looking for a crowd of motifs


def make_plan(pose: Callable[[Question], Problem], question: Question) -> tuple[Plan, Estimate]:
    plan, estimate = _cheapest(pose(question), question)
    if question.no_limit or _is_feasible(estimate, question):
        return plan, estimate
    if estimate.rows > MOST_ROWS and not question.top:
        cost = f"print about {estimate.rows:.0e} rows"
    else:
        cost = f"take about {duration(estimate.seconds)} on one core"
    raise OptionError(
        f"(l, d) = ({question.length}, {question.mismatches}) would {cost}; "
        f"{_feasible_instance(pose, question)}--no-limit runs it all the same"
    )


def _is_feasible(estimate: Estimate, question: Question) -> bool:
    return estimate.seconds <= MOST_SECONDS and (bool(question.top) or estimate.rows <= MOST_ROWS)


def _feasible_instance(pose: Callable[[Question], Problem], question: Question) -> str:
    """Bisects for the highest d that is well within the limits."""
    feasible, hopeless = -1, question.mismatches
    while hopeless - feasible > 1:
        easier = replace(question, mismatches=(feasible + hopeless) // 2)
        seconds, rows = _cheapest(pose(easier), easier, _EFFORT / 4)[1]
        if _is_feasible(Estimate(seconds * 1000, rows * 1000), question):
            feasible = easier.mismatches
        else:
            hopeless = easier.mismatches
    return f"({question.length}, {feasible}) is feasible, and " if feasible >= 0 else ""


def _cheapest(
    problem: Problem, question: Question, effort: float = _EFFORT
) -> tuple[Plan, Estimate]:
    names = ["neighbours", "ems-gt"] if question.algorithm == "auto" else [question.algorithm]
    estimates = []
    for name in names:
        plan = Plan(problem, name, question.stems)
        estimates.append((plan, plan.search(plan.units(), None, effort)))
        if estimates[-1][1].seconds < _NEGLIGIBLE_SECONDS:
            break
    plan, (seconds, rows) = min(estimates, key=lambda pair: pair[1].seconds)
    # A random walk through the search seldom meets its rows, so these bounds stand beside it.
    rows = max(rows, _crowd(problem, question.stems), 0 if question.stems else _by_chance(problem))
    return plan, Estimate(max(seconds, rows * _SECONDS_PER_ROW), rows)


def _within(length: int, radius: int, others: int) -> int:
    return sum(math.comb(length, i) * int(others**i) for i in range(radius + 1))


def _by_chance(problem: Problem) -> float:
    """The motifs that random sequences of these lengths would have."""
    strings = float(problem.symbols) ** problem.length
    near = min(
        _within(problem.length, problem.mismatches, problem.symbols - 1) / strings, 1 - 1e-15
    )
    holders = np.ones(1)
    for chance in -np.expm1(np.diff(problem.row_starts) * math.log1p(-near)):
        holders = np.convolve(holders, [1 - chance, chance])
    return strings * float(holders[problem.quorum :].sum())


def _crowd(problem: Problem, stems: bool) -> float:
    """If a quorum is within r of some string, all strings within d - r of that one are motifs."""
    if not len(problem.anchors):
        return 0
    lmers = np.lib.stride_tricks.sliding_window_view(problem.text, problem.length)
    step = 1 + len(problem.anchors) * len(problem.windows) // _COMPARISONS
    centres = lmers[problem.windows[problem.anchors[::step]]]
    radius = problem.mismatches + 1
    for _ in range(2):
        distances, windows = nearest_windows(problem, np.where(centres == NO_SYMBOL, 0, centres))
        nearest = np.argsort(distances, axis=1)[:, : problem.quorum]
        radii = np.take_along_axis(distances, nearest, 1).max(1)
        best = int(radii.argmin())
        radius = min(radius, int(radii[best]))
        # The consensus of the best centre's sites is nearer to them still.
        sites = lmers[windows[best, nearest[best]]]
        centres = (sites[:, :, None] == np.arange(problem.symbols)).sum(0).argmax(1)[None]
    return float(
        _within(problem.length, problem.mismatches - radius, 1 if stems else problem.symbols - 1)
    )
