"""pyweft under the real opt_einsum, cotengra and TensorLy."""

from unittest import mock

import numpy as np
import pyweft
from support import Case, need


class Ecosystem(Case):
    def assert_through_weft(self, call, expected):
        """The call gives the result, and the extension does some of its work."""
        weft = pyweft._weft
        with (
            mock.patch.object(weft, "einsum", wraps=weft.einsum) as einsum,
            mock.patch.object(weft, "contract", wraps=weft.contract) as contract,
        ):
            np.testing.assert_allclose(call(), expected)
        self.assertTrue(einsum.called or contract.called)

    def test_opt_einsum(self):
        oe = need("opt_einsum")
        testing = need("opt_einsum.testing")
        for count, degree, outputs in (3, 3, 1), (8, 4, 2), (50, 3, 0):
            subscripts, shapes = testing.rand_equation(
                count, degree, outputs, d_max=2, seed=count, global_dim=count == 8
            )
            arrays = [self.rng.random(shape) for shape in shapes]
            expected = oe.contract(subscripts, *arrays)
            expression = oe.contract_expression(subscripts, *shapes)
            self.assert_through_weft(
                lambda e=expression, a=arrays: e(*a, backend="pyweft"), expected
            )
            if outputs:
                out = np.empty_like(expected)
                oe.contract(subscripts, *arrays, out=out, backend="pyweft")
                np.testing.assert_allclose(out, expected)

    def test_cotengra_with_slices(self):
        ctg = need("cotengra")
        inputs, output, shapes, sizes = ctg.utils.rand_equation(
            12, 4, n_out=2, n_hyper_in=1, n_hyper_out=1, d_max=3, seed=1
        )
        arrays = [self.rng.random(shape) for shape in shapes]
        tree = ctg.array_contract_tree(inputs, output, sizes, optimize="greedy")
        expected = tree.contract(arrays)
        tree = tree.remove_ind(output[0]).slice(target_slices=12)
        self.assert_through_weft(
            lambda: tree.contract(arrays, backend="pyweft"), expected
        )
        mantissa, exponent = tree.contract(
            arrays, backend="pyweft", strip_exponent=True
        )
        np.testing.assert_allclose(mantissa * 10**exponent, expected)
        self.assert_through_weft(
            lambda: ctg.array_contract(arrays, inputs, output, backend="pyweft"),
            expected,
        )

    def test_tensorly_takes_the_models(self):
        tl = need("tensorly")
        decomposition = need("tensorly.decomposition")
        a = self.rng.random((6, 7, 8))
        for model, container, rebuild in [
            (pyweft.tucker(a, 3), tl.tucker_tensor.TuckerTensor, tl.tucker_to_tensor),
            (pyweft.parafac(a, 3), tl.cp_tensor.CPTensor, tl.cp_to_tensor),
            (pyweft.tensor_train(a, 3), tl.tt_tensor.TTTensor, tl.tt_to_tensor),
        ]:
            for rebuilt in rebuild(model), container(model).to_tensor():
                self.assertAlmostEqual(tl.norm(rebuilt - a) / tl.norm(a), model.error)
        ours = pyweft.parafac(a, 3)
        theirs = decomposition.parafac(a, 3, init=ours, n_iter_max=2)
        self.assertAlmostEqual(pyweft.parafac(a, 3, init=theirs).error, ours.error, 4)

    def test_tensorly_contracts_through_weft(self):
        tl = need("tensorly")
        decomposition = need("tensorly.decomposition")
        a = self.rng.random((6, 7, 8))

        def fit():
            return decomposition.parafac(a, 2, n_iter_max=5, tol=0).to_tensor()

        expected = fit()
        self.addCleanup(tl.tenalg.set_backend, "core")
        self.addCleanup(tl.backend.register_backend_method, "einsum", np.einsum)
        tl.tenalg.set_backend("einsum")
        tl.backend.register_backend_method("einsum", pyweft.einsum)
        self.assert_through_weft(fit, expected)
