"""Random operands, and calls of Weft on them through driver.c."""

import os
import struct
import subprocess
import unittest
import warnings
import zlib
from pathlib import Path

import numpy as np

SEED = int(os.environ.get("WEFT_TEST_SEED", "1"))
PERCENT = int(os.environ.get("WEFT_TEST_PERCENT", "100"))
TYPES = [
    np.dtype(code)
    for code in [
        "?",
        "i1",
        "i2",
        "i4",
        "i8",
        "u1",
        "u2",
        "u4",
        "u8",
        "f4",
        "f8",
        "c8",
        "c16",
    ]
]
REALS, COMPLEXES = TYPES[9:11], TYPES[11:]
FLOATING = REALS + COMPLEXES
OK, ARGUMENT, SHAPE, TYPE, UNSUPPORTED = 0, 1, 2, 3, 8
MOST_MODES = 8


def padded(numbers, length):
    return [*numbers, *[0] * (length - len(numbers))]


class Case(unittest.TestCase):
    def setUp(self):
        print(f"{self.id()}: WEFT_TEST_SEED={SEED}")
        warnings.simplefilter("ignore", RuntimeWarning)
        self.rng = np.random.default_rng([SEED, zlib.crc32(self.id().encode())])
        program = Path(os.environ["WEFT_BUILD"]) / "tests/elementwise/driver"
        self.driver = subprocess.Popen(
            [program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.isa = 0

    def tearDown(self):
        self.driver.communicate()
        self.assertEqual(self.driver.returncode, 0)

    def rounds(self, usual):
        """Each round has an instruction set of its own."""
        for number in range(max(usual * PERCENT // 100, 1)):
            self.isa = self.between(1, 4)
            yield number

    def between(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def pick(self, choices):
        return choices[self.between(0, len(choices) - 1)]

    def shape(self, least=0, size=20000):
        """Short and long modes, and now and then an empty one."""
        extents = []
        for _ in range(self.between(least, 4)):
            extents.append(min(self.between(1, self.pick([2, 4, 20, 150, 1500])), size))
            size //= extents[-1]
        if extents and self.between(0, 24) == 0:
            extents[0] = 0
        return tuple(int(extent) for extent in self.rng.permutation(extents))

    def numbers(self, dtype, shape, special=()):
        """Now and then with many ties, or with some of the special values."""
        size = int(np.prod(shape))
        if dtype.kind == "b":
            values = self.rng.random(size) < self.pick([0.01, 0.5, 0.99])
        elif dtype.kind in "iuV":
            values = np.frombuffer(self.rng.bytes(size * dtype.itemsize), dtype).copy()
            if dtype.kind != "V" and self.between(0, 1):
                values %= 5
        else:
            parts = self.rng.standard_normal(size * (2 if dtype.kind == "c" else 1)) * 2
            if self.between(0, 3) == 0:
                parts = parts.round()
            if special and parts.size and self.between(0, 2) == 0:
                places = self.rng.integers(0, parts.size, self.between(1, 9))
                parts[places] = self.rng.choice(special, places.size)
            values = parts.astype(np.finfo(dtype).dtype).view(dtype)
        return values.reshape(shape)

    def place(self, array, start):
        """Random strides, the offset of the first element and the end of the last, in bytes."""
        strides, step, offset = [0] * array.ndim, array.itemsize, start
        dense = self.between(0, 2)
        for mode in self.rng.permutation(array.ndim):
            extent = max(array.shape[mode], 1)
            if array.size and array.strides[mode] == 0:
                continue
            step *= 1 if dense else self.pick([1, 1, 1, 2])
            strides[mode] = step
            if not dense and self.between(0, 3) == 0:
                strides[mode] = -step
                offset += (extent - 1) * step
            step *= extent + (0 if dense else self.between(0, 1))
        return strides, offset, start + step

    def exchange(self, header, descriptions, block):
        self.driver.stdin.write(header + descriptions + block.tobytes())
        self.driver.stdin.flush()
        answer = self.driver.stdout.read(8 + block.size)
        return struct.unpack_from("q", answer)[0], np.frombuffer(
            answer, np.uint8, offset=8
        ).copy()

    def call(self, operation, inputs, output, numbers=(), scalars=(), status=OK):
        """Runs on one thread and on several, and gives the output. `output` has its first values,
        unless it is put on top of an input. Nothing else may change."""
        arrays = [np.asarray(array) for array in (*inputs, output)]
        places, end = [], 0
        for array in arrays:
            overlaps = (
                places
                and array is arrays[-1]
                and not scalars
                and self.between(0, 7) == 0
            )
            start = 0 if overlaps else -(-end // 48) * 48
            places.append(self.place(array, start))
            end = max(end, places[-1][2])
        block = np.full(end, 1, np.uint8)

        def view(memory, i):
            strides, offset, _ = places[i]
            return np.ndarray(arrays[i].shape, arrays[i].dtype, memory, offset, strides)

        descriptions = b""
        for i, (array, (strides, offset, _)) in enumerate(
            zip(arrays, places, strict=True)
        ):
            view(block, -1 - i)[...] = arrays[-1 - i]
            code = (
                TYPES.index(array.dtype) + 1
                if array.dtype in TYPES
                else -array.itemsize
            )
            steps = [stride // array.itemsize for stride in strides]
            modes = padded(array.shape, MOST_MODES) + padded(steps, MOST_MODES)
            descriptions += struct.pack("19q", code, offset, array.ndim, *modes)
        self.placed = view(block, 0)
        tail = np.array(padded(numbers, 2 * MOST_MODES), "i8").tobytes()
        tail += np.array(padded(scalars, 2), "c16").tobytes()
        eager, answers = self.between(0, 1), []
        for threads in 1, self.pick([2, 3]):
            fields = (
                operation.encode(),
                self.isa,
                threads,
                eager,
                len(arrays),
                block.size,
            )
            answers.append(
                self.exchange(struct.pack("16s5q", *fields) + tail, descriptions, block)
            )
        self.what = (
            f"{operation} {numbers} {scalars}, isa {self.isa}, eager {eager}, "
            + ", ".join(
                f"{array.dtype}{array.shape} at {place}"
                for array, place in zip(arrays, places, strict=True)
            )
        )
        self.status, after = answers[0]
        if status is not None:
            self.assertEqual(self.status, status, self.what)
        self.assertTrue(
            np.array_equal(after, answers[1][1]), f"threads change {self.what}"
        )
        result = view(after, -1).copy()
        if self.status == OK:
            view(block, -1)[...] = result
        self.assertTrue(np.array_equal(after, block), f"a stray write in {self.what}")
        return result

    def check(self, operation, inputs, expected, numbers=(), scalars=(), error=0):
        """The result is within `error` of what is expected, or like it not finite."""
        expected = np.asarray(expected)
        output = np.zeros(expected.shape, expected.dtype)
        self.assert_near(
            self.call(operation, inputs, output, numbers, scalars), expected, error
        )

    def assert_near(self, result, expected, error=0):
        right = result == expected
        if expected.dtype.kind in "fc":
            right |= np.isnan(result) & np.isnan(expected)
            right |= np.isfinite(expected) & (abs(result - expected) <= error)
        if expected.dtype.kind == "c":
            right |= ~np.isfinite(result) & ~np.isfinite(expected)
        wrong = ~np.asarray(right)
        if wrong.any():
            self.fail(
                f"{result[wrong][:4]} should be {expected[wrong][:4]} in {self.what}"
            )
