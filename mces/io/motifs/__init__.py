"""Files of position weight matrices."""
