"""pyweft.dask on the schedulers that need no cluster."""

import threading
from contextlib import contextmanager

import numpy as np
import pytest

da = pytest.importorskip("dask.array")

import dask
import pyweft
import pyweft.dask
from dask.callbacks import Callback
from pyweft import _dask_graph, _dask_tasks


@pytest.fixture(params=["large tasks", "small tasks"])
def task_size(request, monkeypatch):
    """With small tasks, small arrays get the graphs of large ones."""
    if request.param == "small tasks":
        monkeypatch.setattr(_dask_graph, "LEAST_TASK_BYTES", 1)


@pytest.fixture(autouse=True)
def one_thread_by_default():
    with dask.config.set(scheduler="synchronous"):
        yield


def chunked(generator, array):
    """The chunks are uneven, and some are empty."""
    cuts = [
        np.sort(generator.integers(0, n + 1, generator.integers(3)))
        for n in array.shape
    ]
    chunks = [np.diff([0, *x, n]).tolist() for x, n in zip(cuts, array.shape)]
    return da.from_array(array, chunks=tuple(map(tuple, chunks)))


def check(result, expected):
    assert isinstance(result, da.Array)
    assert (result.shape, result.dtype) == (expected.shape, expected.dtype)
    keys = list(dask.core.flatten(result.__dask_keys__()))
    for key, block in zip(keys, dask.get(dict(result.dask), keys)):
        assert block.shape == tuple(x[i] for x, i in zip(result.chunks, key[1:]))
        assert block.dtype == result.dtype
    np.testing.assert_array_equal(result.compute(), expected)


@pytest.mark.parametrize("seed", range(150))
def test_random_expressions_match_numpy(seed, task_size):
    """With diagonals, broadcasting, empty modes and mixed types. Small integers sum exactly."""
    generator = np.random.default_rng(seed)
    extents = dict(zip("abcde", generator.choice([0, 1, *range(2, 8)] + [5] * 12, 5)))
    terms, arrays = [], []
    for _ in range(generator.choice([1, 2, 2, 2, 3, 4])):
        term = "".join(generator.choice(list(extents), generator.integers(4)))
        own = {x: 1 if generator.random() < 0.1 else extents[x] for x in term}
        dtype = generator.choice(["f8", "f8", "f4", "c16", "i8", "i2", "?"])
        arrays.append(generator.integers(-3, 4, [own[x] for x in term]).astype(dtype))
        terms.append(term)
    labels = generator.permutation(sorted(set("".join(terms))))
    subscripts = f"{','.join(terms)}->{''.join(labels[: generator.integers(4)])}"
    operands = [chunked(generator, array) for array in arrays]
    split_every = [None, 1, 3][seed % 3]
    result = pyweft.dask.einsum(subscripts, *operands, split_every=split_every)
    check(result, np.einsum(subscripts, *arrays))


A = np.arange(120.0).reshape(4, 5, 6)
B = np.arange(90.0).reshape(6, 5, 3)
X, Y = da.from_array(A, chunks=(3, 2, 4)), da.from_array(B, chunks=(5, 3, 2))


def test_every_calling_form():
    expected = np.einsum("ijk,kjl->il", A, B)
    einsum = pyweft.dask.einsum
    check(einsum("ijk,kjl", X, Y), expected)
    check(einsum("αβγ,γβδ->αδ", X, Y), expected)
    check(einsum("...jk,kjl->...l", X, B), expected)
    check(einsum(A.tolist(), [0, 1, 2], Y, [2, 1, 3], [3, 0]), expected.T)
    check(einsum("ijk,kjl,", X, Y, 2.0), 2 * expected)
    check(
        einsum("ijk,kjl", X, Y, dtype="f4", casting="same_kind"), expected.astype("f4")
    )
    check(einsum("ijk,kjl", X.astype(object), Y), expected.astype(object))


@pytest.mark.parametrize(
    "optimize",
    [True, "optimal", ["einsum_path", (0, 2), (0, 1)], ["einsum_path", (0, 1, 2)]],
)
def test_paths(optimize, task_size):
    result = pyweft.dask.einsum("ijk,kjl,mjk->ilm", X, Y, X, optimize=optimize)
    check(result, np.einsum("ijk,kjl,mjk->ilm", A, B, A))


@pytest.mark.parametrize("axes", [0, 1, (1, 1), ([1, -1], [1, 0]), ((), ())])
def test_tensordot_matches_numpy(axes):
    check(pyweft.dask.tensordot(X, Y, axes), np.tensordot(A, B, axes))


def test_different_contractions_have_different_names():
    results = [
        pyweft.dask.einsum("ijk,kjl", X, Y),
        pyweft.dask.einsum("ijk,kjl", X + 1, Y),
        pyweft.dask.einsum("ijk,kjl->li", X, Y),
        pyweft.dask.einsum("ijk,kjl", X, Y, dtype=complex),
        pyweft.dask.einsum("ijk,kjl", X, Y, split_every=1),
    ]
    assert len({result.name for result in results}) == len(results)
    assert pyweft.dask.einsum("ijk,kjl", X, Y).name == results[0].name


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "message"),
    [
        (("ijk,jkl", X, Y), {}, ValueError, "extent"),
        (("iik", X), {}, ValueError, "extent"),
        (("iik", X[:1]), {}, ValueError, "extent"),
        (("ij,kjl", X, Y), {}, ValueError, "einsum"),
        (("i", X.ravel()[X.ravel() > 3]), {}, ValueError, "compute_chunk_sizes"),
        (("ijk", da.ma.masked_less(X, 3)), {}, TypeError, "MaskedArray"),
        (("ijk", X.astype(str)), {}, TypeError, "not a type of numbers"),
        (("ijk", X), {"dtype": int}, TypeError, "from float64 to int64"),
        (("ijk", X), {"split_every": 0}, ValueError, "split_every is 0"),
        (("ijk", X), {"split_every": {1: 2}}, TypeError, "one number"),
        (("ijk", X), {"order": "Z"}, ValueError, "order"),
        (("ijk,kjl", X, Y), {"optimize": ["einsum_path", (0, 2)]}, ValueError, "path"),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, keywords, error, message):
    with pytest.raises(error, match=message):
        pyweft.dask.einsum(*arguments, **keywords)


def test_tensordot_broadcasts_nothing():
    with pytest.raises(ValueError, match="extent 5, but mode 1 of B has extent 1"):
        pyweft.dask.tensordot(X, Y[:, :1], (1, 1))


def test_a_large_result_gets_blocks_within_the_chunk_size():
    vector = np.arange(100.0)
    with dask.config.set({"array.chunk-size": "8 KiB"}):
        result = pyweft.dask.einsum("i,j", da.from_array(vector), vector)
    assert 256 < np.prod(result.chunksize) <= 1024
    check(result, np.outer(vector, vector))


def test_every_scheduler_gives_the_same_bits(task_size):
    generator = da.random.default_rng(1)
    a = generator.normal(size=(40, 30, 50), chunks=(20, 16, 20)).transpose(1, 0, 2)
    b = generator.normal(size=(50, 60, 30), chunks=(25, 30, 30))[:, ::2]
    result = pyweft.dask.einsum("kil,ljk->ij", a, b)
    expected = result.compute()
    np.testing.assert_allclose(
        expected, np.einsum("kil,ljk->ij", a.compute(), b.compute()), atol=1e-11
    )
    for scheduler in ("threads", "processes"):
        computed = result.compute(scheduler=scheduler, num_workers=2)
        np.testing.assert_array_equal(computed, expected)


@pytest.mark.parametrize("subscripts", ["ik,kj->ij", "ik,kj->", "ik->i", "ik->ki"])
def test_no_task_writes_to_its_arguments(subscripts, task_size):
    class Freeze(Callback):
        def _posttask(self, key, result, *_):
            if isinstance(result, np.ndarray):
                result.flags.writeable = False

    operands = [da.ones((24, 24), chunks=4) + 1] * (subscripts.count(",") + 1)
    with Freeze():
        result = pyweft.dask.einsum(subscripts, *operands).compute(optimize_graph=False)
    np.testing.assert_array_equal(
        result, np.einsum(subscripts, *dask.compute(*operands))
    )


@pytest.mark.parametrize("blocks", [1, 2, 4])
def test_neither_the_terms_nor_the_operands_are_kept(blocks, monkeypatch):
    class Peak(Callback):
        most = 0

        def _posttask(self, key, result, graph, state, _):
            held = sum(isinstance(x, np.ndarray) for x in state["cache"].values())
            self.most = max(self.most, held)

    monkeypatch.setattr(_dask_graph, "LEAST_TASK_BYTES", 1)
    generator = da.random.default_rng(2)
    a = generator.random((4 * blocks, 512), chunks=4)
    b = generator.random((512, 4 * blocks), chunks=4)
    with Peak() as peak:
        pyweft.dask.tensordot(a, b, 1).compute()
    # Each sum has 128 terms. The tree over its chains keeps a total on each level.
    assert peak.most <= 4 * blocks**2 + 8


def test_running_tasks_share_the_threads():
    @contextmanager
    def other_task():
        started, finish = threading.Event(), threading.Event()

        def run():
            with _dask_tasks._share_of_cores():
                started.set()
                finish.wait()

        thread = threading.Thread(target=run)
        thread.start()
        started.wait()
        yield
        finish.set()
        thread.join()

    def share():
        with _dask_tasks._share_of_cores():
            return pyweft.get_num_threads()

    pyweft.set_num_threads(6)
    try:
        with other_task(), other_task():
            crowded = share()
        assert (crowded, share(), pyweft.get_num_threads()) == (2, 6, 6)
    finally:
        pyweft.set_num_threads(0)
