"""Fits, tests and ranks the proposed motifs on a bounded sample."""
