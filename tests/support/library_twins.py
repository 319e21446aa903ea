"""Plain Python twins of the kernels for a library of matrices."""

import numpy as np

from mces.kernels.library import LEVELS, NO_SCORE


def best_windows(text, starts, turns, matrices, both):
    scores = np.full((len(matrices), len(turns)), NO_SCORE)
    places = np.zeros_like(scores)
    for row, matrix in enumerate(matrices):
        strands = [matrix.tolist(), matrix[::-1, ::-1].tolist()][: 1 + both]
        for column, turn in enumerate(turns):
            letters = text[starts[column] : starts[column + 1] - 1].tolist()
            for start in [*range(turn, len(letters)), *range(turn)]:
                window = letters[start : start + len(matrix)]
                if len(window) < len(matrix) or 4 in window:
                    continue
                for strand, weights in enumerate(strands):
                    score = sum(own[letter] for own, letter in zip(weights, window, strict=True))
                    if score > scores[row, column]:
                        scores[row, column], places[row, column] = score, 2 * start + strand
    return scores, places


def sum_by_level(scores, shifts, summands):
    return [
        [summands[(own >= level << shift) | (level == 0)].sum(0) for level in range(LEVELS)]
        for own, shift in zip(scores, shifts, strict=True)
    ]
