"""Sequence logos, drawn by logomaker."""

from collections.abc import Sequence
from pathlib import Path

import logomaker
import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mces.arrays import Floats
from mces.matrices import information
from mces.motif import Motif
from mces.sequences import LETTERS

# The usual hues, in shades that colour-blind readers can tell apart.
COLOURS = {"A": "#009E73", "C": "#0072B2", "G": "#E69F00", "T": "#D55E00"}


def draw_logos(motifs: Sequence[Motif], folder: Path) -> None:
    folder.mkdir()
    for motif in motifs:
        figure = logo_figure(np.array(motif.matrix))
        with matplotlib.rc_context({"svg.hashsalt": "mces"}):  # the same bytes at every run
            figure.savefig(folder / f"{motif.id}.svg", metadata={"Date": None, "Creator": None})
        figure.savefig(folder / f"{motif.id}.png", dpi=150, metadata={"Software": None})


def logo_figure(matrix: Floats) -> Figure:
    """A figure of its own, so that no window opens and pyplot's state stays the user's."""
    # logomaker's own conversion adds a pseudocount, which would flatten probabilities.
    heights = matrix * information(matrix, np.full(4, 0.25))[:, None]
    positions = range(1, len(matrix) + 1)
    margin, width, height = 0.55, 0.65 + 0.3 * len(matrix), 1.8
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((margin / width, 0.17, 1 - (margin + 0.1) / width, 0.77))
    frame = pd.DataFrame(np.maximum(heights, 0), index=positions, columns=list(LETTERS))
    logomaker.Logo(frame, ax=axes, color_scheme=COLOURS, font_name="DejaVu Sans", width=0.92)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set(ylim=(0, 2), yticks=[0, 1, 2], ylabel="bits", xticks=list(positions))
    axes.tick_params(labelsize=8)
    return figure
