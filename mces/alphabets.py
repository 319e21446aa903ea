"""The symbols that motifs are made of."""

from collections.abc import Mapping
from dataclasses import dataclass

from mces.errors import OptionError

MOST_SYMBOLS = 100
_NAMED = {"dna": "ACGT", "rna": "ACGU", "protein": "ACDEFGHIKLMNPQRSTVWY"}
_NUCLEOTIDE_CODES = set("ACGTUNRYSWKMBDHVX-.*")


def letters_of(rna: bool) -> str:
    return _NAMED["rna" if rna else "dna"]


@dataclass(frozen=True)
class Alphabet:
    symbols: str

    @classmethod
    def parse(cls, given: str) -> "Alphabet":
        symbols = _NAMED.get(given.lower(), given) if isinstance(given, str) else ""
        usable = all(s.isprintable() and not s.isspace() and s != ">" for s in symbols)
        if not (usable and 2 <= len(set(symbols)) == len(symbols) <= MOST_SYMBOLS):
            raise OptionError(
                f"--alphabet must be dna, rna, protein, or 2 to {MOST_SYMBOLS} distinct symbols "
                f"other than > and spaces, not {given!r}"
            )
        return cls(symbols)

    @classmethod
    def detect(cls, counts: Mapping[str, int]) -> "Alphabet":
        """From upper-case letters. Proteins have letters that no nucleotide code uses, or too few
        that are bases."""
        bases = sum(counts.get(letter, 0) for letter in "ACGTU")
        ambiguous = sum(counts.get(letter, 0) for letter in "RYSWKMBDHV")
        if not set(counts) <= _NUCLEOTIDE_CODES or ambiguous > bases / 3:
            return cls.parse("protein")
        return cls.parse("rna" if counts.get("U", 0) > counts.get("T", 0) else "dna")

    @property
    def name(self) -> str | None:
        return next((name for name, own in _NAMED.items() if set(own) == set(self.symbols)), None)

    def codes(self) -> dict[str, int]:
        """Case matters only if the alphabet has a letter in both cases. T and U are one base."""
        own = {symbol: code for code, symbol in enumerate(self.symbols)}
        if self.name in ("dna", "rna"):
            own["T"] = own["U"] = own["T" if self.name == "dna" else "U"]
        other_case = {symbol.swapcase(): code for symbol, code in own.items()}
        if any(symbol in own and own[symbol] != code for symbol, code in other_case.items()):
            return own
        return other_case | own

    def complements(self) -> list[int]:
        if self.name not in ("dna", "rna"):
            raise OptionError(f"--strand both needs DNA or RNA, not {self.name or self.symbols!r}")
        codes, pairs = self.codes(), dict(zip("ACGTU", "TGCAA", strict=True))
        return [codes[pairs[symbol]] for symbol in self.symbols]
