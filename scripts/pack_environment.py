"""Packs this Python, mces and the libraries that tasks import, for nodes that lack them.

The nodes need only Linux on this kind of processor. configs/hadoop-shipped.conf and
configs/spark-shipped.conf send the archive with the jobs.
"""

import argparse
from pathlib import Path

from mces.core.fingerprint import code_fingerprint
from mces.runners.environment import pack_environment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", nargs="?", type=Path, default=Path("mces-environment.tar.gz"))
    archive = parser.parse_args().archive
    print(f"{archive}: {pack_environment(archive):,} files, with mces {code_fingerprint()}")


if __name__ == "__main__":
    main()
