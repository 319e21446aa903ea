"""Prints the folders that a node needs in order to run this Python's mces, for cluster.sh."""

import site
import sys
from pathlib import Path

import mces.jobs


def main() -> None:
    libraries = [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    wanted = [sys.prefix, sys.base_prefix, *libraries, *mces.__path__, *mces.jobs.__path__]
    # py4j keeps its jar in the share/ of the environment that it was installed in.
    wanted += [
        str(Path(path).parents[2] / "share") for path in {*libraries, site.USER_SITE} if path
    ]
    folders = {form for path in map(Path, wanted) for form in (path.absolute(), path.resolve())}
    shown = [Path("/usr")]
    for folder in sorted(filter(Path.is_dir, folders)):
        if not any(map(folder.is_relative_to, shown)):
            shown.append(folder)
            print(folder)


if __name__ == "__main__":
    main()
