"""Fast tensor contractions and decompositions for NumPy on multicore machines."""

import importlib
from typing import Any

from ._arrays import ascontiguousarray, transpose
from ._decompositions import (
    Decomposition,
    hosvd,
    parafac,
    qr,
    svd,
    tensor_train,
    tucker,
)
from ._einsum import einsum
from ._plan import Plan
from ._products import contract, tensordot, ttm, ttv
from ._threads import get_num_threads, set_num_threads, show_config
from ._weft import version as __version__

__all__ = [
    "Decomposition",
    "Plan",
    "__version__",
    "ascontiguousarray",
    "contract",
    "einsum",
    "get_num_threads",
    "hosvd",
    "parafac",
    "qr",
    "set_num_threads",
    "show_config",
    "svd",
    "tensor_train",
    "tensordot",
    "transpose",
    "ttm",
    "ttv",
    "tucker",
]


def __getattr__(name: str) -> Any:
    # These need other packages, so they are imported when they are first used.
    if name in ("dask", "pyscf"):
        return importlib.import_module(f"{__name__}.{name}")
    # What cotengra asks of a back end besides contractions, such as to join slices.
    if name in ("abs", "array", "log10", "max", "stack"):
        return getattr(importlib.import_module("numpy"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
