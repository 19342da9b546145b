"""The number of threads, Python's own threads, and forks."""

import multiprocessing
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyweft
from support import Case, need


def square(a):
    return pyweft.einsum("ij,jk", a, a), pyweft.get_num_threads()


class Threads(Case):
    def setUp(self):
        super().setUp()
        self.addCleanup(pyweft.set_num_threads, 0)
        self.a = self.rng.random((300, 300))

    def test_the_number_is_kept_and_does_not_change_the_bits(self):
        default = pyweft.get_num_threads()
        expected, _ = square(self.a)
        for threads in 1, 3, np.int64(5), 0:
            pyweft.set_num_threads(threads)
            result, seen = square(self.a)
            self.assert_same(result, expected)
            self.assertEqual(seen, threads or default)
        for threads in -1, 1025, 2**70:
            self.assertRaisesRegex(
                ValueError, str(threads), pyweft.set_num_threads, threads
            )
        self.assertRaises(TypeError, pyweft.set_num_threads, 2.0)
        self.assertEqual(pyweft.get_num_threads(), default)

    def test_threadpoolctl_sets_and_restores_it(self):
        threadpoolctl = need("threadpoolctl")
        if not hasattr(threadpoolctl, "register"):
            self.skipTest("This test needs threadpoolctl 3.2.")
        pyweft.set_num_threads(3)
        pools = threadpoolctl.threadpool_info()
        (pool,) = (pool for pool in pools if pool["internal_api"] == "weft")
        self.assertEqual(
            (pool["num_threads"], pool["version"]), (3, pyweft.__version__)
        )
        for api in None, "openmp":
            with threadpoolctl.threadpool_limits(1, api):
                self.assertEqual(pyweft.get_num_threads(), 1)
            self.assertEqual(pyweft.get_num_threads(), 3)

    def test_python_threads_share_a_plan_while_the_number_changes(self):
        a, plan = self.a, pyweft.Plan("ij,jk", self.a, self.a)
        expected = plan(a, a)

        def work(number):
            pyweft.set_num_threads(1 + number % 3)
            if number % 8 == 0:
                plan.measure(0.005)
            return plan(a, a) if number % 2 else square(a)[0]

        with ThreadPoolExecutor(4) as pool:
            for result in pool.map(work, range(32)):
                self.assert_same(result, expected)

    def test_the_gil_is_released(self):
        # With this interval, the other thread can only run if this one lets it.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e4)
        gate, ran = threading.Event(), []
        other = threading.Thread(target=lambda: ran.append(gate.wait()))
        other.start()
        gate.set()
        for _ in range(5000):
            if not ran:
                square(self.a)
        self.assertEqual(ran, [True])
        other.join()

    def test_a_forked_child_computes_on_several_threads(self):
        pyweft.set_num_threads(3)
        expected, _ = square(self.a)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for result, threads in pool.map_async(square, [self.a] * 4).get(600):
                self.assert_same(result, expected)
                self.assertEqual(threads, 3)
        self.assert_same(square(self.a)[0], expected)


if __name__ == "__main__":
    unittest.main()
