"""Sequence logos, drawn by logomaker."""

from collections.abc import Mapping
from pathlib import Path

import logomaker
import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mces.arrays import Floats
from mces.core.matrices import information
from mces.core.progress import showing_progress
from mces.core.sequences import BASES
from mces.output.report.colours import letter_colours


def draw_logos(matrices: Mapping[str, Floats], folder: Path, letters: str = BASES) -> None:
    folder.mkdir()
    drawn: list[str] = []
    with showing_progress("Drawing logos", lambda: len(drawn) / max(len(matrices), 1)):
        for name, matrix in matrices.items():
            figure = logo_figure(matrix, letters)
            with matplotlib.rc_context({"svg.hashsalt": "mces"}):  # the same bytes at every run
                figure.savefig(folder / f"{name}.svg", metadata={"Date": None, "Creator": None})
            figure.savefig(folder / f"{name}.png", dpi=150, metadata={"Software": None})
            drawn.append(name)


def logo_figure(matrix: Floats, letters: str = BASES) -> Figure:
    """A figure of its own, so that no window opens and pyplot's state stays the user's."""
    # logomaker's own conversion adds a pseudocount, which would flatten probabilities.
    heights = matrix * information(matrix, np.full(len(letters), 1 / len(letters)))[:, None]
    positions = range(1, len(matrix) + 1)
    margin, width, height = 0.55, 0.65 + 0.3 * len(matrix), 1.8
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((margin / width, 0.17, 1 - (margin + 0.1) / width, 0.77))
    frame = pd.DataFrame(np.maximum(heights, 0), index=positions, columns=list(letters))
    logomaker.Logo(
        frame, ax=axes, color_scheme=letter_colours(letters), font_name="DejaVu Sans", width=0.92
    )
    most_bits = float(np.log2(len(letters)))
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(
        ylim=(0, most_bits), yticks=range(int(most_bits) + 1), ylabel="bits", xticks=list(positions)
    )
    axes.tick_params(labelsize=8)
    return figure
