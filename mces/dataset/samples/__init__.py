"""The samples of a comparison: their distinct sequences, and what a table says about each."""
