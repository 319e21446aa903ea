"""Exact (l, d) motif search and motif stem search, for any alphabet."""
