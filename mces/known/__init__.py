"""Known motifs: naming, grouping and enrichment. Discovery never looks here."""
