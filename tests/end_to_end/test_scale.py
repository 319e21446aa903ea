"""What large inputs meet: a sample that stands for the set, very long sequences, a full disk."""

import os
import random
import resource

import pytest

import mces
from mces.dataset import intake
from mces.dataset.sampling import Sampler
from tests.support.helpers import (
    MOTIFS,
    mirror,
    planted_sets,
    random_dna,
    run_command,
    saved_tables,
)


def test_a_set_beyond_the_sample_gives_one_result_and_all_its_sites(monkeypatch, tmp_path):
    monkeypatch.setattr(intake, "Sampler", lambda seed, both, _: Sampler(seed, both, 20_000))
    test, _ = planted_sets(1000)
    whole, cut = (mces.discover(test, block_size=size, known=False) for size in ("20M", "9k"))
    assert saved_tables(whole, tmp_path / "whole") == saved_tables(cut, tmp_path / "cut")
    assert whole.inputs["test"]["sampled"] < 300
    assert whole.motifs[0].consensus in (MOTIFS[0], mirror(MOTIFS[0]))
    assert whole.motifs[0].test_sequences > 600


def test_one_very_long_sequence_among_peaks_hides_nothing():
    test, control = planted_sets()
    long = random_dna(random.Random(1), 400_000)
    result = mces.discover([*test, long], control, block_size="100k")
    assert {MOTIFS[0], mirror(MOTIFS[0])} & {motif.consensus for motif in result.motifs}


@pytest.mark.parametrize("runner", ["inline", "local"])
@pytest.mark.parametrize("room", [5_000, 60_000])  # too little for a block, or for its tuples
def test_a_disk_without_room_is_an_error_and_leaves_nothing(planted_files, tmp_path, runner, room):
    (tmp_path / "scratch").mkdir()
    done = run_command(
        *("run", *planted_files, "--runner", runner, "--quiet"),
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith("mces: error: ")
    assert "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.rglob("*")] == ["scratch"]
