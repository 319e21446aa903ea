"""Chooses the kernels' vector instructions: the widest at hand, or those that MCES_SIMD names."""

import os

from mces import _native
from mces.errors import OptionError

# The order of `Path` in simd.hpp. Users see the two paths of 128 bits as one, "baseline".
PORTABLE, SSE4, AVX2 = range(3)


def choose_path(wanted: str, best: int) -> int:
    """The path for a value of MCES_SIMD, on a processor that has those up to `best`."""
    match wanted.strip().lower():
        case "" | "auto":
            return best
        case "baseline":
            return min(best, SSE4)
        case "avx2" if best == AVX2:
            return AVX2
        case "avx2":
            raise OptionError("MCES_SIMD is 'avx2', which this processor lacks: use baseline")
    raise OptionError(f"MCES_SIMD must be auto, avx2 or baseline, not {wanted!r}")


def follow_environment() -> None:
    _native.use_path(choose_path(os.environ.get("MCES_SIMD", ""), _native.best_path()))


def forced_path_setting() -> dict[str, str]:
    """For the environment of tasks. Without it, each node takes the best path that it has."""
    is_forced = os.environ.get("MCES_SIMD", "").strip().lower() == "baseline"
    return {"MCES_SIMD": "baseline"} if is_forced else {}


def simd_in_use() -> str:
    return "avx2" if _native.path_in_use() == AVX2 else "baseline"
