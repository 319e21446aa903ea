"""The regions of `--exclude`."""

import os

import numpy as np

from mces.dataset.regions.chromosomes import ABSENT, match_in_genome, some_names
from mces.dataset.regions.intervals import Intervals
from mces.errors import InputError
from mces.io.genome.reading import Genome
from mces.io.peaks.reading import read_peaks
from mces.io.sources import checked_file
from mces.io.streams import FREE_FOR_TABLES


def read_blacklist(path: str | os.PathLike[str], genome: Genome) -> Intervals:
    file = checked_file(path, "--exclude")
    with file.reading(FREE_FOR_TABLES) as chunks:
        listed = read_peaks(chunks, file.name)
    matched = match_in_genome(listed.chromosome_names, genome)
    if (matched == ABSENT).all():
        raise InputError(
            f"{file.name}: no chromosome of this blacklist is in {genome.source}: it has "
            f"{some_names(listed.chromosome_names)}, and the genome {some_names(genome.names)}; "
            "give --exclude the blacklist of that assembly"
        )
    rows = listed.rows
    regions = Intervals(matched[rows.chromosomes], rows.starts, rows.ends)
    return regions.take(np.flatnonzero(regions.chromosomes != ABSENT))
