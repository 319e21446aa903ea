"""`python -m mces` is `mces`."""

import sys

from mces.cli import main

if __name__ == "__main__":
    sys.exit(main())
