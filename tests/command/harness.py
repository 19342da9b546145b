"""What the tests of the command share."""

import os
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

SKIPPED = 77
SOURCE = Path(os.environ["WEFT_SOURCE"])
WEFT = str(Path(os.environ["WEFT_BUILD"]) / "weft")
SEED = int(os.environ.get("WEFT_TEST_SEED", "1"))

INTEGERS = [
    "bool",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint16",
    "uint32",
    "uint64",
]
FLOATS = ["float32", "float64", "complex64", "complex128"]


def supports(extension: str) -> bool:
    return extension in subprocess.check_output([WEFT, "info"], text=True).split()


def limit_file_size() -> None:
    """For preexec_fn: writes then fail as on a full disk."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 16, 1 << 16))


class CommandTest(unittest.TestCase):
    """Each test runs in an empty folder, with its own sequence of random numbers."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        self.random = np.random.default_rng([SEED, *self.id().encode()])

    def run_weft(
        self, line: str, **options: Any
    ) -> "subprocess.CompletedProcess[bytes]":
        return subprocess.run(
            [WEFT, *line.split(" ")], capture_output=True, check=False, **options
        )

    def weft(self, line: str, **options: Any) -> bytes:
        """The command succeeds and has nothing to complain of. Returns what it prints."""
        done = self.run_weft(line, **options)
        self.assertEqual((done.returncode, done.stderr.decode()), (0, ""), line)
        return done.stdout

    def refuses(self, line: str, message: str, status: int = 1, **options: Any) -> None:
        """The command fails with the message, prints no result and leaves no new file."""
        before = sorted(os.listdir())
        done = self.run_weft(line, **options)
        self.assertIn(message, done.stderr.decode(), line)
        self.assertEqual((done.returncode, done.stdout), (status, b""), line)
        self.assertEqual(sorted(os.listdir()), before, line)

    def result(self, line: str, **options: Any) -> Any:
        self.weft(line + " -o result.npy", **options)
        return np.load("result.npy")

    def loaded(self, operand: str, **options: Any) -> Any:
        self.weft(f"convert {operand} loaded.npy", **options)
        return np.load("loaded.npy")

    def shape(self, order: int, least: int = 1) -> tuple[int, ...]:
        return tuple(int(extent) for extent in self.random.integers(least, 6, order))

    def array(self, shape: Any, dtype: str = "float64", largest: Any = None) -> Any:
        """Random values in a random one of NumPy's two orders. Integers fill their range."""
        if dtype in INTEGERS:
            low, high = (
                (0, 1)
                if dtype == "bool"
                else (np.iinfo(dtype).min, np.iinfo(dtype).max)
            )
            if largest:
                low, high = max(low, -largest), min(high, largest)
            values = self.random.integers(
                low, high, shape, np.dtype(dtype), endpoint=True
            )
        else:
            values = self.random.normal(size=shape)
            if dtype.startswith("complex"):
                values = values + 1j * self.random.normal(size=shape)
        return np.array(values, dtype, order="F" if self.random.integers(2) else "C")

    def assert_same(self, actual: Any, expected: Any) -> None:
        self.assertEqual((actual.dtype, actual.shape), (expected.dtype, expected.shape))
        np.testing.assert_array_equal(actual, expected)

    def assert_close(self, actual: Any, expected: Any) -> None:
        """For sums of a few hundred products of numbers near 1."""
        self.assertEqual((actual.dtype, actual.shape), (expected.dtype, expected.shape))
        if expected.dtype.kind in "iu":
            np.testing.assert_array_equal(actual, expected)
        else:
            scale = max(1, np.abs(expected).max(initial=0))
            np.testing.assert_allclose(
                actual, expected, 0, 300 * np.finfo(actual.dtype).eps * scale
            )


def main() -> None:
    print(f"WEFT_TEST_SEED={SEED}, NumPy {np.__version__}", flush=True)
    unittest.main(module="__main__")
