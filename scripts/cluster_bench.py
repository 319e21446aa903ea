"""Measures what the driver does alone when input and result lie on HDFS.

    scripts/hadoop/cluster.sh run --nodes 3 python scripts/cluster_bench.py

The planted sets have a (15, 5) motif in 80% of their 200-bp sequences, and as many controls.
"""

import argparse
import contextlib
import json
import os
import re
import subprocess
import tempfile
import time
import uuid
from pathlib import Path
from typing import Any, NamedTuple

from mces.io.remote.files import Files, connected
from measuring import MCES, measure, print_header, print_row

# The command, and then the CPU time of its own process alone, without the JVMs that it started.
_DRIVER = """import sys, time
from mces.cli import main
status = main(sys.argv[1:])
print("driver CPU", time.process_time(), file=sys.stderr)
sys.exit(status)"""


class Trial(NamedTuple):
    seconds: float
    driver_cpu: float
    stored: dict[str, Any]  # result.json
    input_bytes: int
    site_bytes: int
    cluster_cpu: float

    @property
    def serial(self) -> float:
        return self.seconds - float(self.stored["run"]["seconds_in_jobs"])

    @property
    def driver_bytes(self) -> int:
        return int(sum(self.stored["run"]["driver_bytes"].values()))


def cluster_cpu() -> float:
    """Of all processes, past and present. The test cluster's own are all that can be seen."""
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            ticks += sum(map(int, path.read_text().rpartition(")")[2].split()[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def trial(files: Files, peaks: int, scratch: Path) -> Trial:
    folder = files.qualified(f"bench-{uuid.uuid4().hex}")
    measure([*MCES, "simulate", "-t", peaks, "-o", scratch / "set", "--force"])
    inputs = [scratch / "set" / name for name in ("test.fa", "control.fa")]
    try:
        for path in inputs:
            files.put(path, f"{folder}/{path.name}")
        command = [MCES[0], "-c", _DRIVER, "run", "--runner", "hadoop", "--debug"]
        command += [*(f"{folder}/{path.name}" for path in inputs), "-o", f"{folder}/out"]
        start, spent = time.perf_counter(), cluster_cpu()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds, spent = time.perf_counter() - start, cluster_cpu() - spent
        if done.returncode:
            raise RuntimeError(done.stderr[-3000:])
        sites = files.status(f"{folder}/out/sites.tsv")
        assert sites
        return Trial(
            seconds,
            float(re.findall(r"driver CPU (\S+)", done.stderr)[-1]),
            json.loads(files.read(f"{folder}/out/result.json")),
            sum(path.stat().st_size for path in inputs),
            sites.size,
            spent,
        )
    finally:
        files.remove(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peaks", type=int, nargs="+", default=[100_000, 1_000_000])
    print_header(
        *("peaks", "blocks", "input, MB", "sites, MB", "all, s", "serial, s"),
        *("driver's CPU, s", "driver's MB", "all CPU, s"),
    )
    with connected() as files, tempfile.TemporaryDirectory() as scratch:
        for peaks in parser.parse_args().peaks:
            own = trial(files, peaks, Path(scratch))
            print_row(
                f"{peaks:,}",
                own.stored["run"]["blocks"],
                *(f"{size / 1e6:.0f}" for size in (own.input_bytes, own.site_bytes)),
                f"{own.seconds:.0f}",
                *(f"{v:.1f}" for v in (own.serial, own.driver_cpu, own.driver_bytes / 1e6)),
                f"{own.cluster_cpu:.0f}",
            )


if __name__ == "__main__":
    main()
