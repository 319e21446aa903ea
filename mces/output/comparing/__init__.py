"""A comparison's numbers, tables, heatmap and page."""
