"""tensordot, contract, ttv, ttm, transposition and plans, against NumPy."""

import copy
import sys
import unittest

import numpy as np
import pyweft
from support import OTHER_TYPES, PRODUCT_TYPES, Case, Producer

ALL_TYPES = PRODUCT_TYPES + OTHER_TYPES


class Products(Case):
    def shape(self, order):
        return [self.pick([0, *[1, 2, 3, 4] * 8]) for _ in range(order)]

    def test_tensordot(self):
        for case in self.rounds(500):
            with case:
                shape_a, shape_b = (self.shape(self.rng.integers(5)) for _ in range(2))
                pairs = self.rng.integers(min(len(shape_a), len(shape_b)) + 1)
                axes = [
                    list(
                        self.rng.permutation(len(shape))[:pairs]
                        - self.pick([0, len(shape)])
                    )
                    for shape in (shape_a, shape_b)
                ]
                for mode_a, mode_b in zip(*axes):
                    shape_b[mode_b] = shape_a[mode_a]
                a, b = (
                    self.strided(s, self.pick(ALL_TYPES)) for s in (shape_a, shape_b)
                )
                actual = pyweft.tensordot(a, b, axes)
                self.assert_same(actual, np.tensordot(a, b, axes))
                self.assertTrue(actual.flags.c_contiguous)

    def test_tensordot_takes_every_form_of_axes(self):
        a = self.array((3, 3, 3))
        self.assert_same(pyweft.tensordot(Producer(a), a.tolist()), np.tensordot(a, a))
        for axes in 0, 1, 3, np.int64(2), (0, -1), ((), ()), np.array([[0, 1], [2, 0]]):
            self.assert_same(pyweft.tensordot(a, a, axes), np.tensordot(a, a, axes))

    def test_contract_scales_adds_and_conjugates(self):
        types = ["i4", "i8", "f4", "f8", "c8", "c16", "i2", "G"]
        for case in self.rounds(500):
            with case:
                a = self.strided((2, 3, 4), self.pick(types))
                b = self.strided((4, 5, 2), self.pick(types))
                alpha = self.pick([1, 1.0, -3, 0.5, 2 - 1j, np.float32(2), 0])
                conja, conjb = self.rng.integers(2, size=2)
                factors = a.conj() if conja else a, b.conj() if conjb else b
                expected = alpha * np.einsum("bik,kjb->jbi", *factors)
                actual = pyweft.contract(
                    "bik,kjb->jbi", a, b, alpha, 0, None, conja, conjb
                )
                np.testing.assert_array_equal(actual, expected)
                self.assertTrue(actual.flags.c_contiguous)
                out, beta = (
                    self.strided((5, 2, 3), actual.dtype.str),
                    self.pick([0, 1, -2]),
                )
                expected = expected + beta * out
                actual = pyweft.contract(
                    "bik,kjb->jbi", a, b, alpha, beta, out, conja, conjb
                )
                self.assertIs(actual, out)
                np.testing.assert_array_equal(out, expected)

    def test_scalars_keep_the_precision_of_contract(self):
        for dtype, alpha, expected in [
            ("f4", 0.1, "f4"),
            ("f4", 1j, "c8"),
            ("i4", 2.0, "i4"),
            ("i4", 0.5, "f8"),
            ("u8", 2**63 + 1, "u8"),
        ]:
            one = np.ones(1, dtype)
            actual = pyweft.contract("i,i", one, one, alpha)
            self.assert_same(actual, np.array(alpha, expected))

    def test_a_beta_of_zero_does_not_read_out(self):
        a, out = np.ones(2), np.full(2, np.nan)
        self.assert_same(pyweft.contract("i,i->i", a, a, out=out), a)

    def test_ttv_and_ttm(self):
        for dtype in ALL_TYPES:
            a = self.strided((2, 3, 4), dtype)
            for mode in range(-3, 3):
                matrix = self.strided((5, a.shape[mode]), dtype)
                expected = np.tensordot(a, matrix, (mode, 1))
                self.assert_same(pyweft.ttv(a, matrix[0], mode), expected[..., 0])
                expected = np.moveaxis(expected, -1, mode)
                out = np.zeros_like(expected)
                self.assert_same(pyweft.ttm(a, matrix, mode), expected)
                self.assertIs(pyweft.ttm(a, matrix, mode, out=out), out)
                self.assert_same(out, expected)

    def test_transpose_is_a_view_and_ascontiguousarray_moves_it(self):
        for dtype in [*ALL_TYPES, ">f8", "U3"]:
            a = self.strided((40, 3, 50), dtype)
            view = pyweft.transpose(a, (2, 0, -2))
            self.assertTrue(np.shares_memory(view, a))
            moved = pyweft.ascontiguousarray(view)
            self.assert_same(moved, a.transpose(2, 0, 1))
            self.assertTrue(moved.flags.c_contiguous)
            self.assertIs(pyweft.ascontiguousarray(moved), moved)
        a = self.array((2, 3))
        self.assert_same(pyweft.transpose(Producer(a)), a.T)
        self.assert_same(
            pyweft.ascontiguousarray(Producer(a.T), "f4"), a.T.astype("f4")
        )
        self.assert_same(pyweft.ascontiguousarray(5), np.array([5]))

    def test_faults_are_named(self):
        a, v = np.ones((2, 3)), np.ones(1)
        for kind, text, call in [
            (ValueError, "mode 0 of B has extent 1", lambda: pyweft.tensordot(a, v, 1)),
            (IndexError, "no mode 2", lambda: pyweft.tensordot(a, a, (2, 0))),
            (ValueError, "pair up", lambda: pyweft.tensordot(a, a, ((0, 0), (0, 0)))),
            (ValueError, "mode 0 of B has extent 1", lambda: pyweft.ttv(a, v, 0)),
            (ValueError, "order 1", lambda: pyweft.ttm(a, v, 0)),
            (ValueError, "no mode -3", lambda: pyweft.ttm(a, a, -3)),
            (ValueError, "no out", lambda: pyweft.contract("i,i", v, v, beta=1)),
            (TypeError, "number", lambda: pyweft.contract("i,i", v, v, "2")),
            (TypeError, "complex", lambda: pyweft.contract("i,i->i", v, v, 1j, out=v)),
        ]:
            with self.subTest(text), self.assertRaisesRegex(kind, text):
                call()

    def test_calls_keep_no_reference(self):
        a, out = np.ones((3, 3)), np.ones((3, 3))
        before = sys.getrefcount(a), sys.getrefcount(out)
        pyweft.einsum("ij,jk", a, a, out=out)
        plan = pyweft.Plan("ij,jk", a, a, out=out)
        plan(a, a, out=out)
        self.assertRaises(ValueError, pyweft.einsum, "ij,jk", a[:2], a, out=out)
        self.assertEqual((sys.getrefcount(a), sys.getrefcount(out)), before)


class Plans(Case):
    def test_a_plan_runs_on_any_data_of_its_shapes(self):
        shapes = (6, 7), (7, 8), (8, 5)
        plan = pyweft.Plan("ij,jk,kl", *map(np.empty, shapes))
        for make in self.array, self.strided:
            for dtype in "f8", "f4":
                a, b, c = (make(shape, dtype) for shape in shapes)
                expected = (a @ b @ c).astype("f8")
                self.assert_same(plan(a, b, c), expected)
                out = make((6, 5))
                expected = 2 * expected - out
                self.assertIs(plan(a, b, c, out=out, alpha=np.int32(2), beta=-1), out)
                self.assert_same(out, expected)

    def test_measuring_keeps_the_bits(self):
        a = self.rng.random((90, 90))
        plan = pyweft.Plan("ij,jk", a, a)
        before = plan(a, a.copy())
        plan.measure(0.02)
        self.assert_same(plan(a, a.copy()), before)
        self.assert_same(pyweft.einsum("ij,jk", a, a.copy()), before)

    def test_a_plan_prints_its_steps_and_follows_the_threads(self):
        self.addCleanup(pyweft.set_num_threads, 0)
        a = np.ones((300, 300))
        pyweft.set_num_threads(1)
        plan = pyweft.Plan("ij,jk,kl", a, a, a)
        self.assertRegex(str(plan), "(?s)step 2.*kernel.*workspace")
        self.assertIn("'ij,jk,kl' for float64 of (300, 300)", repr(plan))
        pyweft.set_num_threads(3)
        plan(a, a, a)
        self.assertEqual(str(plan), str(pyweft.Plan("ij,jk,kl", a, a, a)))

    def test_faults_are_named(self):
        v = np.ones(3)
        plan = pyweft.Plan("i,i->i", v, v)
        for kind, text, call in [
            (ValueError, "for the shapes", lambda: plan(v[:2], v[:2])),
            (ValueError, "1 is given", lambda: plan(v)),
            (TypeError, "not complex128", lambda: plan(v, v * 1j)),
            (TypeError, "out is float32", lambda: plan(v, v, out=v.astype("f4"))),
            (TypeError, "alpha", lambda: plan(v, v, alpha=np.complex64(1j))),
            (ValueError, "no out", lambda: plan(v, v, beta=1)),
            (ValueError, "-1 seconds", lambda: plan.measure(-1)),
            (TypeError, "float16", lambda: pyweft.Plan("i", v.astype("f2"))),
            (TypeError, "copied", lambda: copy.deepcopy(plan)),
        ]:
            with self.subTest(text), self.assertRaisesRegex(kind, text):
                call()
        self.assert_same(plan(v, v), v)


if __name__ == "__main__":
    unittest.main()
