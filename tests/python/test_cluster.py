"""pyweft.dask on real clusters of processes, which listen only on the loopback interface."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

distributed = pytest.importorskip("distributed")

import dask.array as da
import psutil
import pyweft
import pyweft.dask
from dask.system import CPU_COUNT
from pyweft import _dask_tasks

LOOPBACK = "127.0.0.1"


@contextmanager
def cluster_client(**settings):
    with (
        distributed.LocalCluster(
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            worker_dashboard_address=f"{LOOPBACK}:0",
            **settings,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    with cluster_client(n_workers=2, threads_per_worker=2, memory_limit=0) as client:
        yield client


def operands():
    """Their chunks do not line up, and the first has blocks that are views."""
    generator = da.random.default_rng(1)
    a = generator.normal(size=(60, 200, 400), chunks=(30, 100, 100)).transpose(1, 0, 2)
    b = generator.normal(size=(400, 60, 180), chunks=(128, 25, 90))
    return a, b


def test_the_cluster_listens_only_on_loopback(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [x for process in processes for x in process.net_connections()]
    assert {x.laddr.ip for x in sockets if x.status == "LISTEN"} == {LOOPBACK}


def test_a_cluster_gives_the_bits_of_one_thread(client):
    a, b = operands()
    result = pyweft.dask.tensordot(a, b, ([1, 2], [1, 0]))
    expected = result.compute(scheduler="synchronous")
    np.testing.assert_array_equal(result.compute(), expected)
    reference = np.tensordot(a.compute(), b.compute(), ([1, 2], [1, 0]))
    np.testing.assert_allclose(expected, reference, atol=1e-10)


def test_a_lone_task_gets_the_cores_of_its_worker(client):
    def threads():
        with _dask_tasks._share_of_cores():
            inside = pyweft.get_num_threads()
        return inside, pyweft.get_num_threads()

    client.run(pyweft.set_num_threads, 1)
    assert client.submit(threads, pure=False).result() == (min(2, CPU_COUNT), 1)
    client.run(pyweft.set_num_threads, 5)
    assert client.submit(threads, pure=False).result() == (5, 5)
    client.run(pyweft.set_num_threads, 0)


def test_a_worker_lost_in_mid_run_changes_no_bit(client, tmp_path):
    mark = tmp_path / "lost"

    def end_the_worker_once(block):
        """At the first block that is asked for once this worker holds a running total."""
        keys = list(distributed.get_worker().data)
        if any(str(key[0]).startswith("terms-weft") for key in keys):
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return block
            os._exit(1)
        return block

    a, b = operands()
    expected = pyweft.dask.einsum("ikl,lkj", a, b).compute(scheduler="synchronous")
    before = set(client.run(os.getpid).values())
    a = a.map_blocks(end_the_worker_once, meta=a._meta)
    np.testing.assert_array_equal(
        pyweft.dask.einsum("ikl,lkj", a, b).compute(), expected
    )
    assert mark.exists()
    client.wait_for_workers(2)
    assert len(before - set(client.run(os.getpid).values())) == 1


def test_operands_larger_than_the_memory_of_all_workers():
    limit, rows, terms = 400 * 2**20, 64, 2**21
    i, k = da.arange(rows, chunks=32)[:, None], da.arange(terms, chunks=2**14)
    a, b = i + k % 4.0, (i + k % 2.0).T
    assert min(a.nbytes, b.nbytes) > 2 * limit
    period = a[:, :4].compute(scheduler="sync") @ b[:4].compute(scheduler="sync")
    with cluster_client(
        n_workers=2, threads_per_worker=1, memory_limit=limit
    ) as client:
        before = client.run(os.getpid)
        result = pyweft.dask.einsum("ik,kj->ij", a, b).compute()
        assert client.run(os.getpid) == before
    np.testing.assert_array_equal(result, period * (terms // 4))


def test_the_code_of_the_manual_runs(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "cluster.md").read_text()
    (code,) = re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    (tmp_path / "example.py").write_text(code)
    subprocess.run([sys.executable, tmp_path / "example.py"], check=True)
