"""Names a motif after the known motifs that it resembles. Discovery never looks here."""
