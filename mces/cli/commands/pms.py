"""List every (l, d) motif of a few dozen DNA or protein sequences."""

import argparse

from mces.cli.exact_options import add_search_options, search
from mces.exact.question import MOTIF_ALGORITHMS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_search_options(parser, MOTIF_ALGORITHMS)


def execute(arguments: argparse.Namespace) -> None:
    search(arguments, stems=False)
