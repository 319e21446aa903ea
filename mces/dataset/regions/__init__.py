"""From peaks and a genome to the test and control sequences."""
