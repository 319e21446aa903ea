"""List stems: regular expressions that together cover every (l, d) motif."""

import argparse

from mces.cli.exact_options import add_search_options, search
from mces.exact.question import STEM_ALGORITHMS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_search_options(parser, STEM_ALGORITHMS)


def execute(arguments: argparse.Namespace) -> None:
    search(arguments, stems=True)
