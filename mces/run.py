"""`python -m mces.run` is `mces run`."""

import sys

from mces.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "run")
    sys.exit(main())
