"""Times the operations around a contraction against NumPy's, on one thread, and compares results.

Usage: against_numpy.py LIBWEFT [WORD...], for the cases whose names have all the words.
Both write into an array that exists, wherever NumPy can. A time is the best of several.
"""

import ctypes
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

BYTES = 200_000_000
TYPES = ["?", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8", "c8", "c16"]
REDUCTIONS: list[Any] = [
    np.sum,
    np.mean,
    np.var,
    np.linalg.norm,
    np.min,
    np.max,
    np.argmin,
    np.argmax,
]
FUNCTIONS = [np.sqrt, np.exp, np.log, np.sin, np.cos, np.tanh]
POW, CLIP = 6, 7

# A name, Weft's call, NumPy's, and the array that Weft writes if both give the same numbers.
Case = tuple[str, Callable[[], Any], Callable[[], Any], Any]


class Iter(ctypes.Structure):
    _fields_ = [
        ("data", ctypes.c_void_p),
        ("dtype", ctypes.c_int),
        ("order", ctypes.c_int),
        ("extents", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.POINTER(ctypes.c_int64)),
        ("element_size", ctypes.c_size_t),
    ]


class Scalar(ctypes.Structure):
    _fields_ = [
        ("dtype", ctypes.c_int),
        ("real", ctypes.c_double),
        ("imaginary", ctypes.c_double),
    ]


def code(dtype: Any) -> int:
    return [np.dtype(name) for name in TYPES].index(dtype) + 1


def describe(array: np.ndarray) -> Iter:
    modes = ctypes.c_int64 * array.ndim
    strides = modes(*(stride // array.itemsize for stride in array.strides))
    return Iter(
        array.ctypes.data,
        code(array.dtype),
        array.ndim,
        modes(*array.shape),
        strides,
        0,
    )


def scalars(*values: float) -> Any:
    return (Scalar * len(values))(*(Scalar(code("f8"), value, 0) for value in values))


library = ctypes.CDLL(sys.argv[1])
library.weft_last_error.restype = ctypes.c_char_p
context = ctypes.c_void_p()
if library.weft_context_create(
    ctypes.byref(context)
) or library.weft_context_set_threads(context, 1):
    sys.exit(library.weft_last_error().decode())


def weft(name: str, *arguments: Any) -> Callable[[], None]:
    function = getattr(library, f"weft_iter_{name}")
    converted = [
        describe(item) if isinstance(item, np.ndarray) else item for item in arguments
    ]

    def call() -> None:
        if function(context, *converted):
            sys.exit(library.weft_last_error().decode())

    return call


def along_modes(a: np.ndarray, c: np.ndarray, d: np.ndarray) -> Iterator[Case]:
    for mode in range(a.ndim):
        where = f"{'x'.join(map(str, a.shape))} mode {mode}"
        first = a[(slice(None),) * mode + (slice(1),)]
        for kind, function in enumerate(REDUCTIONS[: 4 if a.dtype.kind == "c" else 8]):
            result = np.empty(
                first.squeeze(mode).shape, function(a.flat[:1], axis=0).dtype
            )
            into = {} if function is np.linalg.norm else {"out": np.empty_like(result)}
            ours = weft("reduce", a, kind, 1, (ctypes.c_int * 1)(mode), result)
            yield (
                f"{function.__name__} {where}",
                ours,
                partial(function, a, axis=mode, **into),
                result,
            )
        b = np.broadcast_to(first.copy(), a.shape)
        yield f"add {where}", weft("add", a, b, c), partial(np.add, a, b, out=d), c
        halves = np.array_split(a, 2, mode)
        ours = weft("concatenate", 2, (Iter * 2)(*map(describe, halves)), mode, c)
        yield (
            f"concatenate {where}",
            ours,
            partial(np.concatenate, halves, mode, out=d),
            c,
        )


def pointwise(a: np.ndarray, c: np.ndarray, d: np.ndarray) -> Iterator[Case]:
    b, mask, answer = a.copy(), a.real > 2, np.zeros((), bool)
    yield "where", weft("where", mask, a, b, c), partial(np.where, mask, a, b), c
    tolerances = ctypes.c_double(1e-5), ctypes.c_double(1e-8)
    ours = weft("allclose", a, b, *tolerances, ctypes.c_void_p(answer.ctypes.data))
    yield "allclose", ours, partial(np.allclose, a, b), answer
    for power in [2, 3] if a.dtype.kind in "iu" else [2, 3, -1, 0.5, 1.7]:
        ours = weft("apply", a, POW, 1, scalars(power), c)
        yield f"pow {power}", ours, partial(np.power, a, power, out=d), c
    if a.dtype.kind != "c":
        yield (
            "clip",
            weft("apply", a, CLIP, 2, scalars(1, 3), c),
            partial(np.clip, a, 1, 3, d),
            c,
        )
    if a.dtype.kind in "iu":
        return
    for number, function in enumerate(FUNCTIONS):
        yield (
            function.__name__,
            weft("apply", a, number, 0, None, c),
            partial(function, a, out=d),
            c,
        )
    generator, parts = np.random.default_rng(1), d.view(d.real.dtype)
    draws: list[Any] = [generator.random, generator.standard_normal]
    for number, draw in enumerate(draws):
        ours = weft("random", number, ctypes.c_uint64(1), c)
        yield draw.__name__, ours, partial(draw, dtype=parts.dtype, out=parts), None


def cases(dtype: np.dtype) -> Iterator[Case]:
    count = BYTES // dtype.itemsize
    side = int(count ** (1 / 3))
    numbers = (
        np.random.default_rng(1).random(count * (2 if dtype.kind == "c" else 1), "f4")
        * 4
        + 1
    )
    arrays = [
        (numbers.view("c8") if dtype.kind == "c" else numbers).astype(dtype)
        for _ in "acd"
    ]
    for shape in (side, side, count // side**2), (count // 3, 3):
        a, c, d = (array[: np.prod(shape)].reshape(shape) for array in arrays)
        yield from along_modes(a, c, d)
        if a.ndim == 3:
            yield from pointwise(a, c, d)


def best_time(call: Callable[[], Any]) -> tuple[float, Any]:
    times: list[float] = []
    while sum(times) < 0.15 and len(times) < 5:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def main() -> None:
    words = sys.argv[2:]
    names = ["float64", "float32", "complex128", "int32", "uint8"]
    print(f"{'case':48} {'Weft, ms':>9} {'NumPy ' + np.__version__:>13} {'ratio':>7}")
    for dtype in [name for name in names if name in words] or names:
        for name, ours, theirs, result in cases(np.dtype(dtype)):
            if not all(word in f"{dtype} {name}" for word in words):
                continue
            (weft_time, _), (numpy_time, expected) = best_time(ours), best_time(theirs)
            # NumPy adds floats down a long column one by one, and loses most of their digits.
            if result is not None and not (dtype == "float32" and result.size == 3):
                np.testing.assert_allclose(
                    result.flat[::997], np.ravel(expected)[::997], 1e-4, 1e-6
                )
            times = f"{1e3 * weft_time:9.1f} {1e3 * numpy_time:13.1f} {numpy_time / weft_time:7.2f}"
            print(f"{dtype + ' ' + name:48} {times}", flush=True)


main()
