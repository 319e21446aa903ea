"""Pairs of sites that keep an orientation and a gap."""
