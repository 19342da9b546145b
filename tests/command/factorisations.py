"""weft svd, qr and tt, against NumPy."""

import os
import subprocess
import sys

import numpy as np
from harness import SKIPPED, WEFT, CommandTest, main

TYPES = ("float32", "float64", "complex64", "complex128")


def textbook_train(a, ranks):
    cores, rest = [], a.reshape(1, -1)
    for extent, rank in zip(a.shape, ranks, strict=False):
        u, s, v = np.linalg.svd(rest.reshape(len(rest) * extent, -1), False)
        cores.append(u[:, :rank].reshape(len(rest), extent, -1))
        rest = s[:rank, None] * v[:rank]
    return joined([*cores, rest[..., None]])


def joined(cores):
    product = cores[0]
    for core in cores[1:]:
        product = np.tensordot(product, core, 1)
    return product[0, ..., 0]


class Factorisations(CommandTest):
    def factorise(self, line, a):
        np.save("a.npy", a)
        folder = f"parts{len(os.listdir())}"
        printed = self.weft(f"{line} a.npy -o {folder}").decode()
        parts = {name[:-4]: np.load(f"{folder}/{name}") for name in os.listdir(folder)}
        return dict(row.split(": ") for row in printed.splitlines()), parts

    def test_parts_of_an_earlier_model_get_a_warning(self):
        np.save("a.npy", self.array((4, 3)))
        self.weft("svd a.npy --rows 0 -o parts")
        done = self.run_weft("qr a.npy --rows 0 -o parts")
        self.assertEqual(done.returncode, 0)
        for name in "usv":
            self.assertIn(f"parts/{name}.npy was there before", done.stderr.decode())

    def splits(self):
        """A tensor, its rows as an option, the tensor with those first, and that as a matrix."""
        for dtype in TYPES:
            for shape in ((6, 4), (3, 4, 5, 2), (2, 30, 3)):
                a = self.array(shape, dtype)
                rows = self.random.permutation(a.ndim)[
                    : self.random.integers(1, a.ndim)
                ]
                turned = np.moveaxis(a, rows, range(len(rows)))
                height = np.prod(turned.shape[: len(rows)])
                matrix = turned.reshape(height, -1, order="F")
                yield a, f"--rows {','.join(map(str, rows))}", turned, matrix

    def test_the_svd_has_numpys_values_and_truncates_by_them(self):
        for a, rows, turned, matrix in self.splits():
            values = np.linalg.svd(matrix, compute_uv=False)
            tails = np.append(np.cumsum(values[::-1] ** 2)[::-1], 0) / sum(values**2)
            for limit, rank in (
                ("", len(values)),
                (" --rank 2", 2),
                (" --tolerance 0.5", int(np.argmax(tails <= 0.25))),
            ):
                summary, parts = self.factorise(f"svd {rows}{limit}", a)
                self.assert_close(parts["s"], values[:rank])
                self.assertAlmostEqual(
                    float(summary["discarded weight"]), tails[rank], 5
                )
                u = parts["u"].reshape(-1, rank)
                self.assert_close(u.conj().T @ u, np.eye(rank, dtype=a.dtype))
                back = np.tensordot(parts["u"] * parts["s"], parts["v"], 1)
                error = np.linalg.norm(back - turned) / np.linalg.norm(a)
                self.assertAlmostEqual(float(error), float(tails[rank]) ** 0.5, 5)

    def test_qr_is_numpys_with_a_positive_diagonal(self):
        for a, rows, _, matrix in self.splits():
            q, r = np.linalg.qr(matrix)
            signs = np.sign(np.diagonal(r).real)
            parts = self.factorise(f"qr {rows}", a)[1]
            self.assert_close(parts["q"].reshape(q.shape, order="F"), q * signs)
            self.assert_close(
                parts["r"].reshape(r.shape, order="F"), r * signs[:, None]
            )

    def test_qr_finds_a_rank_that_its_first_columns_hide(self):
        for dtype in TYPES:
            a = self.array((20, 3), dtype) @ self.array((3, 12), dtype)
            a[:, :4] = 0
            summary, parts = self.factorise("qr --tolerance 1e-4", a)
            self.assertEqual(summary["rank"], "3")
            self.assert_close(parts["q"] @ parts["r"], a)

    def test_a_train_takes_the_textbook_steps(self):
        for dtype in TYPES:
            for shape, ranks in (
                ((7, 9), [3]),
                ((90, 5, 4), [4, 2]),
                ((3, 4, 30, 2, 5), [9, 5, 4, 3]),
            ):
                a = self.array(shape, dtype)
                summary, parts = self.factorise(
                    f"tt --ranks {','.join(map(str, ranks))}", a
                )
                cores = [parts[f"core{mode}"] for mode in range(a.ndim)]
                self.assertEqual(
                    summary["ranks"], ",".join(str(len(c)) for c in cores[1:])
                )
                expected = textbook_train(a.astype(complex), ranks)
                np.testing.assert_allclose(joined(cores), expected, atol=1e-4)
                error = np.linalg.norm(expected - a) / np.linalg.norm(a)
                self.assertAlmostEqual(float(summary["relative error"]), error, 5)

    def test_a_tolerance_finds_the_ranks_of_a_sine(self):
        a = np.sin(np.arange(2**12) / 99).reshape((2,) * 12)
        for line in (
            "tt --tolerance 1e-10",
            "tt --ranks 2",
            f"tt --ranks 1,{'2,' * 11}1",
        ):
            summary = self.factorise(line, a)[0]
            self.assertEqual(list(summary), ["ranks", "relative error", "compression"])
            self.assertEqual(summary["ranks"], ",".join("2" * 11))
            self.assertLess(float(summary["relative error"]), 1e-10)
        done = self.run_weft("tt a.npy --tolerance 1e-9 --dtype float32")
        self.assertIn(b"float32 cannot resolve a tolerance below", done.stderr)

    def test_nonsense_is_refused(self):
        np.save("a.npy", self.array((3, 4, 5)))
        for line, message, status in [
            ("svd a.npy -o out", "--rows must say", 1),
            (
                "svd a.npy --rows 0,3 -o out",
                "mode 3 is listed, but must be from 0 to 2",
                1,
            ),
            ("qr a.npy --rows 1,1 -o out", "twice", 1),
            ("qr a.npy --rows 0 --rank 0", "from 1", 2),
            ("tt a.npy", "--ranks or --tolerance", 2),
            ("tt a.npy --ranks 2,2,2 -o out", "each of the 2 bonds", 1),
            ("tt a.npy --tolerance 2", "below 1", 2),
        ]:
            self.refuses(line, message, status)


if __name__ == "__main__":
    probe = subprocess.run([WEFT, "svd", ""], capture_output=True, check=False)
    if b"liblapacke-dev" in probe.stderr:
        sys.exit(SKIPPED)
    main()
