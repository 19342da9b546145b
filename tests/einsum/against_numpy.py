"""Random expressions, well formed or not, mean to Weft what they mean to NumPy."""

import io
import os
import random
import string
import subprocess
import unittest
from pathlib import Path

import numpy as np

DRIVER = Path(os.environ["WEFT_BUILD"]) / "tests" / "einsum" / "driver"
SEED = int(os.environ.get("WEFT_TEST_SEED", "1"))
TYPES = [
    "float32",
    "float64",
    "complex64",
    "complex128",
    "int32",
    "int64",
    "uint32",
    "uint64",
]


def random_array(draw, shape, dtype):
    values = np.random.default_rng(draw.getrandbits(64))
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        array = values.integers(limits.min, limits.max, shape, dtype)
    else:
        array = values.uniform(-1, 1, shape)
        if dtype.kind == "c":
            array = array + 1j * values.uniform(-1, 1, shape)
    return np.array(array, dtype, order=draw.choice("CF"))


def random_term(draw, extents, unnamed):
    """Its parts, and the shape of an array for it."""
    own = {
        letter: 1 if draw.random() < 0.1 else extent
        for letter, extent in extents.items()
    }
    parts = draw.choices(list(own), k=draw.randint(0, 4))
    shape = [own[letter] for letter in parts]
    if unnamed is not None and draw.random() < 0.7:
        place = draw.randint(0, len(parts))
        kept = unnamed[draw.randint(0, len(unnamed)) :]
        shape[place:place] = [1 if draw.random() < 0.2 else extent for extent in kept]
        parts.insert(place, "...")
    return parts, shape


def random_case(draw, count, largest):
    def extent():
        return 0 if draw.random() < 0.01 else draw.randint(1, largest)

    extents = {
        letter: extent()
        for letter in draw.sample(string.ascii_letters, draw.randint(1, 5))
    }
    unnamed = (
        [min(extent(), 3) for _ in range(draw.randint(0, 2))]
        if draw.random() < 0.4
        else None
    )
    terms = [random_term(draw, extents, unnamed) for _ in range(count)]
    parts = [part for term, _ in terms for part in [",", *term]][1:]
    if draw.random() < 0.7:
        letters = sorted(set(parts) & set(extents))
        output = draw.sample(letters, draw.randint(0, len(letters)))
        if unnamed is not None:
            output.insert(draw.randint(0, len(output)), "...")
        parts += ["->", *output]
    spec = "".join(part + " " * (draw.random() < 0.1) for part in parts)
    dtype = np.dtype(draw.choice(TYPES))
    return spec, [random_array(draw, shape, dtype) for _, shape in terms]


def damage(draw, spec, arrays):
    place = draw.randint(0, len(spec))
    inserted = draw.choice(["", ",", "->", "-", ">", ".", "...", " ", "q", "1", *spec])
    return spec[:place] + inserted + spec[place + draw.randint(0, 1) :], arrays


def weft_einsums(cases):
    """A result, or None, for each case."""
    request = io.BytesIO()
    for spec, arrays in cases:
        request.write(f"{len(arrays)}\n{spec}\n".encode())
        for array in arrays:
            file = io.BytesIO()
            np.save(file, array)
            request.write(b"%d\n%b" % (file.tell(), file.getvalue()))
    answers = io.BytesIO(subprocess.check_output([DRIVER], input=request.getvalue()))
    return [np.load(answers) if answers.readline() == b"ok\n" else None for _ in cases]


class AgainstNumPy(unittest.TestCase):
    def setUp(self):
        print(f"WEFT_TEST_SEED={SEED}")
        self.draw = random.Random(f"{SEED} {self.id()}")

    def assert_close(self, spec, arrays, result, name):
        wide = np.result_type(arrays[0], np.float64)
        exact = np.einsum(spec, *[array.astype(wide) for array in arrays])
        scale = np.einsum(spec, *[abs(array.astype(wide)) for array in arrays])
        tolerance = 100 * np.finfo(result.dtype).eps * scale
        self.assertTrue(np.all(abs(result - exact) <= tolerance), name)

    def compare(self, cases):
        """Returns how many cases both refuse."""
        refused = 0
        for (spec, arrays), result in zip(cases, weft_einsums(cases)):
            name = f"{spec!r} of {arrays[0].dtype} {[array.shape for array in arrays]}"
            try:
                expected = np.einsum(spec, *arrays)
            except ValueError:
                self.assertIsNone(result, name)
                refused += 1
                continue
            self.assertIsNotNone(result, name)
            self.assertEqual(
                (result.shape, result.dtype), (expected.shape, expected.dtype), name
            )
            if result.dtype.kind in "iu":
                self.assertTrue(np.array_equal(result, expected), name)
            else:
                self.assert_close(spec, arrays, result, name)
        return refused

    def cases(self, number, counts, largest):
        return [
            random_case(self.draw, self.draw.choice(counts), largest)
            for _ in range(number)
        ]

    def test_one_and_two_inputs(self):
        self.assertEqual(self.compare(self.cases(1500, [1, 2], 5)), 0)

    def test_networks(self):
        self.assertEqual(self.compare(self.cases(500, range(3, 17), 4)), 0)

    def test_larger_extents(self):
        self.assertEqual(self.compare(self.cases(150, [2, 3, 4], 20)), 0)

    def test_damaged_expressions(self):
        cases = [damage(self.draw, *case) for case in self.cases(2000, [1, 2, 3], 3)]
        self.assertTrue(500 < self.compare(cases) < 1800)


if __name__ == "__main__":
    unittest.main()
