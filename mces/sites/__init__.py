"""Where motifs occur: scanning, and positions relative to the summit."""
