"""Tells which sequences overlap, so that a region that several samples share counts once.

Two stretches of a genome overlap if one holds an end of the other. Going by the bases, and not
by coordinates, treats peaks and FASTA alike.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mces.arrays import Ints, Words
from mces.core.sequences import UNKNOWN, Sequences
from mces.dataset.samples.pool import Pool

_END = 32  # bases, which fill a word
_MOST_IN_A_FILE = 4  # summits of one peak can share an end; more holders show a repeat
_SIEVE_BITS = 24
_BASES_AT_ONCE = 2_000_000


def find_loci(pool: Pool, files: Sequence[Ints]) -> Ints:
    """Each sequence's locus, numbered from 0. `files` has the sequences that each input holds."""
    strands = np.hstack([_ends(part) for _, part in _parts(pool)])
    ends, seen_at = np.unique(strands, return_index=True)
    # A word and its reverse complement go by one number.
    numbers = np.searchsorted(ends, strands.min(0)[seen_at % max(strands.shape[1], 1)])
    sieve = np.zeros(1 << _SIEVE_BITS, bool)
    sieve[_slots(ends)] = True
    pairs = []
    for first, part in _parts(pool):
        words = _words(part)
        places = np.flatnonzero(sieve[_slots(words)])
        found = np.minimum(np.searchsorted(ends, words[places]), len(ends) - 1)
        others = np.append(np.flatnonzero(part.text >= UNKNOWN), len(part.text))
        is_whole = others[np.searchsorted(others, places)] >= places + _END
        kept = is_whole & (ends[found] == words[places])
        owners = np.searchsorted(part.starts, places[kept], "right") - 1
        pairs.append(np.unique((first + owners) * len(ends) + numbers[found[kept]]))
    holders, held = np.divmod(np.concatenate(pairs), max(len(ends), 1))

    is_repeat = np.zeros(len(ends), bool)
    for sequences in files:
        is_in_file = np.zeros(len(pool), bool)
        is_in_file[sequences] = True
        is_repeat |= np.bincount(held[is_in_file[holders]], minlength=len(ends)) > _MOST_IN_A_FILE
    holders, held = holders[~is_repeat[held]], held[~is_repeat[held]]
    nodes = len(pool) + len(ends)
    graph = sparse.coo_array((np.ones(len(held), bool), (holders, len(pool) + held)), (nodes,) * 2)
    _, components = connected_components(graph, directed=False)
    loci: Ints = np.unique(components[: len(pool)], return_inverse=True)[1]
    return loci


def _parts(pool: Pool) -> Iterator[tuple[int, Sequences]]:
    """A word for each base takes eight times the memory."""
    for first, batch in pool.batches():
        _, cuts = np.unique(batch.starts[:-1] // _BASES_AT_ONCE, return_index=True)
        for start, end in zip(cuts.tolist(), [*cuts[1:].tolist(), len(batch)], strict=True):
            yield first + start, batch.part(start, end)


def _ends(sequences: Sequences) -> Words:
    """The first and the last word of each sequence, in a row for each strand."""
    rows = np.flatnonzero(sequences.lengths >= _END)
    firsts = np.concatenate([sequences.starts[rows], sequences.starts[rows + 1] - 1 - _END])
    codes = sequences.text[firsts[:, None] + np.arange(_END)] & 3
    digits = np.uint64(4) ** np.arange(_END, dtype=np.uint64)[::-1]
    words: Words = np.stack([codes, 3 - codes[:, ::-1]]) @ digits
    return words


def _words(sequences: Sequences) -> Words:
    """The word that starts at each base, by doubling its length."""
    words = sequences.text & 3
    for length, kind in ((1, "u1"), (2, "u1"), (4, "u2"), (8, "u4"), (16, "u8")):
        words = words[:-length].astype(kind) << 2 * length | words[length:]
    return words.astype(np.uint64, copy=False)


def _slots(words: Words) -> Ints:
    return (words & (1 << _SIEVE_BITS) - 1).view(np.int64)
