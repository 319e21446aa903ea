"""The kernels' vector paths."""

from mces import _native

PATHS = ("portable", "sse4", "avx2")


def every_path():
    """Makes the kernels take each path that this processor has, in turn."""
    before = _native.path_in_use()
    try:
        for path in range(_native.best_path() + 1):
            _native.use_path(path)
            yield PATHS[path]
    finally:
        _native.use_path(before)
