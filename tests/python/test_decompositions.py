"""The decompositions, on SciPy's LAPACK. Their numerics are tested in tests/decomp/."""

import os
import pickle
import signal
import threading
import unittest
import warnings

import numpy as np
import pyweft
from support import Case, Producer, need


def from_tucker(core, factors):
    return np.einsum("abc,ia,jb,kc->ijk", core, *factors, optimize=True)


def from_cp(weights, factors):
    return np.einsum("r,ir,jr,kr->ijk", weights, *factors)


def from_train(*cores):
    return np.einsum("xia,ajb,bky->ijk", *cores, optimize=True)


class Decompositions(Case):
    def setUp(self):
        need("scipy")
        super().setUp()

    def normal(self, shape, dtype="f8"):
        values = self.rng.normal(size=shape) + 1j * self.rng.normal(size=shape)
        return (values if dtype[0] == "c" else values.real).astype(dtype)

    def planted(self, dtype="f8"):
        factors = [self.normal((n, 3), dtype) for n in (12, 10, 14)]
        return from_cp(np.ones(3, dtype), factors)

    def assert_near(self, actual, expected, error):
        distance = np.linalg.norm(actual - expected) / np.linalg.norm(expected)
        self.assertLess(distance, error)

    def test_each_reports_the_error_of_its_model(self):
        for dtype in "f4", "f8", "c8", "c16":
            a = (self.planted(dtype) + self.normal((12, 10, 14), dtype) / 10)[::-1]
            models = [
                (from_tucker, pyweft.tucker(a, 3)),
                (from_tucker, pyweft.hosvd(a, (3, 4, 5), sequential=False)),
                (from_tucker, pyweft.hosvd(a, max_error=0.2)),
                (from_train, pyweft.tensor_train(a, [1, 3, 4, 1])),
                (from_train, pyweft.tensor_train(a, max_error=0.2)),
            ]
            if dtype[0] == "f":
                models.append((from_cp, pyweft.parafac(a, 3)))
            for rebuild, model in models:
                self.assertEqual(model[0].dtype, a.dtype)
                error = np.linalg.norm(rebuild(*model) - a) / np.linalg.norm(a)
                self.assertAlmostEqual(model.error, error, delta=1e-4)
                self.assertLess(error, 0.2)
                self.assertTrue(model.converged)

    def test_a_tolerance_near_rounding_is_met(self):
        for dtype in "f8", "c16":
            a = self.planted(dtype)
            model = pyweft.hosvd(a, max_error=1e-12)
            self.assertEqual(model[0].shape, (3, 3, 3))
            self.assert_near(from_tucker(*model), a, 1e-12)

    def test_svd_and_qr(self):
        for dtype in "f8", "c16":
            a = self.normal((4, 5, 6), dtype)
            values = np.linalg.svd(
                a.transpose(2, 0, 1).reshape(24, 5), compute_uv=False
            )
            u, s, vh = pyweft.svd(a, (-1, 0))
            np.testing.assert_allclose(s, values)
            self.assert_near(np.einsum("kir,r,rj->ijk", u, s, vh), a, 1e-14)
            error = np.linalg.norm(values[2:]) / np.linalg.norm(values)
            self.assertAlmostEqual(pyweft.svd(a, (2, 0), 2).error, error)
            q, r = pyweft.qr(a, 1)
            self.assert_near(np.einsum("jr,rik->ijk", q, r), a, 1e-14)
            self.assert_near(q.conj().T @ q, np.eye(5), 1e-14)
            self.assertEqual(
                pyweft.qr(self.planted(dtype), 0, max_error=1e-9)[0].shape, (12, 3)
            )

    def test_gaps_are_filled(self):
        a = self.planted()
        seen = self.rng.random(a.shape) < 0.7
        holed = np.where(seen, a, np.nan)
        self.assert_near(from_cp(*pyweft.parafac(holed, 3, mask=seen * 1.0)), a, 1e-4)
        masked = np.ma.masked_invalid(holed)
        self.assert_near(from_tucker(*pyweft.tucker(masked, 3)), a, 1e-4)
        seen[0] = False
        with self.assertWarns(RuntimeWarning) as caught:
            pyweft.parafac(a, 3, mask=seen)
        self.assertEqual(caught.filename, __file__)
        with warnings.catch_warnings(), self.assertRaises(RuntimeWarning):
            warnings.simplefilter("error")
            pyweft.parafac(a, 3, mask=seen)

    def test_options_take_effect(self):
        a = self.normal((6, 7, 8))

        def fit(**options):
            return pyweft.parafac(a, 3, **{"n_iter_max": 4, "tol": 0, **options})

        self.assertEqual((fit().sweeps, fit().converged), (4, False))
        self.assertLess(fit(n_iter_max=100, tol=0.1).sweeps, 10)
        errors = [fit(init="random", random_state=seed).error for seed in (1, 1, 2, 3)]
        self.assertEqual(len(set(errors)), 3)
        self.assertEqual(
            fit(init="random", random_state=1, n_init=3).error, min(errors)
        )
        drawn = [fit(init="random", random_state=self.rng).error for _ in range(2)]
        self.assertNotEqual(*drawn)
        for modes, expected in ("all", [True] * 3), ([-2], [False, True, False]):
            self.assertEqual([f.min() >= 0 for f in fit(nn_modes=modes)[1]], expected)
        start = fit()
        saved = pickle.loads(pickle.dumps(start))
        self.assertLess(fit(init=start).error, saved.error)
        self.assert_same(from_cp(*start), from_cp(*saved))

    def test_other_types_are_converted(self):
        a = self.array((4, 5, 6))
        expected = pyweft.hosvd(a, 2)[0]
        for given in a.astype("i2"), a.astype(">f8"), Producer(a), a.tolist():
            self.assert_same(pyweft.hosvd(given, 2)[0], expected)

    def test_ctrl_c_ends_a_fit(self):
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        a = self.normal((20, 20, 20))
        for fit in pyweft.parafac, pyweft.tucker:
            fit(a, 3, n_iter_max=1)
            with self.assertRaises(KeyboardInterrupt):
                threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
                fit(a, 3, n_iter_max=2**31 - 1, tol=0)

    def test_openblas_is_held_to_one_thread_and_let_go(self):
        a = self.normal((400, 400))
        pyweft.svd(a[:2], 0)
        # PySCF brings an OpenBLAS that always has one thread.
        pools = need("threadpoolctl").ThreadpoolController()
        blas = pools.select(threading_layer="pthreads")
        if not blas.info():
            self.skipTest("This test needs a SciPy with OpenBLAS on POSIX threads.")

        def counts():
            return {pool["num_threads"] for pool in blas.info()}

        with blas.limit(limits=3):
            seen = set()
            for _ in range(100):
                worker = threading.Thread(target=pyweft.svd, args=(a, 0))
                worker.start()
                while worker.is_alive():
                    seen |= counts()
                if 1 in seen:
                    break
            self.assertIn(1, seen)
            self.assertEqual(counts(), {3})

    def test_parts_have_tensorlys_names(self):
        a = self.planted()
        for model in pyweft.tucker(a, 2), pyweft.hosvd(a, 2):
            self.assertIs(model.core, model[0])
            self.assertIs(model.factors, model[1])
        model = pyweft.parafac(a, 2)
        self.assertIs(model.weights, model[0])
        self.assertIs(model.factors, model[1])
        train = pyweft.tensor_train(a, 2)
        self.assertIs(train.factors[1], train[1])

    def test_faults_are_named(self):
        a = np.ones((3, 4, 5))
        for kind, text, call in [
            (ValueError, "2 ranks given", lambda: pyweft.tucker(a, (2, 2))),
            (ValueError, "rank", lambda: pyweft.tucker(a, 9)),
            (ValueError, "rank", lambda: pyweft.parafac(a, 0)),
            (ValueError, "rank", lambda: pyweft.svd(a, 0, 0)),
            (ValueError, "a rank, a max_error", lambda: pyweft.tensor_train(a)),
            (ValueError, "^parafac: .*mask=~", lambda: pyweft.parafac(a * np.nan, 2)),
            (ValueError, "^parafac: ", lambda: pyweft.parafac(a, 2, n_init=0)),
            (
                ValueError,
                "^tensor_train: .*two 1s",
                lambda: pyweft.tensor_train(a, [2] * 4),
            ),
            (ValueError, "other than 0", lambda: pyweft.parafac(a, 2, mask=a / 2)),
            (ValueError, "other than 0", lambda: pyweft.tucker(a, 2, mask=a * np.nan)),
            (TypeError, "by number", lambda: pyweft.parafac(a, 2, nn_modes=True)),
            (TypeError, "by number", lambda: pyweft.svd(a, [False, True])),
            (TypeError, "two operands", lambda: pyweft.contract("ijk,ijk", a, a, a)),
            (ValueError, "^ttv: ", lambda: pyweft.ttv(a, a[0, 0], 2, out=a[0])),
            (ValueError, "NaN", lambda: pyweft.tucker(a * np.nan, 2)),
            (ValueError, "mask", lambda: pyweft.tucker(a, 2, mask=a[0])),
            (ValueError, "masked", lambda: pyweft.hosvd(np.ma.masked_equal(a, 1), 2)),
            (ValueError, "'best'", lambda: pyweft.tucker(a, 2, init="best")),
            (ValueError, "1 factors", lambda: pyweft.parafac(a, 2, init=(None, [a]))),
            (ValueError, "factor", lambda: pyweft.parafac(a, 2, init=(None, [a] * 3))),
            (ValueError, "n_iter_max", lambda: pyweft.tucker(a, 2, n_iter_max=0)),
            (ValueError, "no mode 3", lambda: pyweft.qr(a, (3,))),
            (TypeError, "complex", lambda: pyweft.parafac(a * 1j, 2)),
            (TypeError, "object", lambda: pyweft.svd(a.astype(object), 0)),
        ]:
            with self.subTest(text), self.assertRaisesRegex(kind, text):
                call()


if __name__ == "__main__":
    unittest.main()
