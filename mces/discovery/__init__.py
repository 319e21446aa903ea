"""De novo motif discovery: the mining and combining of the MCES paper, then refining."""
