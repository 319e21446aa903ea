"""Genomes on disk: FASTA and 2bit."""
