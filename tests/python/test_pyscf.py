"""pyweft.pyscf with the real PySCF."""

import inspect
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

pyscf = pytest.importorskip("pyscf")

import h5py
import pyweft
import pyweft.pyscf
from pyscf import adc, cc, gto, lib, scf
from pyscf.cc import gccsd, rccsd
from pyweft import _weft

WATER = "O 0 0 0; H 0 0.76 0.59; H 0 -0.76 0.59"
has_contract = pytest.mark.skipif(not hasattr(lib, "contract"), reason="an older PySCF")


@pytest.fixture(autouse=True)
def disabled_afterwards():
    yield
    pyweft.pyscf.disable()


@pytest.fixture
def calls(monkeypatch):
    """The number of threads of each call that reaches the extension."""
    seen = []

    def watch(function):
        def watched(*args):
            seen.append(_weft.get_num_threads())
            return function(*args)

        return watched

    for name in ("einsum", "contract"):
        monkeypatch.setattr(_weft, name, watch(getattr(_weft, name)))
    return seen


def random(*shapes, dtype=float):
    generator = np.random.default_rng(len(shapes))
    parts = [generator.normal(size=(2, *shape)) for shape in shapes]
    return [x[0] + 1j * x[1] if dtype is complex else x[0] for x in parts]


def run_python(code):
    subprocess.run([sys.executable, "-c", textwrap.dedent(code)], check=True)


@pytest.fixture(scope="module")
def field():
    with lib.with_omp_threads(1):
        return scf.RHF(gto.M(atom=WATER, basis="6-31g", verbose=0)).run(conv_tol=1e-12)


METHODS = {
    "rccsd": lambda field: rccsd.RCCSD(field).run().e_corr,
    "gccsd": lambda field: gccsd.GCCSD(field.to_ghf()).run().e_corr,
    "uccsd": lambda field: cc.UCCSD(field.to_uhf()).run().e_corr,
    "density": lambda field: cc.CCSD(field).run().make_rdm1(),
    "adc": lambda field: adc.ADC(field).set(method="adc(3)").kernel_gs()[0],
}


@pytest.mark.parametrize("method", METHODS)
def test_methods_give_their_own_results(method, field, calls):
    expected = METHODS[method](field)
    assert not calls
    pyweft.pyscf.enable()
    np.testing.assert_allclose(METHODS[method](field), expected, rtol=0, atol=1e-10)
    assert calls


def test_references_from_before_and_after_follow_both_switches(calls):
    a, b = random((3, 4), (4, 5))
    before = gccsd.einsum
    signature = inspect.signature(before)
    pyweft.pyscf.enable()
    pyweft.pyscf.enable()
    after = lib.einsum
    for function in (before, after):
        calls.clear()
        np.testing.assert_allclose(function("ij,jk->ik", a, b), a @ b)
        assert calls
    pyweft.pyscf.disable()
    calls.clear()
    for function in (before, after):
        np.testing.assert_allclose(function("ij,jk->ik", a, b), a @ b)
    assert not calls
    assert inspect.signature(lib.einsum) == signature


def test_one_line_before_any_import_of_pyscf_is_enough():
    run_python("""
        import numpy, pyweft
        pyweft.pyscf.enable()
        from pyscf.cc import gccsd
        # Only Weft knows such labels.
        assert gccsd.einsum("αβ,β", numpy.eye(2), numpy.ones(2)).tolist() == [1, 1]
    """)


@pytest.mark.parametrize(
    ("subscripts", "shapes"),
    [
        ("ijab,abkl->ijkl", [(4, 5, 6, 7), (6, 7, 5, 4)]),
        ("ia, ia", [(30, 20), (30, 20)]),
        ("iij->j", [(4, 4, 3)]),
        ("...ij,jk->...ik", [(2, 3, 4), (4, 5)]),
        ("kdac,kd,ic->ia", [(3, 6, 6, 6), (3, 6), (3, 6)]),
        ("ij,jk->ik", [(3, 0), (0, 2)]),
    ],
)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("keywords", [{}, {"optimize": True}, {"optimize": "optimal"}])
def test_einsum_matches_numpy(subscripts, shapes, dtype, keywords):
    arrays = random(shapes[0], dtype=dtype) + random(*shapes[1:])
    pyweft.pyscf.enable()
    result = lib.einsum(subscripts, *arrays, **keywords)
    expected = np.einsum(subscripts, *arrays)
    assert type(result) is type(expected) and result.dtype == expected.dtype
    np.testing.assert_allclose(result, expected, atol=1e-12)


@pytest.mark.parametrize("subscripts", ["ij->ji", "ij,jk->ki", "ij,jk,kl->li"])
def test_einsum_scales_and_accumulates(subscripts):
    out, *arrays = random(*[(6, 6)] * (subscripts.count(",") + 2))
    product = np.einsum(subscripts, *arrays)
    expected = 2 * product - 0.5 * out
    pyweft.pyscf.enable()
    assert lib.einsum(subscripts, *arrays, alpha=2, beta=-0.5, out=out) is out
    np.testing.assert_allclose(out, expected)
    np.testing.assert_allclose(lib.einsum(subscripts, *arrays, alpha=2j), 2j * product)


@has_contract
@pytest.mark.parametrize("alpha", [1, -0.5, 2j])
@pytest.mark.parametrize("beta", [0, 1, 0.5j])
@pytest.mark.parametrize("has_out", [False, True])
def test_contract_scales_and_accumulates(alpha, beta, has_out, calls):
    a, b = random((30, 4, 5), (5, 4, 31))
    out = random((30, 31), dtype=complex)[0].T if has_out else None
    expected = alpha * np.einsum("ikl,lkj->ji", a, b) + (beta * out if has_out else 0)
    pyweft.pyscf.enable()
    result = lib.contract("ikl, lkj->ji", A=a, B=b, alpha=alpha, beta=beta, out=out)
    assert result is out or not has_out
    np.testing.assert_allclose(result, expected, atol=1e-12)
    assert calls


def test_operands_may_be_datasets_and_tagged_arrays(tmp_path):
    a, b = random((3, 4), (4, 5))
    pyweft.pyscf.enable()
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["a"] = a
        result = lib.einsum("ij,jk->ik", file["a"], lib.tag_array(b, tag=1))
    np.testing.assert_allclose(result, a @ b)


def test_each_call_has_the_threads_of_pyscf_and_leaves_the_setting_alone(calls):
    a, b = random((3, 4), (4, 5))
    own = pyweft.get_num_threads()
    pyweft.pyscf.enable()

    def call(threads):
        with lib.with_omp_threads(threads):
            lib.einsum("ij,jk->ik", a, b)
            with pytest.raises(ValueError, match="extent"):
                lib.einsum("ij,jk->ik", a, a)
        assert set(calls) == {threads}
        calls.clear()
        assert pyweft.get_num_threads() == own

    call(1)
    call(own + 1)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(call, own + 2).result()


@pytest.mark.parametrize(
    ("owner", "name", "value", "reason"),
    [
        (pyscf, "__version__", "3.0.0", "3.0.0: its major version"),
        (lib, "num_threads", None, "no lib.num_threads"),
        (lib.numpy_helper, "einsum", np.einsum, "not a plain function"),
        (lib.numpy_helper, "einsum", lambda a, b: 0, r"lib.einsum takes \(a, b\)"),
        pytest.param(
            lib.numpy_helper,
            "contract",
            lambda subscripts, a, b, alpha=1, beta=1, out=None, **kwargs: 0,
            "lib.contract takes",
            marks=has_contract,
        ),
    ],
)
def test_an_unknown_pyscf_is_refused_and_unchanged(
    owner, name, value, reason, monkeypatch, calls
):
    with monkeypatch.context() as patch:
        if value is None:
            patch.delattr(owner, name)
        else:
            patch.setattr(owner, name, value)
        with pytest.raises(RuntimeError, match=f"does not recognise PySCF.*{reason}"):
            pyweft.pyscf.enable()
    assert lib.einsum("i,i", np.ones(2), np.ones(2)) == 2
    assert not calls


def test_without_pyscf_the_error_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscf", None)
    monkeypatch.setitem(sys.modules, "pyscf.lib", None)
    with pytest.raises(ImportError, match="needs PySCF"):
        pyweft.pyscf.enable()
