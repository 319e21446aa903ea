"""`mces compare`: which motifs differ between samples."""
