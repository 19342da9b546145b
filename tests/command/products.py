"""The command computes what NumPy computes, in a type that holds the result."""

from pathlib import Path

import numpy as np
from harness import FLOATS, INTEGERS, CommandTest, main, supports


def listed(modes):
    return ",".join(map(str, modes))


class Products(CommandTest):
    def operands(self, *shapes):
        """Saves a.npy, b.npy, ... in random types. Returns them in the type of their product."""
        arrays = [
            self.array(s, self.random.choice(INTEGERS + 2 * FLOATS), 100)
            for s in shapes
        ]
        for name, array in zip("abcde", arrays):
            np.save(name, array)
        integers = all(array.dtype.name in INTEGERS for array in arrays)
        floats = [
            a.dtype if a.dtype.name in FLOATS else np.promote_types(a.dtype, "f4")
            for a in arrays
        ]
        return [
            array.astype("int64" if integers else np.result_type(*floats))
            for array in arrays
        ]

    def test_ttt(self):
        for trial in range(40):
            shapes = [
                list(self.shape(self.random.integers(5), trial % 8 > 0)) for _ in "ab"
            ]
            pairs = self.random.integers(min(map(len, shapes)) + 1)
            left, right = (
                self.random.permutation(len(shape))[:pairs] for shape in shapes
            )
            for mode_a, mode_b in zip(left, right):
                shapes[1][mode_b] = shapes[0][mode_a]
            a, b = self.operands(*shapes)
            line = f"ttt a.npy b.npy --modes-a={listed(left)} --modes-b={listed(right)}"
            self.assert_close(self.result(line), np.tensordot(a, b, (left, right)))

    def test_einsum(self):
        for spec, *shapes in [
            ("ij,jk->ik", (3, 4), (4, 5)),
            ("ii", (4, 4)),
            ("->", ()),
            ("ba,Bb", (2, 3), (4, 2)),
            ("...ij,...jk->...ik", (2, 1, 3, 4), (5, 4, 2)),
            ("ij,ij->j", (1, 3), (4, 3)),
            ("ijk,ia,jb,kc->cab", (3, 4, 5), (3, 2), (4, 3), (5, 2)),
            ("ab,bc,cd,da->", (2, 3), (3, 4), (4, 5), (5, 2)),
        ]:
            arrays = self.operands(*shapes)
            files = " ".join(f"{name}.npy" for name in "abcd"[: len(shapes)])
            self.assert_close(
                self.result(f"einsum {spec} {files}"), np.einsum(spec, *arrays)
            )
            self.assertIn(b"solver", self.weft(f"einsum {spec} {files} --explain"))
        self.refuses("einsum ab,b$ a.npy b.npy", "$")

    def test_einsum_with_more_labels_than_letters(self):
        """A chain of 700 matrices, labelled as opt_einsum does past the 52nd."""
        labels = [*"abcXYZ", *map(chr, range(192, 192 + 695))]
        np.save("a.npy", np.array([[1, 1], [0, 1]], "int8"))
        terms = ",".join(labels[i] + labels[i + 1] for i in range(700))
        expected = np.array([[1, 700], [0, 1]], "float64")
        files = 700 * " a.npy" + " --dtype float64"
        self.assert_same(self.result(f"einsum {terms}{files}"), expected)
        self.assert_same(
            self.result(f"einsum {terms}->{labels[-1]}a{files}"), expected.T
        )
        plan = self.weft("einsum αβ,β𝑖,𝑖€ a.npy a.npy a.npy --explain").decode()
        self.assertIn("[€𝑖]", plan)
        self.refuses("einsum αβ,β$ a.npy a.npy", "\n  αβ,β$\n      ^\n")

    def test_ttv(self):
        for trial in range(9):
            shape, mode = self.shape(3), trial % 3
            a, b = self.operands(
                shape, [(shape[mode],), (shape[mode], 1), (1, shape[mode])][trial // 3]
            )
            expected = np.tensordot(a, b.ravel(), (mode, 0))
            self.assert_close(self.result(f"ttv a.npy b.npy --mode {mode}"), expected)

    def test_ttm(self):
        for trial in range(6):
            shape, mode, flipped = self.shape(3), trial % 3, trial // 3
            a, b = self.operands(
                shape, (shape[mode], 4) if flipped else (4, shape[mode])
            )
            expected = np.moveaxis(np.tensordot(a, b, (mode, 1 - flipped)), -1, mode)
            line = f"ttm a.npy b.npy -m{mode}" + " --transpose" * flipped
            self.assert_close(self.result(line), expected)

    def test_a_table_of_one_row_is_a_matrix_to_ttm(self):
        np.save("a.npy", np.ones((2, 3)))
        Path("b.csv").write_text("1,2,3\n")
        self.assert_same(self.result("ttm a.npy b.csv --mode 1"), np.full((2, 1), 6.0))

    def test_transpose(self):
        for order in range(5):
            a, modes = (
                self.array(self.shape(order), INTEGERS[order]),
                self.random.permutation(order),
            )
            np.save("a.npy", a)
            self.assert_same(
                self.result(f"transpose a.npy --modes={listed(modes)}"),
                a.transpose(modes),
            )
            self.assert_same(self.result("transpose a.npy"), a.T)

    def test_hopm(self):
        v = np.array([3, 4])
        np.save("a.npy", np.einsum("i,j,k", v, v, v))
        blocks = [
            block.split()
            for block in self.weft("hopm a.npy --format txt").decode().split("# ")
        ]
        fit = {block[0]: np.array(block[1:], float) for block in blocks[1:]}
        if supports(".npz"):
            self.weft("hopm a.npy -o fit.npz")
            with np.load("fit.npz") as saved:
                self.assertEqual(saved.files, list(fit))
                self.assert_same(saved["u2"], fit["u2"])
        np.testing.assert_allclose(fit["lambda"], 125)
        np.testing.assert_allclose(
            125 * np.einsum("i,j,k", fit["u0"], fit["u1"], fit["u2"]), np.load("a.npy")
        )
        self.refuses("hopm a.npy -o fit.npy", "several results", 2)

    def test_the_bits_do_not_depend_on_the_threads(self):
        np.save("a.npy", self.array((200, 30, 40)))
        results = {
            self.weft(f"ttt a.npy a.npy --modes 1,2 --format npy -t {n}")
            for n in (1, 2, 3)
        }
        self.assertEqual(len(results), 1)

    def test_explain_computes_nothing(self):
        np.save("a.npy", np.ones((3, 4, 5)))
        np.save("b.npy", np.ones((2, 4)))
        np.save("v.npy", np.ones((1, 4)))
        for line in (
            "ttt a.npy b.npy --modes 1",
            "ttm a.npy b.npy -m 1",
            "ttv a.npy v.npy -m 1",
        ):
            self.assertIn(b"solver", self.weft(line + " --explain -o c.npy"))
        self.assertFalse(Path("c.npy").exists())

    def test_bad_modes_name_the_files(self):
        np.save("a.npy", np.ones((3, 4)))
        np.save("b.npy", np.ones((1, 4)))
        self.refuses(
            "ttt a.npy b.npy --modes 0",
            "mode 0 of a.npy has extent 3, but mode 0 of b.npy",
        )
        self.refuses("ttt a.npy b.npy --modes 2", "a.npy has no mode 2")
        self.refuses("ttt a.npy b.npy --modes 1,1", "mode 1 of a.npy is listed twice")
        self.refuses("ttv b.npy a.npy --mode 1", "a.npy is no vector")
        self.refuses("transpose a.npy --modes 1", "a.npy has 2")
        self.refuses("transpose a.npy --modes 1,1", "transpose: ")


class Types(CommandTest):
    def test_small_integers_do_not_wrap(self):
        np.save("a.npy", np.full(70000, 65535, "uint16"))
        self.assert_same(
            self.result("ttt a.npy a.npy --modes 0"), np.array(70000 * 65535**2)
        )

    def test_integers_are_refused_exactly_when_they_may_not_fit(self):
        np.save("b.npy", np.ones(7, "int8"))
        np.save("a.npy", np.full(7, (2**63 - 1) // 7, "uint64"))
        self.assert_same(self.result("ttv a.npy b.npy -m 0"), np.array(2**63 - 1))
        np.save("a.npy", np.full(7, -((2**63 - 1) // 7) - 1))
        self.refuses(
            "ttv a.npy b.npy -m 0 -o c.npy", "does not fit int64: pass --dtype float64"
        )
        self.assert_close(
            self.result("ttv a.npy b.npy -m 0 --dtype float64"), np.array(-(2.0**63))
        )

    def test_einsum_counts_the_terms_of_one_element(self):
        np.save("a.npy", np.full((1, 8), 2**60))
        np.save("b.npy", np.ones((7, 8), "int8"))
        self.assert_same(
            self.result("einsum ij,ij->j a.npy b.npy"), np.full(8, 7 * 2**60)
        )
        self.assert_same(
            self.result("einsum i...,i... a.npy b.npy"), np.full(8, 7 * 2**60)
        )
        self.refuses("einsum ij,kj a.npy b.npy", "does not fit int64")
        self.refuses("einsum ij->i a.npy", "does not fit int64")
        self.assert_same(
            self.result("einsum αβ,αβ->β a.npy b.npy"), np.full(8, 7 * 2**60)
        )
        for spec in ("αβ,γβ", "...β,γβ->γ...", "α...β,αβ->α..."):
            self.refuses(f"einsum {spec} a.npy b.npy", "does not fit int64")

    def test_a_chosen_integer_type_wraps_with_a_warning(self):
        np.save("a.npy", np.array([50000]))
        done = self.run_weft("ttt a.npy a.npy --dtype int32 -o c.npy")
        self.assertIn(
            b"warning: the result could reach 2.5e+09, and wraps", done.stderr
        )
        self.assert_same(np.load("c.npy"), np.array([[50000**2 - 2**32]], "int32"))

    def test_a_conversion_changes_no_value(self):
        for value, dtype in [
            (1.5, "int64"),
            (np.nan, "int32"),
            (2.0**63, "int64"),
            (-1, "uint64"),
            (300, "uint8"),
            (2, "bool"),
            (1e39, "complex64"),
            (1j, "float64"),
        ]:
            np.save("a.npy", np.array([0, value]))
            self.refuses(
                f"convert a.npy b.npy --dtype {dtype}", f"does not fit {dtype}"
            )
        np.save("a.npy", np.array([[-128.0, 3], [4, 127]]))
        self.assert_same(
            self.loaded("a.npy --dtype int8"), np.load("a.npy").astype("int8")
        )


main()
