"""A pytest plugin that records the tests' calls of the kernels, for replaying.py."""

import pickle
from pathlib import Path

import pytest

from mces import _native
from tests.support.replaying import call, frozen, kernel_names


def pytest_addoption(parser):
    parser.addoption("--record-calls", type=Path, help="the file that gets them")


def recording(name, kernel, calls):
    def recorded(*arguments):
        # A search without a receiver estimates its own cost, which may differ between paths.
        if name.startswith("search_") and not any(map(callable, arguments)):
            return kernel(*arguments)
        given = frozen(arguments)
        returned, answer = call(kernel, arguments)
        calls.setdefault(pickle.dumps((name, given)), (name, given, answer))
        return returned

    return recorded


@pytest.fixture(scope="session", autouse=True)
def record_calls(request):
    calls = {}
    with pytest.MonkeyPatch.context() as patch:
        for name in kernel_names(_native):
            patch.setattr(_native, name, recording(name, getattr(_native, name), calls))
        yield
    request.config.getoption("--record-calls").write_bytes(pickle.dumps(list(calls.values())))
