"""Write a set with a planted (l, d) motif, its control and the truth."""

import argparse
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING

from mces.io.uris import as_folder

if TYPE_CHECKING:
    from mces.dataset.simulation import Planting


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        metavar="DIR",
        type=as_folder,
        default=Path("planted"),
        help="default: planted",
    )
    add("--force", action="store_true", help="replace an earlier simulation in DIR")
    add("-t", "--sequences", type=int, metavar="T", help="in each set (default: 3000)")
    add("-n", "--sequence-length", type=int, metavar="N", help="default: 200")
    add("-l", "--motif-length", type=int, metavar="L", help="default: 15")
    add("-d", "--mismatches", type=int, metavar="D", help="positions that may differ (default: 5)")
    add("-p", "--mutation", type=float, metavar="P", help="chance that each does (default: 0.5)")
    add("-q", "--share", type=float, metavar="Q", help="of sequences with a site (default: 0.8)")
    add("--alphabet", help="dna (default), rna, protein, or the symbols themselves")
    add("--seed", type=int, metavar="N", help="default: 1")


def execute(arguments: argparse.Namespace) -> None:
    from mces.dataset.simulation import Planting
    from mces.output.folders import SIMULATION, whole_folder

    values = {field.name: getattr(arguments, field.name) for field in fields(Planting)}
    planting = Planting(**{name: value for name, value in values.items() if value is not None})
    with whole_folder(arguments.output, arguments.force, SIMULATION) as draft:
        motif = _write(planting, draft)
    print(f"Planted {motif}. The sets and the truth are in {arguments.output}")


def _write(planting: "Planting", folder: Path) -> str:
    from mces.dataset.simulation import planted_batches, planted_motif
    from mces.output.folders import SIMULATION, list_files

    motif = planted_motif(planting)
    with (
        (folder / "test.fa").open("w", encoding="utf-8") as test,
        (folder / "control.fa").open("w", encoding="utf-8") as control,
        (folder / "truth.tsv").open("w", encoding="utf-8") as truth,
    ):
        truth.write("sequence\tstart\tend\tsite\n")
        for batch in planted_batches(planting):
            for file, name, strings in (
                (test, "test", batch.test),
                (control, "control", batch.control),
            ):
                numbered = enumerate(strings, batch.first + 1)
                file.writelines(f">{name}{number}\n{string}\n" for number, string in numbered)
            for row, start in zip(batch.holders.tolist(), batch.starts.tolist(), strict=True):
                end = start + len(motif)
                truth.write(
                    f"test{batch.first + row + 1}\t{start}\t{end}\t{batch.test[row][start:end]}\n"
                )
    stored = {
        "format": SIMULATION.format,
        "motif": motif,
        **asdict(planting),
        "files": list_files(folder),
    }
    (folder / SIMULATION.index_file).write_text(json.dumps(stored, indent=1) + "\n")
    return motif
