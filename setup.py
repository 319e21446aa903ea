"""Builds the extension; everything else is in setup.cfg."""

import os
from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import setup

KERNELS = Path("mces/kernels")
# No fused multiply-add: sums must round alike on every node of a cluster.
FLAGS = ["-O3", "-Wall", "-Wextra", "-ffp-contract=off"]
if os.environ.get("MCES_WERROR"):
    FLAGS.append("-Werror")

ParallelCompile().install()
setup(
    ext_modules=[
        Pybind11Extension(
            "mces._native",
            sorted(map(str, KERNELS.glob("*.cpp"))),
            depends=sorted(map(str, KERNELS.glob("*.hpp"))),
            cxx_std=17,
            extra_compile_args=FLAGS,
        )
    ]
)
