"""Peak files. A new format is a heading in `headings`, or a shape of rows in `shapes` or `bed`."""
