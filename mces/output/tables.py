"""The tables in a result's folder. New columns go at the end."""

from collections.abc import Callable, Sequence

from mces.discovery.mining.substrings import Substrings
from mces.io.tables import as_text_cell, scientific, tsv
from mces.known.enriched import shown_id
from mces.motif import Motif
from mces.output.enrichment import Enrichment


def motif_table(motifs: Sequence[Motif]) -> str:
    header = (
        "id consensus width test_share control_share enrichment pvalue evalue log10_evalue "
        "threshold test_sequences control_sequences sites flag enrichment_low enrichment_high "
        "centrality_pvalue central_window strength_pvalue"
    )
    rows = [
        (
            motif.id,
            motif.consensus,
            motif.width,
            f"{motif.test_share:.6f}",
            f"{motif.control_share:.6f}",
            f"{motif.enrichment:.2f}",
            scientific(motif.log10_pvalue),
            scientific(motif.log10_evalue),
            f"{motif.log10_evalue:.2f}",
            f"{motif.threshold:.3f}",
            motif.test_sequences,
            motif.control_sequences,
            motif.sites,
            f"{motif.repeat} repeat" if motif.repeat else "none",
            _or_missing("{:.2f}".format, motif.enrichment_low),
            _or_missing("{:.2f}".format, motif.enrichment_high),
            _or_missing(scientific, motif.log10_centrality_pvalue),
            _or_missing(str, motif.central_window),
            _or_missing(scientific, motif.log10_strength_pvalue),
        )
        for motif in motifs
    ]
    return tsv([header.split(), *rows])


def _or_missing(word: Callable[[float], str], value: float | None) -> str:
    return "NA" if value is None else word(value)


def match_table(motifs: Sequence[Motif], enrichment: Enrichment | None = None) -> str:
    header = "motif known_id known_name family taxon similarity pvalue evalue offset strand group"
    groups = {row.known_id: row.group for row in enrichment.motifs} if enrichment else {}
    rows = [
        (
            motif.id,
            *(
                as_text_cell(text.encode()).decode()
                for text in (match.id, match.name, match.family, match.taxon)
            ),
            f"{match.similarity:.3f}",
            f"{match.pvalue:.1e}",
            f"{match.evalue:.1e}",
            match.offset,
            match.strand,
            as_text_cell(groups.get(shown_id(match.id), "NA").encode()).decode(),
        )
        for motif in motifs
        for match in motif.matches
    ]
    return tsv([header.split(), *rows])


def substring_table(substrings: Substrings) -> str:
    counts = substrings.test_counts.tolist(), substrings.control_counts.tolist()
    rows = map("{}\t{}\t{}\n".format, substrings.strings(), *counts)
    return "substring\ttest_count\tcontrol_count\n" + "".join(rows)
