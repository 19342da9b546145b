"""Runs PySCF's ``lib.einsum`` and ``lib.contract`` in Weft.

Dozens of PySCF's modules keep a reference to ``lib.einsum`` from the time of their import, and
so may the user's. Rebinding the name would miss them. So the two functions stay the same objects,
and their code is exchanged.
"""

import inspect
import threading
from collections.abc import Callable
from functools import partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from . import _weft
from ._einsum import einsum
from ._products import contract

__all__ = ["disable", "enable"]

# A function's code, and its positional and keyword defaults.
_Body = tuple[CodeType, tuple[Any, ...] | None, dict[str, Any] | None]

_lock = threading.Lock()
_own_bodies: dict[FunctionType, _Body] = {}


def enable() -> None:
    """Makes PySCF's ``lib.einsum`` and ``lib.contract`` call Weft, in this whole process.

    It does not matter which of PySCF's modules are imported before or after. Each call uses
    ``pyscf.lib.num_threads()`` threads. Enabling twice is the same as once.

    Raises ImportError without PySCF, and RuntimeError, with nothing changed, if PySCF's functions
    are not the ones that pyweft knows.
    """
    try:
        import pyscf.lib
    except ImportError as error:
        raise ImportError(f"pyweft.pyscf needs PySCF: {error}") from error
    with _lock:
        if _own_bodies:
            return
        for function, ours in _routes(pyscf).items():
            target = partial(_on_threads, pyscf.lib.num_threads, ours)
            body = _forward.__code__, None, {"_target": target}
            _own_bodies[function] = _exchange(function, body)


def disable() -> None:
    """Gives PySCF its own functions back. It does nothing if they are not routed to Weft."""
    with _lock:
        while _own_bodies:
            _exchange(*_own_bodies.popitem())


def _forward(*args: Any, _target: Callable[..., Any], **kwargs: Any) -> Any:
    # This code runs with the globals of PySCF's module, so its target comes as a default.
    return _target(*args, **kwargs)


def _exchange(function: FunctionType, body: _Body) -> _Body:
    previous = function.__code__, function.__defaults__, function.__kwdefaults__
    function.__code__, function.__defaults__, function.__kwdefaults__ = body
    return previous


def _routes(pyscf: Any) -> dict[FunctionType, Callable[..., Any]]:
    """Each of PySCF's functions, and ours with the same meaning."""
    version = str(getattr(pyscf, "__version__", "of no version"))

    def refuse(reason: str) -> RuntimeError:
        return RuntimeError(
            f"pyweft does not recognise PySCF {version}: {reason}. "
            "It knows PySCF 2.6 to 2.15. PySCF is unchanged."
        )

    if not version.startswith("2."):
        raise refuse("its major version is not 2")
    for name in ("einsum", "num_threads", "numpy_helper"):
        if not hasattr(pyscf.lib, name):
            raise refuse(f"it has no lib.{name}")
    known: dict[str, Callable[..., Any]] = {"einsum": _einsum}
    if hasattr(pyscf.lib, "contract"):  # PySCF 2.11 has none.
        known["contract"] = _contract
    routes = {}
    for name, ours in known.items():
        theirs = getattr(pyscf.lib.numpy_helper, name, None)
        if not isinstance(theirs, FunctionType) or theirs.__closure__:
            raise refuse(f"lib.numpy_helper.{name} is {theirs!r}, not a plain function")
        if _calling_form(theirs) != _calling_form(ours):
            raise refuse(f"lib.{name} takes {inspect.signature(theirs)}")
        routes[theirs] = ours
    return routes


def _calling_form(function: Callable[..., Any]) -> list[tuple[Any, Any]]:
    """It leaves out the parameters' names, which differ between PySCF's versions."""
    parameters = inspect.signature(function).parameters.values()
    return [(parameter.kind, parameter.default) for parameter in parameters]


def _on_threads(
    count: Callable[[], int], function: Callable[..., Any], /, *args: Any, **kwargs: Any
) -> Any:
    before = _weft.set_local_threads(count())
    try:
        return function(*args, **kwargs)
    finally:
        _weft.set_local_threads(before)


def _einsum(subscripts: str, *tensors: Any, **kwargs: Any) -> Any:
    """Results are in C's order, as with pytblis, which is the order that PySCF adds them in."""
    subscripts = subscripts.replace(" ", "")
    kwargs.pop("DEBUG", None)
    if "alpha" not in kwargs and "beta" not in kwargs:
        kwargs.setdefault("order", "C")
        return einsum(subscripts, *tensors, **kwargs)
    if len(tensors) == 2:
        return _contract(subscripts, *tensors, **kwargs)
    scaling = {x: kwargs.pop(x) for x in ("alpha", "beta", "out") if x in kwargs}
    product = np.asarray(einsum(subscripts, *tensors, **kwargs))
    return _contract("...,->...", product, np.ones((), product.dtype), **scaling)


def _contract(
    subscripts: str,
    A: Any,
    B: Any,
    alpha: complex = 1,
    beta: complex = 0,
    out: Any = None,
    **kwargs: Any,
) -> Any:
    """Like PySCF's, it ignores further keywords, and beta if there is no out."""
    subscripts = subscripts.replace(" ", "")
    if out is not None:
        return contract(subscripts, A, B, alpha, beta, out)
    result = contract(subscripts, A, B, alpha)
    return result if result.ndim else result[()]
