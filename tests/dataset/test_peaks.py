"""From peaks and a genome to the two sets, and to motifs."""

import gzip
import itertools
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mces
from mces.dataset.regions.backgrounds import flanks, gc_bins, matched_controls
from mces.dataset.regions.chromosomes import match_chromosomes
from mces.dataset.regions.intervals import Intervals, Occupied
from mces.dataset.regions.windows import choose_windows
from mces.io.peaks.reading import read_peaks
from tests.support.helpers import MOTIFS, mirror, write_fasta


def windows_of(text, genome, size=100, top=None):
    return choose_windows(read_peaks([text.encode()], "p.bed"), genome, size, top, True)


def spans(intervals):
    return list(zip(*(column.tolist() for column in vars(intervals).values()), strict=True))


def as_intervals(rows):
    return Intervals(*np.array(rows, np.int64).reshape(-1, 3).T)


def overlap(one, other):
    return one[0] == other[0] and one[1] < other[2] and other[1] < one[2]


def has_motif(result, word=MOTIFS[0]):
    return any(own in result.motifs[0].consensus for own in (word, mirror(word)))


def test_windows_lie_around_summits_or_centres_or_are_the_peaks(genome):
    text = "chr1\t1000\t1300\tp\t0\t.\t1\t1\t1\t40\nchr2\t500\t700\tq\t0\t.\t1\t1\t1\t-1\n"
    assert spans(windows_of(text, genome).intervals) == [(0, 990, 1090), (1, 550, 650)]
    assert spans(windows_of(text, genome, 21).intervals) == [(0, 1030, 1051), (1, 590, 611)]
    assert spans(windows_of(text, genome, "given").intervals) == [(0, 1000, 1300), (1, 500, 700)]


def test_summits_of_one_base_are_widened(genome):
    assert spans(windows_of("chr1\t500\t501\n", genome).intervals) == [(0, 450, 550)]
    with pytest.raises(mces.InputError, match="--size 100"):
        windows_of("chr1\t500\t501\n", genome, "given")


def test_the_top_peaks_are_the_strongest_or_else_the_first(genome):
    rows = [
        f"chr1\t{n}000\t{n}100\tp{n}\t{score}\n"
        for n, score in enumerate(["5", "NA", "9", "5", "7"], 1)
    ]
    ranked = windows_of("".join(rows), genome, top=3)
    assert ranked.labels == [b"p1", b"p3", b"p5"]
    assert "1 of the 5 peaks have no score" in ranked.warnings[0]
    unranked = windows_of(re.sub(r"\t\w+\n", "\n", "".join(rows)), genome, top=2)
    assert unranked.labels == [b"p1", b"p2"]
    assert "the first 2" in unranked.warnings[0]


@pytest.mark.parametrize(
    ("wanted", "present", "places"),
    [
        (["1", "X", "MT"], ["chrM", "chrX", "chr1", "chr10"], [2, 1, 0]),
        (["chr1", "Chr02"], ["2", "1"], [1, 0]),
        (["1", "chr1", "CHR1"], ["chr1", "1"], [1, 0, -1]),
        (["Chromosome"], ["NC_000913.3"], [0]),
        (["chr1"], ["chr22"], [-1]),
        (["chr1", "chr2"], ["NC_000913.3"], [-1, -1]),
    ],
)
def test_names_are_matched_where_that_is_unambiguous(wanted, present, places):
    assert match_chromosomes(wanted, present).tolist() == places


def test_other_names_are_noted_and_unknown_ones_shown_from_both_files(genome):
    windows = windows_of("1\t500\t600\nchrUn\t5\t90\n2\t500\t600\n", genome)
    assert spans(windows.intervals) == [(0, 500, 600), (1, 500, 600)]
    renamed, dropped = windows.warnings
    assert "'1' was taken for the genome's 'chr1'" in renamed
    assert re.search(r"1 of the 3 .*line 2.*'chrUn'.*'chr1', 'chr2', 'chrM'", dropped)
    with pytest.raises(mces.InputError, match=r"p\.bed, line 1: .*'2L', '3R'.*'chr1'"):
        windows_of("2L\t5\t90\n3R\t5\t90\n", genome)


def test_peaks_off_the_end_are_clipped_or_dropped_and_counted(genome):
    inside = "chr1\t500\t600\n" * 20
    windows = windows_of(f"chrM\t-9\t31\nchrM\t2950\t3010\nchrM\t3100\t3200\n{inside}", genome)
    assert spans(windows.intervals)[:3] == [(2, 0, 61), (2, 2930, 3000), (0, 500, 600)]
    assert (windows.facts["dropped"], windows.facts["clipped"]) == (1, 2)
    dropped, clipped = windows.warnings
    assert re.search("1 of the 23 .*dropped .*line 3", dropped)
    assert "assembly" not in dropped
    assert re.search("2 of the 23 .*clipped", clipped)
    assert "wrong assembly" in windows_of(inside + "chrM\t3100\t3200\n" * 3, genome).warnings[0]
    with pytest.raises(mces.InputError, match=r"p\.bed, line 21: 10 of .*3,000 bp.*wrong assembly"):
        windows_of(inside + "chrM\t3100\t3200\n" * 10, genome)


SPANS = st.lists(
    st.builds(
        lambda c, s, n: (c, s, s + n), st.integers(0, 2), st.integers(0, 50), st.integers(1, 20)
    )
)


@given(SPANS, SPANS)
def test_overlaps_equal_brute_force(held, asked):
    found = Occupied(as_intervals(held)).touches(as_intervals(asked))
    assert found.tolist() == [any(overlap(one, other) for other in held) for one in asked]


@pytest.mark.parametrize("is_uneven", [False, True])
def test_controls_match_the_peaks_and_keep_clear_of_them(study, genome, is_uneven):
    rng = random.Random(1)
    halves = [rng.randint(25, 80) if is_uneven else 50 for _ in study.summits]
    rows = [
        (genome.names.index(name), summit - half, summit + half)
        for (name, summit), half in zip(study.summits, halves, strict=True)
    ]

    def controls_for(peaks, seed=1):
        bins = gc_bins(genome.cut(*vars(peaks).values()))
        return matched_controls(peaks.lengths, bins, peaks, genome, seed)

    def gc_shares(intervals):
        strings = genome.cut(*vars(intervals).values()).strings()
        return np.sort([len(re.findall("[CG]", string)) / len(string) for string in strings])

    peaks = as_intervals(rows)
    controls = controls_for(peaks)
    assert sorted(controls.lengths) == sorted(peaks.lengths)
    assert gc_shares(peaks).mean() > 0.58  # the genome has 0.5
    assert np.abs(gc_shares(controls) - gc_shares(peaks)).mean() < 0.01
    assert not any(overlap(*pair) for pair in itertools.combinations(rows + spans(controls), 2))
    assert spans(controls_for(as_intervals(rows[::-1]))) == spans(controls)
    assert spans(controls_for(peaks, seed=2)) != spans(controls)


def test_flanks_lie_400_bp_from_both_ends_unless_a_peak_or_the_end_is_there(genome):
    peaks = as_intervals([(0, 5000, 5200), (1, 100, 200), (1, 650, 750)])
    found, owners = flanks(peaks, peaks, genome)
    assert spans(found) == [(0, 4400, 4600), (0, 5600, 5800), (1, 1150, 1250)]
    assert owners.tolist() == [0, 0, 2]


@pytest.mark.parametrize("background", ["genome", "flanks", "shuffle"])
def test_each_background_gives_the_motif(study, background):
    result = mces.discover(study.peaks, genome=study.genome, background=background, max_motifs=1)
    assert has_motif(result)
    assert (result.inputs["control"] or {"background": "shuffle"})["background"] == background


def unranked(result):
    """Only a peak file says how strong each peak is."""
    return [replace(motif, log10_strength_pvalue=None) for motif in result.motifs]


def test_peaks_give_what_their_sequences_give_as_test_and_as_control(study, tmp_path):
    test = [study.window(number) for number in range(len(study.summits))]
    starts = range(1500, 140_000, 1500)
    (tmp_path / "control.txt").write_text("".join(f"1:{s + 1}-{s + 100}\n" for s in starts))
    control = [study.chromosomes["chr1"][start : start + 100] for start in starts]
    found = mces.discover(study.peaks, tmp_path / "control.txt", genome=study.genome)
    assert unranked(found) == unranked(mces.discover(test, control, known=False)) != []


def test_runner_blocks_and_the_genomes_form_change_nothing(study, study_result, tmp_path):
    (tmp_path / "genome").write_bytes(gzip.compress(study.genome.read_bytes(), 1))
    other = mces.discover(study.peaks, genome=tmp_path / "genome", runner="local", block_size="3k")
    assert other.motifs == study_result.motifs
    assert other.positions == study_result.positions
    assert list(other.sites()) == list(study_result.sites())


def test_sites_are_counted_from_the_summit_and_not_the_centre(study):
    result = mces.discover(study.peaks, genome=study.genome, size="given", block_size="9k")
    motif, edges = result.motifs[0], result.positions["edges"]
    distances = [s.start + motif.width // 2 - 90 for s in result.sites() if s.motif == motif.id]
    every = np.arange(300 - motif.width + 1) + motif.width // 2 - 90
    bins = np.array(edges) - 0.5
    assert result.positions["sites"][motif.id] == np.histogram(distances, bins)[0].tolist()
    windows = np.histogram(every, bins)[0] * len(study.summits)
    assert result.positions["windows"][motif.id] == windows.tolist()
    assert abs(np.median(distances)) < 5


def test_sequences_with_a_genome_get_controls_from_it(study, tmp_path):
    strings = [study.window(number) for number in range(len(study.summits))]
    path = write_fasta(tmp_path / "peaks.fa", strings)
    result = mces.discover(path, genome=study.genome, size=50, max_motifs=1)
    assert has_motif(result)
    assert re.search("left it whole.*controls may overlap", " ".join(result.warnings))
    with pytest.raises(mces.InputError, match="no flanks"):
        mces.discover(path, genome=study.genome, background="flanks")
    names = (f"{name}:{summit - 49}-{summit + 50}" for name, summit in study.summits)
    path.write_text("".join(f">{n}\n{s}\n" for n, s in zip(names, strings, strict=True)))
    found, expected = (
        mces.discover(own, genome=study.genome, background="flanks") for own in (path, study.peaks)
    )
    assert unranked(found) == unranked(expected)


def test_a_genome_without_room_for_controls_is_an_error(tmp_path):
    genome = write_fasta(tmp_path / "genome.fa", ["ACGTTGCATG" * 30])
    (tmp_path / "p.bed").write_text("s1\t0\t300\n")
    with pytest.raises(mces.InputError, match="background='shuffle'"):
        mces.discover(tmp_path / "p.bed", genome=genome)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--size 50", "--size .*needs --genome"),
        ("--top-peaks 5", "--top-peaks .*needs --genome"),
        ("--background flanks", "flanks .*needs --genome"),
        ("--genome g --size all", "--size must be .*or given"),
        ("--genome g --size 2", "--size must be"),
        ("--genome g --top-peaks 0", "--top-peaks must be"),
        ("c.bed --genome g --background genome", "not both"),
    ],
)
def test_options_that_cannot_apply_are_refused(command, options, words):
    status, _, error = command("run", "p.bed", *options.split())
    assert status == 2
    assert re.search(words, error)


def test_fnr_from_the_hundred_strongest_peaks(reference_data):
    """Myers et al. (2013). Many of the peaks are tRNA genes."""
    folder = reference_data / "peaks/ecoli_FNR"
    result = mces.discover(folder / "FNR_macs2.bed", genome=folder / "genome.fna.gz", top_peaks=100)
    assert re.search("TTGAT....ATCAA", result.motifs[0].consensus)
    assert result.inputs["test"]["peaks"]["ranked_by"] == "signalValue"
