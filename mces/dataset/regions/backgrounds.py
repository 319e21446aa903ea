"""Controls from the genome: drawn to match the peaks, or their flanks."""

from collections.abc import Iterator

import numpy as np

from mces.arrays import Ints
from mces.core.sequences import Sequences
from mces.dataset.regions.intervals import Intervals, Occupied
from mces.io.genome.reading import Genome

FLANK_GAP = 400  # between a window and its flanks, as in the MCES paper
GC_BINS = 51  # 2% wide
NO_BIN = -1
# A small set gets several controls a peak, because more controls make a test more powerful.
_AMPLE_BASES = 1_000_000
_MOST_PER_PEAK = 10
_LENGTH_STEP = 1.1  # peaks within this ratio share their candidates
_TILE = 4000  # letters that are read in one piece
_ROUND_BASES = 8_000_000
_SEARCHED_BASES = 300_000_000  # CpG islands are under 1% of a mammal's genome
_ROOM = 20  # times the controls' letters, which the peaks' own chromosomes must have


def gc_bins(sequences: Sequences) -> Ints:
    """NO_BIN for a sequence without a known letter."""
    return _bins(sequences.counts_of([1, 2]), sequences.counts_of([0, 1, 2, 3]))


def _bins(strong: Ints, known: Ints) -> Ints:
    rounded = (2 * (GC_BINS - 1) * strong.astype(np.int64) + known) // np.maximum(2 * known, 1)
    return np.where(known > 0, rounded, NO_BIN)


def flanks(windows: Intervals, avoided: Intervals, genome: Genome) -> tuple[Intervals, Ints]:
    """Those on either side that are whole and clear of `avoided`, and the window of each."""
    owners = np.repeat(np.arange(len(windows)), 2)
    starts = np.column_stack(
        [windows.starts - FLANK_GAP - windows.lengths, windows.ends + FLANK_GAP]
    ).ravel()
    both = Intervals(windows.chromosomes[owners], starts, starts + windows.lengths[owners])
    is_whole = (starts >= 0) & (both.ends <= genome.sizes[both.chromosomes])
    kept = np.flatnonzero(is_whole & ~Occupied(avoided).touches(both))
    return both.take(kept), owners[kept]


def matched_controls(
    lengths: Ints,
    bins: Ints,
    avoided: Intervals,
    genome: Genome,
    seed: int,
    blacklist: Intervals | None = None,
) -> Intervals:
    """Windows of the given lengths and GC bins, clear of `avoided`, `blacklist` and each other.

    Where the genome has too few of a bin, the nearest bins stand in. The order of the peaks does
    not matter.
    """
    lengths, bins = lengths[bins != NO_BIN], bins[bins != NO_BIN]
    if not len(lengths):
        return Intervals.join([])
    letters = int(lengths.sum())
    # Other records may be haplotypes of the peaks' own, or absent from the cells.
    chromosomes = np.unique(avoided.chromosomes)
    if genome.sizes[chromosomes].sum() < _ROOM * max(letters, _AMPLE_BASES // _MOST_PER_PEAK):
        chromosomes = np.arange(len(genome.sizes))
    # The order of a genome's records must not choose the controls.
    chromosomes = chromosomes[np.argsort(-genome.sizes[chromosomes], kind="stable")]
    # In a small genome, more controls would only be worse matches.
    ample = min(_AMPLE_BASES, int(genome.sizes[chromosomes].sum()) // _ROOM)
    duplicates = int(np.clip(ample // letters, 1, _MOST_PER_PEAK))
    order = np.repeat(np.lexsort((lengths, bins)), duplicates)
    lengths, bins = lengths[order], bins[order]

    avoided = Intervals.join([avoided, blacklist]) if blacklist else avoided
    classes = (np.log(lengths) / np.log(_LENGTH_STEP)).astype(np.int64)
    rng = np.random.default_rng(seed)
    parts: list[Intervals] = []
    for own in (classes == number for number in np.unique(classes)[::-1]):
        occupied = Occupied(Intervals.join([avoided, *parts]))
        fraction = lengths[own].sum() / lengths.sum()
        candidates = _candidates(genome, chromosomes, int(lengths[own].max()), fraction, rng)
        parts.append(_assign(lengths[own], bins[own], candidates, occupied, fraction))
    controls = Intervals.join(parts)
    return controls.take(np.lexsort((controls.starts, controls.chromosomes)))


def _candidates(
    genome: Genome, chromosomes: Ints, length: int, fraction: float, rng: "np.random.Generator"
) -> Iterator[tuple[Intervals, Ints]]:
    """Rounds of disjoint windows in random order, with their bins, until the genome is used up."""
    tile = length * max(1, _TILE // length)
    rooms = genome.sizes[chromosomes] // length * length
    tile_counts = -(-rooms // tile)
    firsts = np.cumsum(tile_counts) - tile_counts
    tiles = rng.permutation(int(tile_counts.sum()))
    step = max(16, int(_ROUND_BASES * max(fraction, 0.05)) // tile)
    for first in range(0, len(tiles), step):
        numbers = tiles[first : first + step]
        owners = np.searchsorted(firsts, numbers, "right") - 1
        starts = (numbers - firsts[owners]) * tile
        ends = np.minimum(starts + tile, rooms[owners])
        cut = genome.cut(chromosomes[owners], starts, ends)
        letters = np.delete(cut.text, cut.starts[1:] - 1).reshape(-1, length)
        known = (letters < 4).sum(1, dtype=np.int32)
        strong = (letters - np.uint8(1) < 2).sum(1, dtype=np.int32)

        counts = (ends - starts) // length
        ranks = np.arange(len(letters)) - np.repeat(np.cumsum(counts) - counts, counts)
        starts = np.repeat(starts, counts) + ranks * length
        windows = Intervals(np.repeat(chromosomes[owners], counts), starts, starts + length)
        usable = rng.permutation(np.flatnonzero(2 * known >= length))
        yield windows.take(usable), _bins(strong, known)[usable]


def _assign(
    lengths: Ints,
    bins: Ints,
    candidates: Iterator[tuple[Intervals, Ints]],
    occupied: Occupied,
    fraction: float,
) -> Intervals:
    """`bins` is sorted. Each control is the middle of a candidate, which may be a little longer."""
    wanted = np.bincount(bins, minlength=GC_BINS)
    stocks: list[list[Intervals]] = [[] for _ in range(GC_BINS)]
    held = np.zeros(GC_BINS, np.int64)
    most = wanted + min(len(bins), 100_000)  # spares stand in for neighbouring bins
    budget = max(_SEARCHED_BASES * fraction, 3 * lengths.sum())
    for windows, found in candidates:
        is_free = ~occupied.touches(windows)
        for number in np.flatnonzero(held < most):
            rows = np.flatnonzero(is_free & (found == number))[: most[number] - held[number]]
            stocks[number].append(windows.take(rows))
            held[number] += len(rows)
        budget -= windows.lengths.sum()
        # A few surrogates change nothing, and the rarest bins could take the whole budget.
        is_close = np.maximum(wanted - held, 0).sum() <= len(bins) // 100
        if budget < 0 or (is_close and held.sum() >= len(bins)):
            break

    stock = Intervals.join([part for parts in stocks for part in parts])
    stock_ends, peak_ends = np.cumsum(held), np.cumsum(wanted)
    choices = np.full(len(bins), -1)
    for shift in sorted(range(-GC_BINS, GC_BINS), key=abs):
        for number in np.flatnonzero(wanted):
            if 0 <= (other := number + shift) < GC_BINS:
                count = min(wanted[number], held[other])
                first = peak_ends[number] - wanted[number]
                choices[first : first + count] = stock_ends[other] - held[other] + np.arange(count)
                wanted[number] -= count
                held[other] -= count
    chosen, lengths = stock.take(choices[choices >= 0]), lengths[choices >= 0]
    starts = chosen.starts + (chosen.lengths - lengths) // 2
    return Intervals(chosen.chromosomes, starts, starts + lengths)
