"""The library that `--known` and `--taxon` choose."""

import os
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from mces.dataset.regions.assemblies import Assembly
from mces.errors import InputError, OptionError
from mces.io.motifs.loading import load_motifs
from mces.io.motifs.stored import MotifFile
from mces.known.jaspar import annotated, load_jaspar

KnownArgument = str | os.PathLike[str] | Literal[False] | None

EVERY_TAXON = "all"
_NO_LIBRARY = (
    "there is no library of known motifs: get JASPAR with `pip install 'mces[jaspar]'`, "
    "or give a motif file with --known"
)


@dataclass(frozen=True)
class KnownLibrary(MotifFile):
    taxon: str | None = None  # that it is limited to
    assembly: str | None = None  # that showed the taxon, where the user gave none

    @property
    def description(self) -> str:
        """For the log."""
        kind = f" of {self.taxon}" if self.taxon not in (None, EVERY_TAXON) else ""
        reason = f", since the genome is {self.assembly}" if self.assembly else ""
        count = f"{len(self.motifs):,} motif{'s' * (len(self.motifs) > 1)}"
        return f"{self.source} ({count}{kind}{reason})"

    def for_assembly(self, assembly: Assembly | None) -> "KnownLibrary":
        """JASPAR's motifs for that genome. What the user chose, a file or a taxon, stays."""
        if assembly is None or self.is_file or self.taxon:
            return self
        if all(motif.taxon != assembly.taxon for motif in self.motifs):
            return self
        return replace(self.of_taxon(assembly.taxon), assembly=assembly.name)

    def of_taxon(self, taxon: str) -> "KnownLibrary":
        wanted = str(taxon).strip().lower()
        if wanted == EVERY_TAXON:
            return replace(self, taxon=wanted)
        taxa = [name for name, _ in Counter(m.taxon for m in self.motifs).most_common() if name]
        if not taxa:
            raise InputError(
                f"{self.source}: its motifs name no taxon, so --taxon cannot choose among them"
            )
        if wanted not in taxa:
            raise OptionError(
                f"--taxon must be one of {', '.join(taxa)} or {EVERY_TAXON} "
                f"for {self.source}, not {taxon!r}"
            )
        return replace(self, motifs=[m for m in self.motifs if m.taxon == wanted], taxon=wanted)


def open_library(known: KnownArgument, taxon: str | None = None) -> KnownLibrary | None:
    """None if `known` is False, or if it is None and JASPAR is not installed."""
    if known is False:
        if taxon is not None:
            raise OptionError("--taxon limits the known motifs, but --known turns them off")
        return None
    found = load_jaspar() if known is None else load_motifs(known, "--known")
    if found is None:
        if taxon is not None:
            raise OptionError(f"--taxon was given, but {_NO_LIBRARY}")
        return None
    library = KnownLibrary(**vars(found))
    if known is not None:
        library = replace(library, motifs=annotated(found.motifs))
    return library if taxon is None else library.of_taxon(taxon)


def require_library(known: KnownArgument, taxon: str | None = None) -> KnownLibrary:
    if library := open_library(known, taxon):
        return library
    raise OptionError(_NO_LIBRARY)
