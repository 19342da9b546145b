"""pyweft.einsum does what numpy.einsum does."""

import re
import tempfile
import unittest
import warnings
from unittest import mock

import numpy as np
import pyweft
from support import OTHER_TYPES, PRODUCT_TYPES, Case, Producer, peak_memory


def layout(array):
    return [step for step, n in zip(array.strides, array.shape) if n > 1 and array.size]


def outcome(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of imaginary parts that a cast drops
        try:
            return function(*arguments, **keywords)
        except TypeError:
            return TypeError


class Random(Case):
    def expression(self, types):
        """With diagonals, broadcasts, empty modes, "..." and implicit outputs."""
        letters = list("abcXYZ")
        extents = {letter: self.pick([1, 2, 2, 3, 3, 4, 5]) for letter in letters}
        if self.rng.random() < 0.05:
            extents["a"] = 0
        batch = self.pick([(), (), (2,), (3, 2)])
        terms, arrays = [], []
        for _ in range(self.pick([1, 2, 2, 2, 3, 4])):
            term = "".join(self.rng.choice(letters, self.rng.integers(4)))
            own = {x: 1 if self.rng.random() < 0.1 else extents[x] for x in letters}
            unnamed = batch[self.rng.integers(len(batch) + 1) :]
            terms.append(("..." if unnamed else "") + term)
            shape = [*unnamed, *(own[letter] for letter in term)]
            arrays.append(self.strided(shape, self.pick(types)))
        subscripts = ",".join(terms)
        if self.rng.random() < 0.8:
            used = [x for x in letters if x in subscripts and self.rng.random() < 0.6]
            subscripts += "->" + "".join(self.rng.permutation([*used, "..."]))
        return subscripts, arrays

    def test_values_and_layouts_are_numpys(self):
        types = [[dtype] for dtype in PRODUCT_TYPES] + [["f4", "c8"], ["f8", "c16"]]
        for case in self.rounds(2000):
            with case:
                subscripts, arrays = self.expression(self.pick(types))
                # For "A", NumPy looks at the diagonal, and pyweft at the operand.
                has_diagonal = re.search(r"(\w)\w*\1", subscripts)
                order = self.pick("KKKCFc" if has_diagonal else "KKKCFA")
                expected = np.einsum(subscripts, *arrays, order=order)
                actual = pyweft.einsum(subscripts, *arrays, order=order)
                self.assert_same(actual, expected)
                self.assertEqual(layout(actual), layout(expected), subscripts)

    def test_promotion_casting_and_out_are_numpys(self):
        types = [*PRODUCT_TYPES, ">f8", "?", "i1", "u2", "g"]
        for case in self.rounds(2000):
            with case:
                subscripts, arrays = self.expression(types)
                arrays = [np.array(abs(a.real), a.dtype) for a in arrays]
                keywords = {"casting": self.pick(["safe", "same_kind", "unsafe", "no"])}
                if self.rng.random() < 0.4:
                    keywords["dtype"] = self.pick(PRODUCT_TYPES)
                out = twin = None
                if self.rng.random() < 0.5:
                    shape = np.shape(np.einsum(subscripts, *arrays))
                    out = self.strided(shape, self.pick([*PRODUCT_TYPES, ">f8"]))
                    twin = out.copy()
                expected = outcome(np.einsum, subscripts, *arrays, out=twin, **keywords)
                actual = outcome(
                    pyweft.einsum, subscripts, *arrays, out=out, **keywords
                )
                if expected is TypeError:
                    self.assertIs(actual, TypeError)
                else:
                    self.assert_same(actual, expected)
                    self.assertTrue(out is None or actual is out)

    def test_every_path_gives_the_same_result(self):
        for case in self.rounds(300):
            with case:
                subscripts, arrays = self.expression(["f8", "i4"])
                path, count = ["einsum_path"], len(arrays)
                while count > 1:
                    size = self.rng.integers(1, min(count, 3) + 1)
                    path.append(tuple(self.rng.permutation(count)[:size]))
                    count -= size - 1
                expected = np.einsum(subscripts, *arrays)
                for optimize in path, True, "optimal", ("greedy", 10):
                    actual = pyweft.einsum(subscripts, *arrays, optimize=optimize)
                    self.assert_same(actual, expected)


class Arguments(Case):
    def test_a_path_is_followed(self):
        huge, tiny = np.array([1e200]), np.array([1e-200])
        for first, expected in ((0, 1), np.inf), ((1, 2), 1e200):
            path = ["einsum_path", first, (0, 1)]
            actual = pyweft.einsum("i,i,i", huge, huge, tiny, optimize=path)
            np.testing.assert_allclose(actual, expected)

    def test_sublists_bytes_lists_and_scalars(self):
        a, b = self.array((2, 3, 4)), self.array((4, 5))
        for arguments in [
            (a, [..., 30], b, [30, 1]),
            (a, (27, 2, np.int64(0)), b, (0, 51), (51, 2)),
            (a, [0, 1, 2], 3, [], []),
            (b"ijk,kl", a, b),
            ("i,i,", [1, 2], (3.0, 4.0), 2j),
        ]:
            self.assert_same(pyweft.einsum(*arguments), np.einsum(*arguments))

    def test_unicode_labels_and_types_that_weft_lacks(self):
        for dtype in PRODUCT_TYPES + OTHER_TYPES:
            a, b = self.array((2, 3), dtype), self.array((3, 4), dtype)
            self.assert_same(pyweft.einsum("ωβ,β字", a, b), np.einsum("ab,bc", a, b))
            self.assert_same(pyweft.einsum("ωβ", a), a.T)

    def test_more_operands_and_labels_than_numpy_takes(self):
        step = np.array([[1, 1], [1, 0]], "i8")
        subscripts = ",".join(chr(0x100 + i) + chr(0x101 + i) for i in range(80))
        expected = np.linalg.matrix_power(step, 80)
        self.assert_same(pyweft.einsum(subscripts, *[step] * 80), expected)

    def test_weft_computes_in_its_own_types(self):
        with mock.patch("numpy.einsum", side_effect=AssertionError):
            for dtype in [*PRODUCT_TYPES, ">f4", "q"]:
                a = np.ones(3, dtype)
                self.assertEqual(pyweft.einsum("i,i", a, a), 3)
                self.assertEqual(pyweft.einsum(a, [0], np.ones(3, "i1"), [0]), 3)

    def test_one_operand_without_a_sum_gives_a_view(self):
        a = np.zeros((3, 3))
        pyweft.einsum("ii->i", a)[:] = 1
        self.assert_same(a, np.eye(3))

    def test_unaligned_and_packed_operands_and_outputs(self):
        for fields in "u1,c16", "f8,c16":
            a, out = (np.zeros((4, 4), fields)["f1"] for _ in range(2))
            a[...] = self.array((4, 4), "c16")
            self.assertIs(pyweft.einsum("ij,jk", a, a, out=out), out)
            self.assert_same(out, a @ a)

    def test_out_may_be_an_input(self):
        a = self.array((40, 40))
        expected = a @ a
        self.assert_same(pyweft.einsum("ij,jk", a, a, out=a), expected)

    def test_operands_are_not_copied(self):
        a, v = self.array((500, 500)), self.array(500)
        with tempfile.NamedTemporaryFile(suffix=".npy") as file:
            np.save(file.name, a)
            mapped = np.load(file.name, mmap_mode="r")
            rows = np.broadcast_to(v.astype("f4"), a.shape)
            for given, plain in [
                (mapped, a),
                (Producer(a.T), a.T),
                (a[::-1, ::-1], a[::-1, ::-1]),
                (rows, rows),
            ]:
                self.assert_same(pyweft.einsum("ij,j", given, v), plain @ v)
                peak = peak_memory(lambda x=given: pyweft.einsum("ij,j", x, v))
                self.assertLess(peak, a.nbytes / 20)

    def test_a_real_operand_times_a_complex_one_is_not_promoted(self):
        a, v = self.array((500, 500)), self.array(500, "c16")
        for call in [
            lambda: pyweft.einsum("ij,j", a, v),
            lambda: pyweft.einsum("j,ij", v.astype("c8"), Producer(a)),
            lambda: pyweft.tensordot(a, v, 1),
            lambda: pyweft.contract("ij,j", a, v),
        ]:
            self.assert_same(call(), a @ v)
            self.assertLess(peak_memory(call), a.nbytes / 20)
        with self.assertRaisesRegex(ValueError, "mode 0 of out has extent 1"):
            pyweft.einsum("ij,j", a, v, out=v[:1])

    def test_arrays_with_their_own_einsum_get_the_call(self):
        class Special:
            def __array_function__(self, function, types, arguments, keywords):
                return function.__name__

        self.assertEqual(pyweft.einsum("i,i", Special(), np.ones(2)), "einsum")
        self.assertEqual(pyweft.tensordot(Special(), np.ones(2), 1), "tensordot")

    def test_faults_are_named_and_change_nothing(self):
        a, out = np.ones((2, 3)), np.full((2, 2), 7.0)
        frozen = np.broadcast_to(out, out.shape)
        huge = np.broadcast_to(1.0, 2**40)
        product = "ij,kj", a, a
        for kind, text, arguments, keywords in [
            (ValueError, "at least one operand", (), {}),
            (ValueError, "no operand", ("i",), {}),
            (ValueError, "mode 1 of A has extent 3", ("ij,jk", a, a), {"out": out}),
            (ValueError, "'%' is not a label", ("i%", a), {}),
            (ValueError, "null character", ("ij\0", a), {}),
            (ValueError, "label 52", (a, [0, 52]), {}),
            (ValueError, "too big", ("i,j", huge, huge), {}),
            (ValueError, "read-only", product, {"out": frozen}),
            (ValueError, "order 1", product, {"out": out[0]}),
            (ValueError, "extent 1", product, {"out": out[:1]}),
            (TypeError, "list", product, {"out": [0]}),
            (TypeError, "cast", ("ij,kj", a, a * 1j), {"out": out}),
            (ValueError, "order is 'W'", product, {"order": "W"}),
            (ValueError, "casting", product, {"casting": "any"}),
            (ValueError, "step", product, {"optimize": ["einsum_path", (0, 2)]}),
            (RuntimeError, "leaves 2", product, {"optimize": ["einsum_path"]}),
        ]:
            with self.subTest(text), self.assertRaisesRegex(kind, text):
                pyweft.einsum(*arguments, **keywords)
        self.assert_same(out, np.full((2, 2), 7.0))


if __name__ == "__main__":
    unittest.main()
