"""The command past its limits, and under `ulimit -v`."""

import os
import resource
import sys
import unittest
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "command"))
from harness import WEFT, CommandTest, main, supports

SHARED = Path(WEFT).parent / ".libs" / "weft"
SANITIZED = (
    SHARED.exists() and b"san_init" in SHARED.read_bytes()
) or b"san_init" in Path(WEFT).read_bytes()
HAS_LAPACK = "#define WEFT_HAVE_LAPACKE" in (Path(WEFT).parent / "config.h").read_text()


def within(mebibytes: int, **variables: str) -> dict[str, Any]:
    """Options for a run with so much address space. Only a hang meets the time-out."""
    size = mebibytes << 20
    return {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (size, size)),
        "env": {**os.environ, "WEFT_NUM_THREADS": "2", **variables},
        "timeout": 120,
    }


def save_header(name: str, shape: tuple[int, ...], hole: int = 0) -> None:
    with open(name, "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
        file.truncate(file.tell() + hole)


@unittest.skipIf(SANITIZED, "a sanitizer cannot run under a limit on addresses")
@unittest.skipUnless(
    sys.platform == "linux" and SHARED.exists(), "needs a shared build on Linux"
)
class AddressSpace(CommandTest):
    def setUp(self) -> None:
        super().setUp()
        self.a = self.array((200, 200))
        np.save("a.npy", self.a)

    def test_what_fits_is_computed(self) -> None:
        product = self.result("einsum ij,jk a.npy a.npy", **within(150))
        self.assert_close(product, self.a @ self.a)

    def test_what_is_past_a_limit_is_named(self) -> None:
        save_header("deep.npy", (1,) * 65)
        save_header("vast.npy", (1 << 40, 1 << 40))
        save_header("short.npy", (1 << 20, 1 << 20))
        Path("long.npy").write_bytes(b"\x93NUMPY\2\0\xff\xff\xff\xff")
        Path("short.tns").write_text("tensor\n2\n1000000 1000000\n1\n")
        np.save("s.npy", 1.0)
        for line, message in [
            ("show deep.npy", "more than 64 modes"),
            ("show vast.npy", "over 2^63 bytes"),
            ("show short.npy", "but the file holds only 0"),
            ("show long.npy", "the limit is 1048576"),
            ("show short.tns", "1000000000000"),
            (f"einsum {'i' * 65} a.npy", "at most 64 labels"),
            (f"einsum {',' * 4096}{' s.npy' * 4097}", "1 to 4096"),
        ]:
            self.refuses(line, message, **within(150))
        self.refuses("hopm a.npy --threads 1025", "1024", 2, **within(150))

    def test_what_does_not_fit_is_out_of_memory(self) -> None:
        save_header("large.npy", (1 << 13, 1 << 13), 1 << 29)
        for line in ["convert large.npy c.npy", "einsum ij,kl a.npy a.npy -o c.npy"]:
            self.refuses(line, "out of memory", **within(150))

    def test_an_archive_without_room_is_not_called_damaged(self) -> None:
        save_header("large.npy", (1 << 12, 1 << 12), 1 << 27)
        for extension in filter(supports, [".mat", ".npz"]):
            self.weft(f"convert large.npy large{extension}")
            self.refuses(f"show large{extension}", ": out of memory", **within(150))
            os.remove(f"large{extension}")
            self.refuses(
                f"convert large.npy c{extension}", "out of memory", **within(250)
            )

    @unittest.skipUnless(HAS_LAPACK, "needs LAPACKE")
    def test_only_decompositions_load_lapack(self) -> None:
        options = within(500, LD_DEBUG="files")
        for line, loads in [("show a.npy", False), ("cp a.npy --rank 1", True)]:
            done = self.run_weft(line, **options)
            self.assertEqual(done.returncode, 0)
            self.assertEqual(b"file=libweft-decomp" in done.stderr, loads)

    @unittest.skipUnless(HAS_LAPACK, "needs LAPACKE")
    def test_a_decomposition_runs_or_is_out_of_memory(self) -> None:
        line = "tucker a.npy --ranks 2,2 --sweeps 1"
        self.refuses(line, "loading LAPACK", **within(150))
        self.refuses("cp a.npy --rank 32769", "32768", 2, **within(500))
        for mebibytes in range(200, 450, 25):
            done = self.run_weft(line, **within(mebibytes))
            if done.returncode != 0:
                self.assertEqual(done.returncode, 1)
                self.assertRegex(done.stderr, b"out of memory|Thread creation failed")
        self.assertIn(b"ranks: 2,2", self.weft(line, **within(500)))


main()
