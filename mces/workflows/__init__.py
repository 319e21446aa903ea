"""One short function for each command. They are also the Python interface."""
