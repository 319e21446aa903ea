"""The usual hues of letters, in shades that colour-blind readers can tell apart."""

BASE_COLOURS = {"A": "#009E73", "C": "#0072B2", "G": "#E69F00", "T": "#D55E00", "U": "#D55E00"}
_AMINO_ACID_CLASSES = {"GSTYC": "#009E73", "KRH": "#0072B2", "DE": "#D55E00", "NQ": "#CC79A7"}


def letter_colours(letters: str) -> dict[str, str]:
    by_class = {letter: hue for group, hue in _AMINO_ACID_CLASSES.items() for letter in group}
    known = BASE_COLOURS if set(letters) <= set(BASE_COLOURS) else by_class
    return {letter: known.get(letter, "#333333") for letter in letters}
