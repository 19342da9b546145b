"""weft tucker and weft cp, against textbook versions in NumPy."""

import os
import subprocess
import sys
import unittest

import numpy as np
from harness import SKIPPED, WEFT, CommandTest, limit_file_size, main, supports


def unfold(tensor, mode):
    return np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], -1)


def leading(tensor, mode, rank):
    return np.linalg.svd(unfold(tensor, mode), full_matrices=False)[0][:, :rank]


def times(tensor, matrices):
    for mode, matrix in matrices.items():
        tensor = np.moveaxis(np.tensordot(matrix, tensor, (1, mode)), 0, mode)
    return tensor


def khatri_rao(matrices):
    product = matrices[0]
    for matrix in matrices[1:]:
        product = (product[:, None] * matrix).reshape(-1, matrix.shape[1])
    return product


def textbook_tucker(a, ranks, sweeps):
    factors, core = {}, a
    for mode in sorted(range(a.ndim), key=lambda mode: ranks[mode] / a.shape[mode]):
        factors[mode] = leading(core, mode, ranks[mode])
        core = times(core, {mode: factors[mode].conj().T})
    for mode in list(range(a.ndim)) * sweeps:
        others = {
            other: factor.conj().T for other, factor in factors.items() if other != mode
        }
        factors[mode] = leading(times(a, others), mode, ranks[mode])
    return times(
        a, {mode: factor @ factor.conj().T for mode, factor in factors.items()}
    )


def textbook_cp(a, rank, sweeps):
    factors = [leading(a, mode, rank) for mode in range(a.ndim)]
    for mode in list(range(a.ndim)) * sweeps:
        others = khatri_rao(factors[:mode] + factors[mode + 1 :])
        factors[mode] = np.linalg.lstsq(others, unfold(a, mode).T, rcond=None)[0].T
    return khatri_rao(factors).sum(1).reshape(a.shape)


class Decompositions(CommandTest):
    def fit(self, line, a):
        """The summary, and the tensor that the files stand for. They must agree."""
        np.save("a.npy", a)
        printed = self.weft(f"{line} a.npy -o deep/model").decode()
        summary = dict(row.split(": ") for row in printed.splitlines())
        factors = [np.load(f"deep/model/factor{mode}.npy") for mode in range(a.ndim)]
        middle = np.load(
            f"deep/model/{'weights' if line.startswith('cp') else 'core'}.npy"
        )
        if line.startswith("cp"):
            model = (khatri_rao(factors) @ middle).reshape(a.shape)
        else:
            model = times(middle, dict(enumerate(factors)))
        self.assertEqual(len(os.listdir("deep/model")), a.ndim + 1)
        self.assertEqual(model.dtype, a.dtype if a.dtype.kind in "fc" else np.float64)
        error = np.linalg.norm(model - a) / np.linalg.norm(a)
        self.assertAlmostEqual(float(summary["relative error"]), error, delta=1e-5)
        numbers = middle.size + sum(factor.size for factor in factors)
        self.assertAlmostEqual(
            float(summary["compression"].split()[0]), a.size / numbers, delta=0.01
        )
        return summary, model

    SHAPES = (
        (12, 9),
        (9, 8, 7),
        (200, 4, 5),
        (150, 20, 30),
        (5, 6, 4, 7),
        (3, 4, 5, 3, 4),
    )

    def test_tucker_takes_the_textbook_steps(self):
        for shape in self.SHAPES:
            a, ranks = self.array(shape), [2, 2, 3, 2, 3][: len(shape)]
            listed = ",".join(map(str, ranks))
            summary, model = self.fit(f"tucker --ranks {listed} --sweeps 4", a)
            self.assertEqual((summary["ranks"], summary["sweeps"]), (listed, "4"))
            np.testing.assert_allclose(model, textbook_tucker(a, ranks, 4), atol=1e-8)

    def test_so_it_does_for_complex_data_and_where_it_iterates(self):
        """Sides that are short, tall, iterated on a Gram matrix, and too long for one."""
        for shape in ((9, 8, 7), (200, 4, 5), (70, 60, 12), (400, 390, 2)):
            for dtype in ("float64", "complex128", "complex64"):
                bases = {m: self.array((n, 2), dtype) for m, n in enumerate(shape)}
                a = (
                    times(self.array((2, 2, 2), dtype), bases)
                    + self.array(shape, dtype) / 9
                )
                model = self.fit("tucker --ranks 2,2,2 --sweeps 1", a)[1]
                expected = textbook_tucker(a.astype(complex), (2, 2, 2), 1)
                limit = 1e-3 if dtype == "complex64" else 1e-7
                np.testing.assert_allclose(model, expected, atol=limit)
                first = np.load("deep/model/factor0.npy")[:, 0]
                self.assertEqual(first[np.argmax(abs(first))], abs(first).max())

    def test_a_flat_spectrum_is_iterated_to_the_end(self):
        a = self.array((110, 100, 30))
        model = self.fit("tucker --ranks 12,12,12 --sweeps 2", a)[1]
        np.testing.assert_allclose(model, textbook_tucker(a, (12,) * 3, 2), atol=1e-7)

    def test_gaps_are_marked_by_nan_or_by_a_mask_of_any_type(self):
        factors = [self.random.random((extent, 2)) for extent in (12, 11, 10)]
        whole = khatri_rao(factors).sum(1).reshape(12, 11, 10)
        seen = self.random.random(whole.shape) < 0.6
        np.save("nan.npy", np.where(seen, whole, np.nan))
        np.save("junk.npy", np.where(seen, whole, -99))
        np.save("bool.npy", seen)
        np.save("float.npy", np.asfortranarray(seen * 1.0))
        for line in (
            "nan.npy --missing nan",
            "nan.npy --mask bool.npy --nonnegative",
            "junk.npy --mask float.npy --nonnegative-modes 0,2 --starts 2 --dtype float32",
        ):
            self.weft(f"cp {line} --rank 2 -o cp")
            fitted = [np.load(f"cp/factor{mode}.npy") for mode in range(3)]
            model = khatri_rao(fitted) @ np.load("cp/weights.npy")
            np.testing.assert_allclose(model, whole.ravel(), atol=1e-3)
        np.save("complex.npy", np.where(seen, whole * (1 + 2j), complex(0, np.nan)))
        self.weft("tucker complex.npy --missing nan --ranks 2,2,2 -o tucker")
        fitted = {mode: np.load(f"tucker/factor{mode}.npy") for mode in range(3)}
        model = times(np.load("tucker/core.npy"), fitted)
        np.testing.assert_allclose(model, whole * (1 + 2j), atol=1e-3)
        seen[:, 3] = False
        np.save("bool.npy", seen)
        done = self.run_weft("cp junk.npy --mask bool.npy --rank 2")
        self.assertIn(b"warning: slice 3 of mode 1 has no observed entry", done.stderr)

    def test_cp_takes_the_textbook_steps(self):
        for shape in self.SHAPES:
            a = self.array(shape)
            model = self.fit("cp --rank 3 --sweeps 4", a)[1]
            np.testing.assert_allclose(model, textbook_cp(a, 3, 4), atol=1e-8)

    def test_a_tolerance_finds_planted_ranks(self):
        bases = [np.linalg.qr(self.array((30, rank)))[0] for rank in (4, 3, 5)]
        a = times(self.array((4, 3, 5)), dict(enumerate(bases))) + 1e-5 * self.array(
            (30, 30, 30)
        )
        for data in (a, a.astype("float32"), (a * 1e6).astype("int32")):
            summary = self.fit("tucker --tolerance 0.01", data)[0]
            self.assertEqual((summary["ranks"], summary["sweeps"]), ("4,3,5", "0"))
        self.assertEqual(
            self.fit("tucker --tolerance 0.01 --sweeps 2", a)[0]["sweeps"], "2"
        )
        capped = self.run_weft("tucker a.npy --tolerance 0.01 --ranks 2,2,2")
        self.assertIn(b"above the tolerance, because of the limits", capped.stderr)

    def test_neither_wefts_threads_nor_lapacks_change_the_files(self):
        np.save("a.npy", self.array((150, 140, 40)))
        for line in ("cp a.npy --rank 9 --seed 5", "tucker a.npy --ranks 20,20,10"):
            files = set()
            for threads in ("1", "2", "3"):
                settings = {"OPENBLAS_NUM_THREADS": threads, "OMP_NUM_THREADS": threads}
                self.weft(
                    f"{line} --sweeps 2 -o {line[:2]}", env={**os.environ, **settings}
                )
                files.add(np.load(f"{line[:2]}/factor1.npy").tobytes())
            self.assertEqual(len(files), 1)

    def test_progress_and_leftovers_go_to_standard_error(self):
        np.save("a.npy", self.array((5, 6, 7)))
        self.weft("tucker a.npy --ranks 1,1,1 --sweeps 1 -o model")
        done = self.run_weft("cp a.npy --rank 2 --sweeps 3 -v -o model")
        self.assertRegex(
            done.stderr.decode(), r"^(weft: sweep \d, error 0\.\d+\n){3}.*core.npy was"
        )

    @unittest.skipUnless(supports(".npz"), "needs libzip")
    def test_an_archive_takes_the_whole_model(self):
        np.save("a.npy", self.array((5, 6)))
        self.weft("cp a.npy --rank 2 -o model.npz")
        with np.load("model.npz") as model:
            self.assertEqual(sorted(model), ["factor0", "factor1", "weights"])

    def test_a_full_disk_keeps_the_whole_old_model(self):
        np.save("a.npy", self.array((3, 9000)))
        self.weft("cp a.npy --rank 1 --sweeps 1 -o model")
        self.refuses(
            "cp a.npy --rank 2 -o model", "too large", preexec_fn=limit_file_size
        )
        self.assertEqual(np.load("model/weights.npy").shape, (1,))
        self.assertEqual(len(os.listdir("model")), 3)

    def test_a_part_that_cannot_be_replaced_keeps_the_whole_old_model(self):
        np.save("a.npy", self.array((4, 3, 2)))
        self.weft("tucker a.npy --ranks 1,1,1 --sweeps 1 -o model")
        os.chmod("model/core.npy", 0o600)
        self.weft("tucker a.npy --ranks 1,1,1 --sweeps 1 -o model")
        self.assertEqual(os.stat("model/core.npy").st_mode & 0o777, 0o600)
        os.remove("model/factor2.npy")
        os.mkdir("model/factor2.npy")
        line = "tucker a.npy --ranks 2,2,2 --sweeps 1 -o model"
        self.refuses(line, "model/factor2.npy is no regular file")
        self.assertEqual(np.load("model/core.npy").shape, (1, 1, 1))

    def test_nonsense_is_refused(self):
        a = self.array((3, 4, 5))
        np.save("a.npy", a)
        np.save("complex.npy", a * 1j)
        np.save("flat.npy", np.ones(60))
        a[1, 2, 3] = np.nan
        np.save("nan.npy", a)
        for line, message, status in [
            ("cp nan.npy --rank 2 -o out", "a NaN at (1, 2, 3)", 1),
            ("tucker nan.npy --tolerance 0.1 -o out", "a NaN at (1, 2, 3)", 1),
            ("cp nan.npy --rank 2 -o out", "see --missing", 1),
            ("cp a.npy --rank 2 --missing 0", "nan", 2),
            ("cp a.npy --rank 2 --mask a.npy -o out", "but has 60 other values", 1),
            ("cp a.npy --rank 2 --mask flat.npy -o out", "the mask has order 1", 1),
            (
                "cp a.npy --rank 2 --nonnegative-modes 3",
                "mode 3 is to be non-negative",
                1,
            ),
            ("cp a.npy --rank 2 --starts 0", "from 1", 2),
            ("tucker nan.npy --missing nan --tolerance 0.1", "give --ranks alone", 2),
            ("cp complex.npy --rank 2 -o out", "complex128", 1),
            ("tucker a.npy --ranks 2,2 -o out", "has 3 modes, but --ranks lists 2", 1),
            (
                "tucker a.npy --ranks 2,5,2 -o out",
                "mode 1 is 5, but must be from 1 to its",
                1,
            ),
            ("cp a.npy --rank 2 -o nan.npy/out", "Not a directory", 1),
            ("tucker a.npy --ranks 2,0,2", "1 or more", 2),
            ("tucker a.npy --ranks 2,2,", "commas", 2),
            ("tucker a.npy --tolerance 5", "below 1", 2),
            ("tucker a.npy", "--ranks or --tolerance", 2),
            ("cp a.npy", "needs --rank", 2),
            ("cp a.npy --rank 0", "from 1", 2),
            ("cp a.npy --rank 2 -o out.npy", "a folder or", 2),
        ]:
            self.refuses(line, message, status)


if __name__ == "__main__":
    probe = subprocess.run(
        [WEFT, "cp", "", "--rank=1"], capture_output=True, check=False
    )
    if b"liblapacke-dev" in probe.stderr:
        sys.exit(SKIPPED)
    main()
