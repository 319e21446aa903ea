"""Says in words which motif looks like the factor's own."""

from collections.abc import Sequence

from mces.io.tables import scientific
from mces.motif import Motif

_SIGNIFICANT = -2  # log10 of a p-value


def verdict(motifs: Sequence[Motif], origin: str) -> str | None:
    """`origin` is "summit" or "centre". None where neither test was made."""
    if all(m.log10_centrality_pvalue is m.log10_strength_pvalue is None for m in motifs):
        return None
    own = [motif for rank, motif in enumerate(motifs) if not (rank and motif.repeat)]
    signed = [motif for motif in own if _is_central(motif) or _is_strong(motif)]
    if not signed:
        ranked = any(motif.log10_strength_pvalue is not None for motif in motifs)
        central = any(motif.log10_centrality_pvalue is not None for motif in motifs)
        lacks = [f"gathers at the {origin}"] * central + ["is commoner in strong peaks"] * ranked
        return f"No motif looks directly bound: none {' or '.join(lacks)}."
    best = min(signed, key=_order)
    reasons = []
    if _is_central(best):
        reasons.append(
            f"its sites gather within {best.central_window} bp around the {origin} "
            f"(p = {scientific(best.log10_centrality_pvalue or 0)})"
        )
    if _is_strong(best):
        pvalue = scientific(best.log10_strength_pvalue or 0)
        reasons.append(f"it is commoner in strong peaks (p = {pvalue})")
    words = f"{best.id} looks directly bound: {', and '.join(reasons)}."
    if best.log10_strength_pvalue is not None and not _is_strong(best):
        words += " It is not commoner in strong peaks, though."
    if best.log10_centrality_pvalue is not None and not _is_central(best):
        words += f" Its sites do not gather at the {origin}, though."
    if rivals := [m.id for m in signed if m is not best and _order(m)[0] == _order(best)[0]]:
        verb = "show" if len(rivals) > 1 else "shows"
        words += f" {', '.join(rivals)} also {verb} such signs, more weakly, as a partner may."
    return words


def _order(motif: Motif) -> tuple[int, float]:
    """Both signs go before one, and then the two p-values count together."""
    evidence = (motif.log10_centrality_pvalue or 0) + (motif.log10_strength_pvalue or 0)
    return -(_is_central(motif) + _is_strong(motif)), evidence


def _is_central(motif: Motif) -> bool:
    return (motif.log10_centrality_pvalue or 0) < _SIGNIFICANT


def _is_strong(motif: Motif) -> bool:
    return (motif.log10_strength_pvalue or 0) < _SIGNIFICANT
