"""The operations around a contraction agree with NumPy, on random types, shapes and strides."""

import unittest

import numpy as np
from driving import (
    ARGUMENT,
    COMPLEXES,
    FLOATING,
    OK,
    REALS,
    SHAPE,
    TYPE,
    TYPES,
    UNSUPPORTED,
    Case,
)

SPECIAL = (np.nan, np.inf, -np.inf, -0.0, 0.0)
OPAQUE = [np.dtype(f"V{size}") for size in (1, 3, 8, 12)]
SUM, MEAN, VARIANCE, NORM, MINIMUM, MAXIMUM, ARGMIN, ARGMAX = range(8)
FUNCTIONS = [np.sqrt, np.exp, np.log, np.sin, np.cos, np.tanh]
POW, CLIP = 6, 7
UNIFORM, NORMAL = 0, 1


def floating(dtype):
    return dtype if dtype.kind in "fc" else np.dtype("f8")


def precise(array):
    return array.astype(np.clongdouble if array.dtype.kind == "c" else np.longdouble)


class Reductions(Case):
    def fibers(self, a):
        """Random modes, and `a` with those joined into its last, in index order."""
        modes = [
            int(mode)
            for mode in self.rng.permutation(a.ndim)[: self.between(0, a.ndim)]
        ]
        free = [mode for mode in range(a.ndim) if mode not in modes]
        shape = [a.shape[mode] for mode in free] + [
            int(np.prod([a.shape[m] for m in modes]))
        ]
        return modes, a.transpose(free + sorted(modes, reverse=True)).reshape(shape)

    def operand(self, types):
        shape = self.shape()
        if self.between(0, 9) == 0:
            few = [self.pick([1, extent]) for extent in shape]
            return np.broadcast_to(self.numbers(self.pick(types), few), shape)
        return self.numbers(self.pick(types), shape, SPECIAL)

    def check_along(self, kind, a, modes, expected, error=0):
        if self.between(0, 1):
            expected = np.expand_dims(expected, modes)
            error = np.expand_dims(error, modes) if np.ndim(error) else error
        self.check("reduce", [a], expected, [kind, len(modes), *modes], error=error)

    def test_sums(self):
        for _ in self.rounds(1200):
            a, kind = self.operand(TYPES + FLOATING * 2), self.between(SUM, NORM)
            if a.dtype == "f8" and self.between(0, 3) == 0:
                a = a * 2.0 ** self.pick([-700, 700]) if kind == NORM else a + 1e9
            modes, fibers = self.fibers(a)
            if kind == SUM and a.dtype.kind in "biu":
                self.check_along(kind, a, modes, fibers.sum(-1))
                continue
            function = [np.sum, np.mean, np.var, np.linalg.norm][kind]
            dtype = function(np.ones(1, floating(a.dtype))).dtype
            if kind == NORM:
                expected = np.sqrt(
                    (precise(fibers.real) ** 2 + precise(fibers.imag) ** 2).sum(-1)
                )
            elif kind == VARIANCE:
                # Otherwise a rounded mean gives equal elements a variance.
                expected = np.var(precise(fibers) - precise(fibers[..., :1]), axis=-1)
            else:
                expected = function(precise(fibers), axis=-1)
            size = function(abs(precise(fibers)), axis=-1) if kind <= MEAN else expected
            error = size * (np.finfo(dtype).eps + 2e-14)
            self.check_along(kind, a, modes, np.asarray(expected).astype(dtype), error)

    def test_extremes(self):
        for _ in self.rounds(1200):
            a, kind = self.operand(TYPES + REALS * 3), self.between(MINIMUM, ARGMAX)
            modes, fibers = self.fibers(a)
            if a.dtype.kind == "c" or fibers.shape[-1] == 0:
                output = np.zeros(fibers.shape[:-1], a.dtype if kind < ARGMIN else "i8")
                status = TYPE if a.dtype.kind == "c" else SHAPE
                self.call(
                    "reduce", [a], output, [kind, len(modes), *modes], status=status
                )
                continue
            function = [np.min, np.max, np.argmin, np.argmax][kind - MINIMUM]
            self.check_along(kind, a, modes, function(fibers, axis=-1))


class Functions(Case):
    def test_elementary_functions(self):
        for _ in self.rounds(300):
            a = self.numbers(
                self.pick(TYPES + REALS * 6), self.shape(size=2000), SPECIAL
            )
            if a.dtype.kind == "f":
                a = a * a.dtype.type(self.pick([1, 1, 50, 1e10, 1e-40]))
            number, dtype = self.between(0, 5), floating(a.dtype)
            expected = FUNCTIONS[number](precise(a.astype(dtype))).astype(dtype)
            error = 5 * np.spacing(abs(expected))
            self.check("apply", [a], expected, [number], error=error)

    def test_a_result_does_not_depend_on_its_place(self):
        for _ in self.rounds(100):
            a = self.numbers(
                self.pick(REALS), (self.between(2, 300),), SPECIAL + (1e30, 1e-42)
            )
            number, order = self.between(0, POW), self.rng.permutation(a.size)[1:]
            arguments = [number, number == POW], [1.7]
            whole = self.call("apply", [a], a.copy(), *arguments)
            moved = self.call("apply", [a[order]], a[order], *arguments)
            self.assertEqual(moved.tobytes(), whole[order].tobytes(), self.what)

    def test_powers(self):
        for _ in self.rounds(300):
            dtype = self.pick(TYPES[1:] + FLOATING * 2)
            a = self.numbers(
                dtype, self.shape(size=2000), SPECIAL if dtype.kind == "f" else ()
            )
            if dtype.kind in "iu":
                power = self.pick([0, 1, 2, 3, 7, 100])
                self.check("apply", [a], a ** dtype.type(power), [POW, 1], [power])
                if dtype.kind == "i":
                    self.call("apply", [a], a.copy(), [POW, 1], [-1], status=ARGUMENT)
                continue
            powers = [0, 1, 2, -1, 0.5, 3, -2, 1.75, -0.25]
            power = self.pick(
                powers + ([1 + 2j, 11] if dtype.kind == "c" else [np.inf, np.nan])
            )
            expected = (
                np.sqrt(precise(a)) if power == 0.5 else np.power(precise(a), power)
            )
            # NumPy 1.24 has NaN for that power of 0, and later releases have 0.
            expected = np.where((a == 0) & (power == 1 + 2j), 0, expected).astype(dtype)
            error = (40 if dtype.kind == "c" else 5) * np.spacing(abs(expected))
            self.check("apply", [a], expected, [POW, 1], [power], error)

    def test_clip(self):
        for _ in self.rounds(200):
            a = self.numbers(
                self.pick(TYPES[:-2] + REALS), self.shape(size=2000), SPECIAL
            )
            choices = {"b": [0, 1], "u": [0, 1, 3, 100], "i": [-100, -1, 0, 3]}
            bounds = [
                self.pick(choices.get(a.dtype.kind, [-1, 0.5, 2, *SPECIAL]))
                for _ in "ab"
            ]
            low, high = np.array(bounds).astype(a.dtype)
            self.check(
                "apply", [a], np.minimum(np.maximum(a, low), high), [CLIP, 2], bounds
            )

    def test_where(self):
        for _ in self.rounds(300):
            shape, dtype = self.shape(), self.pick(TYPES + OPAQUE)
            inputs = [
                np.broadcast_to(
                    self.numbers(kind, self.repeated(shape), SPECIAL), shape
                )
                for kind in (TYPES[0], dtype, dtype)
            ]
            self.check("where", inputs, np.where(*inputs))

    def test_adding_a_broadcast_operand(self):
        for _ in self.rounds(200):
            shape, dtype = self.shape(), self.pick(TYPES[1:])
            b = np.broadcast_to(self.numbers(dtype, self.repeated(shape)), shape)
            a = self.numbers(dtype, shape)
            self.check("add", self.pick([[a, b], [b, a]]), a + b)

    def repeated(self, shape):
        return [self.pick([1, extent, extent, extent]) for extent in shape]

    def test_allclose(self):
        answers = set()
        for _ in self.rounds(400):
            a = self.numbers(
                self.pick(TYPES + FLOATING * 2), self.shape(size=2000), SPECIAL
            )
            b = a.copy()
            if a.size:
                others = self.numbers(a.dtype, (1,), SPECIAL)
                b.flat[self.between(0, a.size - 1)] = others[0]
            relative, absolute = self.pick([0, 0.37, 1.1]), self.pick([0, 0.73, 2.3])
            wide = "c16" if a.dtype.kind == "c" else "f8"
            # NumPy 1.24 does not find a complex infinity close to itself.
            close = np.isclose(a.astype(wide), b.astype(wide), relative, absolute) | (
                a == b
            )
            expected = bool(close.all())
            self.check("allclose", [a, b], expected, scalars=[relative, absolute])
            answers.add(expected)
        self.assertEqual(answers, {False, True})


def philox(counter, key):
    """Philox4x32-10 on words that are held in uint64."""
    (a, b, c, d), low, half = counter, np.uint64(0xFFFFFFFF), np.uint64(32)
    for turn in range(10):
        keys = (
            np.array([key[0] + turn * 0x9E3779B9, key[1] + turn * 0xBB67AE85], "u8")
            & low
        )
        p, q = a * np.uint64(0xD2511F53), c * np.uint64(0xCD9E8D57)
        a, b, c, d = (
            (q >> half) ^ b ^ keys[0],
            q & low,
            (p >> half) ^ d ^ keys[1],
            p & low,
        )
    return a, b, c, d


class Random(Case):
    def test_the_oracle_gives_the_answer_that_its_authors_publish(self):
        counter = np.array([0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344], "u8")
        words = philox(counter, [0xA4093822, 0x299F31D0])
        self.assertEqual(words, (0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1))

    def test_an_element_follows_from_its_position(self):
        for _ in self.rounds(150):
            shape, dtype, normal = (
                self.shape(size=5000),
                self.pick(FLOATING),
                self.between(0, 1),
            )
            seed = self.between(0, 2**62) * self.pick([1, -1])
            positions = np.arange(np.prod(shape), dtype="u8")
            zeros = np.zeros_like(positions)
            words = philox(
                [positions, zeros, zeros, zeros], [seed % 2**32, (seed >> 32) % 2**32]
            )
            bits = 24 if np.finfo(dtype).bits == 32 and not normal else 52
            u, v = ((words[i] << 32 | words[i + 1]) >> 64 - bits for i in (0, 2))
            pairs = (u + 1j * v) / 2**bits
            if normal:
                pairs = np.sqrt(-2 * np.log(1 - pairs.real)) * np.exp(
                    2j * np.pi * pairs.imag
                )
            expected = (pairs if dtype.kind == "c" else pairs.real).astype(dtype)
            error = normal * (1e-14 + 8 * np.finfo(dtype).eps)
            self.check(
                "random",
                [],
                expected.reshape(shape, order="F"),
                [normal, seed],
                (),
                error,
            )

    def test_the_distributions_are_those_of_numpy(self):
        """By the two-sample test of Kolmogorov and Smirnov, at a level of 1e-9."""
        size = 100000
        for kind, draw in (
            (UNIFORM, self.rng.random),
            (NORMAL, self.rng.standard_normal),
        ):
            drawn = self.call(
                "random", [], np.zeros(size, "c16"), [kind, self.between(0, 99)]
            )
            theirs = np.sort(draw(size))
            for ours in np.sort(drawn.real), np.sort(drawn.imag):
                distance = (
                    abs(np.searchsorted(theirs, ours) - np.arange(size)).max() / size
                )
                self.assertLess(distance, np.sqrt(np.log(2e9) / size))
            neighbours = np.corrcoef([drawn.real[1:], drawn.imag[1:], drawn.real[:-1]])
            self.assertLess(abs(neighbours - np.eye(3)).max(), 6 / np.sqrt(size))


class Shapes(Case):
    def test_concatenate(self):
        for _ in self.rounds(200):
            shape, dtype = list(self.shape(1, 300)), self.pick(TYPES + OPAQUE)
            mode, inputs = self.between(0, len(shape) - 1), []
            for _ in range(self.between(1, 6)):
                shape[mode] = self.between(0, 20)
                inputs.append(self.numbers(dtype, shape))
            self.check("concatenate", inputs, np.concatenate(inputs, mode), [mode])

    def test_diagonal(self):
        for _ in self.rounds(200):
            a = self.numbers(self.pick(TYPES + OPAQUE), self.shape(2, 2000))
            first, second = self.rng.permutation(a.ndim)[:2]
            shift = self.between(-5, 5)
            self.check(
                "diagonal",
                [a],
                a.diagonal(shift, first, second),
                [first, second, shift],
            )

    def test_broadcast(self):
        for _ in self.rounds(200):
            shape = self.shape(size=2000)
            few = [self.pick([1, 1, 2, extent, extent]) for extent in shape]
            a = self.numbers(
                self.pick(TYPES + OPAQUE), few[self.between(0, len(few)) :]
            )
            try:
                expected = np.broadcast_to(a, shape)
            except ValueError:
                self.call("broadcast", [a], np.zeros(shape, a.dtype), status=SHAPE)
            else:
                self.check("broadcast", [a], expected)

    def test_a_reshaped_view_exists_where_numpy_has_one(self):
        def extents():
            made = [1] * self.between(1, 4)
            for factor in factors:
                made[self.between(0, len(made) - 1)] *= factor
            return made

        statuses = set()
        for _ in self.rounds(400):
            factors = [self.pick([2, 2, 3]) for _ in range(self.between(0, 4))]
            a, shape = self.numbers(self.pick(TYPES), extents()), extents()
            result = self.call("reshaped", [a], np.zeros(shape, a.dtype), status=None)
            is_view = np.shares_memory(
                self.placed, self.placed.reshape(shape, order="F")
            )
            self.assertEqual(self.status, OK if is_view else UNSUPPORTED, self.what)
            if is_view:
                self.assert_near(result, a.reshape(shape, order="F"))
            statuses.add(self.status)
        self.assertEqual(statuses, {OK, UNSUPPORTED})


class Products(Case):
    """Small whole numbers keep every result exact."""

    def start(self):
        precision = self.between(0, 1)
        mixed = [REALS[precision], COMPLEXES[precision]]
        self.types = self.pick([mixed, mixed, mixed, mixed[:1], [TYPES[3 + precision]]])
        return [
            self.between(self.between(0, 9) > 0, 12) for _ in range(self.between(1, 3))
        ]

    def whole(self, shape, dtype=None):
        dtype = self.pick(self.types) if dtype is None else dtype
        real, imaginary = self.rng.integers(-3, 4, (2, *shape))
        return np.asarray(real + 1j * imaginary if dtype.kind == "c" else real).astype(
            dtype
        )

    def check_scaled(self, operation, inputs, product, numbers):
        c = self.whole(product.shape, product.dtype)
        factors = [0, 1, -2] + ([1j, 2 - 3j] if c.dtype.kind == "c" else [])
        alpha, beta = self.pick(factors), self.pick(factors)
        expected = np.asarray(alpha * product + beta * c)
        if beta == 0 and c.dtype.kind != "i":
            c[...] = np.nan
        self.assert_near(
            self.call(operation, inputs, c, numbers, [alpha, beta]), expected
        )

    def test_alpha_and_beta(self):
        for _ in self.rounds(200):
            a = self.whole(self.start())
            mode = self.between(0, a.ndim - 1)
            vector, matrix = self.whole([a.shape[mode]]), self.whole([5, a.shape[mode]])
            product = np.tensordot(a, vector, (mode, 0))
            if product.ndim <= 1:
                product = product.reshape(
                    self.pick([product.shape, (product.size, 1), (1, product.size)])
                )
            self.check_scaled("ttv", [a, vector], product, [mode])
            product = np.moveaxis(np.tensordot(a, matrix, (mode, 1)), -1, mode)
            self.check_scaled("ttm", [a, matrix], product, [mode])
            modes = list(self.rng.permutation(a.ndim)[: self.between(0, a.ndim)])
            b = self.whole([3, *[a.shape[mode] for mode in modes]])
            others = list(range(1, b.ndim))
            product = np.tensordot(a, b, (modes, others))
            self.check_scaled("ttt", [a, b], product, [len(modes), *modes, *others])

    def test_real_with_complex(self):
        for _ in self.rounds(150):
            a = self.whole(self.start())
            b, small = self.whole(a.shape), self.whole([2] * a.ndim)
            self.check("hadamard", [a, b], a * b)
            self.check("kronecker", [a, small], np.kron(a, small))
            matrices, product = [self.whole([4, extent]) for extent in a.shape], a
            for matrix in matrices:
                product = np.tensordot(product, matrix, (0, 1))
            self.check("times_matrices", [a, *matrices], product)
            if a.ndim == 3:
                factors = [matrix.T for matrix in matrices[1:]]
                self.check(
                    "mttkrp",
                    [a, *factors],
                    np.einsum("ijk,jr,kr->ir", a, *factors),
                    [0],
                )


if __name__ == "__main__":
    unittest.main()
