"""What the tests of pyweft share."""

import importlib
import os
import tracemalloc
import unittest

import numpy as np

SEED = int(os.environ.get("WEFT_TEST_SEED", "1"))
PRODUCT_TYPES = ["i4", "i8", "u4", "u8", "f4", "f8", "c8", "c16"]
OTHER_TYPES = ["?", "i1", "u2", "f2", "g"]
if np.lib.NumpyVersion(np.__version__) >= "1.25.0":
    OTHER_TYPES.append("O")


def need(module):
    """Imports a package that only .ci/run is sure to have, or skips the test."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError:
        raise unittest.SkipTest(f"This test needs {module}.") from None


def peak_memory(function):
    """The most bytes that Python and NumPy held during the call."""
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


class Producer:
    """Offers an array through DLPack alone."""

    def __init__(self, array):
        self.array = array

    def __dlpack__(self, **keywords):
        return self.array.__dlpack__(**keywords)

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()


class Case(unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(SEED)

    def rounds(self, count):
        """Numbers the random cases, so that a failure names its seed and its case."""
        percent = int(os.environ.get("WEFT_TEST_PERCENT", "100"))
        for number in range(count * percent // 100):
            yield self.subTest(seed=SEED, case=number)

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def array(self, shape, dtype="f8"):
        """Small integers, whose sums are exact in any order."""
        values = self.rng.integers(0 if dtype[0] == "u" else -2, 3, shape)
        if np.dtype(dtype).kind == "c":
            values = values + 1j * self.rng.integers(-2, 3, shape)
        return np.array(values).astype(dtype)

    def strided(self, shape, dtype="f8"):
        """The same with a random order of modes, gaps and reversals."""
        order = self.rng.permutation(len(shape))
        steps = [self.pick([1, 1, 1, -1, 2]) for _ in shape]
        whole = self.array([shape[m] * abs(steps[m]) for m in order], dtype)
        index = (*(slice(None, None, step) for step in steps), ...)
        return whole.transpose(np.argsort(order))[index]

    def assert_same(self, actual, expected):
        self.assertIs(type(actual), type(expected))
        self.assertEqual(np.asarray(actual).dtype, np.asarray(expected).dtype)
        self.assertEqual(np.shape(actual), np.shape(expected))
        np.testing.assert_array_equal(actual, expected)
