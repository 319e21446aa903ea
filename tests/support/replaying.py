"""Repeats recorded calls of the kernels, and compares the answers byte for byte.

As a script it runs on another processor, whose Python has only numpy and the extension.
"""

import pickle
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np

RECEIVER = "a function that receives rows"
INSTANCE = ("text", "windows", "row_starts", "length", "mismatches", "quorum", "symbols")


def frozen(value):
    """The value in built-in types, which compare exactly and load under any numpy."""
    if isinstance(value, np.ndarray):
        return {"type": value.dtype.str, "shape": value.shape, "bytes": value.tobytes()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(frozen, value))
    if hasattr(value, "row_starts"):
        return SimpleNamespace(**{name: frozen(getattr(value, name)) for name in INSTANCE})
    return RECEIVER if callable(value) else value


def thawed(value):
    if isinstance(value, dict):
        return np.frombuffer(value["bytes"], value["type"]).reshape(value["shape"]).copy()
    if isinstance(value, list | tuple):
        return type(value)(map(thawed, value))
    if isinstance(value, SimpleNamespace):
        return SimpleNamespace(**{name: thawed(own) for name, own in vars(value).items()})
    return (lambda *_: None) if value == RECEIVER else value


def call(kernel, arguments):
    """What the kernel returns, and its frozen answer: that, or the rows that it hands on."""
    batches = []

    def listening(receiver):
        return lambda *batch: (batches.append(batch[:3]), receiver(*batch))

    returned = kernel(*(listening(own) if callable(own) else own for own in arguments))
    rows = [np.concatenate(column) for column in zip(*batches, strict=True)]
    return returned, frozen(rows or returned)


def replay(native, calls):
    """How many calls each kernel repeated, and how many of them it answered otherwise."""
    repeated, wrong = Counter(), Counter()
    for name, arguments, answer in calls:
        repeated[name] += 1
        if call(getattr(native, name), thawed(arguments))[1] != answer:
            wrong[name] += 1
    return repeated, wrong


def kernel_names(native):
    names = {name for name in dir(native) if not name.startswith("_")}
    return names - {"best_path", "path_in_use", "use_path"}


if __name__ == "__main__":
    import platform

    import _native

    repeated, wrong = replay(_native, pickle.loads(Path(sys.argv[1]).read_bytes()))
    faults = [f"{name}: {count} of {repeated[name]} calls differ" for name, count in wrong.items()]
    untested = sorted(kernel_names(_native) - set(repeated))
    faults += [f"{name}: no test in tests/kernels calls it" for name in untested]
    if faults:
        sys.exit("\n".join(faults))
    print(f"{platform.machine()}: {repeated.total():,} calls of {len(repeated)} kernels agree")
