"""What a run says about its peaks, the blacklist, and the hints at another assembly."""

import logging
import re
from dataclasses import replace

import pytest

import mces
from mces.core.options import Execution, Method
from mces.dataset.regions.hints import summit_warnings
from mces.io.sources import TextFile
from mces.runners import open_launcher
from mces.workflows.inputs import take_in_pair
from tests.support.peak_helpers import wrapped


def take_in(test, genome, control=None, **options):
    with open_launcher(Execution.of(threads=1)) as launcher:
        files = TextFile(str(test)), control and TextFile(str(control))
        return take_in_pair(launcher, Method(**options), *files, str(genome))


def test_one_line_says_how_each_file_was_read(study, tmp_path, caplog):
    control = tmp_path / "control.txt"
    control.write_text("".join(f"chr2_{s}_{s + 99}\n" for s in range(1500, 90_000, 1500)))
    with caplog.at_level(logging.INFO, "mces"):
        sets = take_in(study.peaks, study.genome, control, rank_by="7:low", summit_column=10)
    first = (
        "narrowPeak; first base 0; centre: the summit's offset in column 10; "
        "ranking: column 7 (signalValue), lowest first"
    )
    second = "list of regions; first base 1; centre: the middle of each peak; ranking: none"
    assert [line for line in caplog.messages if "read as" in line] == [
        f"{study.peaks}: {len(study.summits)} peaks, read as {first}",
        f"{control}: 59 peaks, read as {second}",
    ]
    assert sets.description["test"]["peaks"]["reading"] == first
    signals = [float(line.split()[6]) for line in study.peaks.read_text().splitlines()]
    assert sets.strength_ranks.tolist() == [sum(s < own for s in signals) for own in signals]


def test_the_options_hold_for_a_control_with_the_same_columns(study):
    sets = take_in(study.peaks, study.genome, study.peaks, summit_column="none", one_based=True)
    for own in sets.description.values():
        assert "first base 1; centre: the middle" in own["peaks"]["reading"]


def test_options_for_peaks_do_not_pass_over_sequences_in_silence(study, planted_files):
    sets = take_in(planted_files[0], study.genome, rank_by=5, exclude=study.peaks)
    assert re.search("--exclude dropped none.*were not used", " ".join(sets.warnings))


@pytest.mark.parametrize("background", ["genome", "flanks", None])
def test_nothing_is_taken_from_the_blacklist(study, tmp_path, background):
    blacklist = tmp_path / "blacklist.bed"
    blacklist.write_text("1\t0\t75900\tHigh Signal Region\nchrUn\t0\t500\tLow Mappability\n")
    control = None if background else study.peaks
    sets = take_in(study.peaks, study.genome, control, exclude=blacklist, background=background)
    kept = [n for n, (name, at) in enumerate(study.summits) if name == "chr2" or at - 90 >= 75900]
    assert sorted(sets.test.draw.sequences.strings()) == sorted(map(study.window, kept))
    assert sets.description["test"]["peaks"]["excluded"] == len(study.summits) - len(kept) == 50
    assert len(sets.strength_ranks) == len(kept) <= sets.control.sequences
    listed = study.chromosomes["chr1"][: 75900 + 99]
    assert not any(own in listed for own in sets.control.draw.sequences.strings())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2L\t0\t500\n", "no chromosome of this blacklist"),
        ("chr1\t0\t150000\nchr2\t0\t100000\n", "every peak touches the blacklist"),
    ],
)
def test_a_blacklist_that_cannot_be_meant_is_refused(study, tmp_path, text, words):
    (tmp_path / "blacklist").write_text(text)
    with pytest.raises(mces.InputError, match=words):
        take_in(study.peaks, study.genome, exclude=tmp_path / "blacklist")


def test_a_scan_repeats_the_options_for_the_runs_own_file(study, tmp_path, command):
    options = "--summit-column none --rank-by 7:low --top-peaks 120 --max-motifs 1 --size 200"
    given = study.peaks, "--genome", study.genome, "--threads", 1
    assert command("run", *given, *options.split(), "--no-report", "-o", tmp_path / "out")[0] == 0
    sites = (tmp_path / "out/sites.tsv").read_bytes()
    assert command("scan", tmp_path / "out", *given)[1] == sites
    assert sites.count(b"\n") > 20


def test_peaks_in_gaps_suggest_another_assembly(study, tmp_path):
    genome, first = tmp_path / "genome.fa", study.chromosomes["chr1"]
    genome.write_text(wrapped(study.chromosomes | {"chr1": "N" * 6000 + first[6000:]}))
    assert re.search(
        r"4 of the 165 peaks lie in gaps .*chr1:951-1050.*another assembly",
        take_in(study.peaks, genome).warnings[0],
    )
    genome.write_text(wrapped({name: "N" * len(own) for name, own in study.chromosomes.items()}))
    with pytest.raises(mces.InputError, match=r"165 of the 165 .*another assembly"):
        take_in(study.peaks, genome)


def test_no_motif_at_the_summits_suggests_another_assembly(study, study_result, tmp_path):
    shifted = {name: own[700:] + own[:700] for name, own in study.chromosomes.items()}
    (tmp_path / "genome.fa").write_text(wrapped(shifted))
    result = mces.discover(study.peaks, genome=tmp_path / "genome.fa", threads=1, known=False)
    assert re.search("no motif lies at the summits.*another assembly", result.warnings[-1])
    assert "assembly" not in " ".join(study_result.warnings)


@pytest.mark.parametrize(
    ("log10_pvalue", "has_summits", "repeat", "is_hinted"),
    [
        (-9, True, None, False),
        (0, True, None, True),
        (0, False, None, False),
        (0, False, "long", True),
        (None, True, None, False),
    ],
)
def test_motifs_off_the_summit_count_only_where_there_are_summits(
    study_result, log10_pvalue, has_summits, repeat, is_hinted
):
    motif = replace(study_result.motifs[0], log10_centrality_pvalue=log10_pvalue, repeat=repeat)
    test = {"name": "p.bed", "peaks": {"has_summits": has_summits, "genome": "g.fa"}}
    assert bool(summit_warnings([motif], test, 200)) == is_hinted
    assert bool(summit_warnings([replace(motif, log10_evalue=-2)], test, None)) == is_hinted
    assert bool(summit_warnings([motif], test, None)) == (is_hinted and bool(repeat))
