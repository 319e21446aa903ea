"""The test and control sets: their blocks, their sample, and their windows in a genome."""
