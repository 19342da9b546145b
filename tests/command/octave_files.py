"""Files that Octave writes are read, and Octave reads those that are written."""

import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
from harness import (
    FLOATS,
    INTEGERS,
    SKIPPED,
    CommandTest,
    limit_file_size,
    main,
    supports,
)

CLASSES = {"bool": "logical", "float32": "single", "float64": "double"}
CLASSES |= {"complex64": "single", "complex128": "double"}


def octave(script):
    command = ["octave-cli", "--no-init-file", "--quiet", "--eval", script]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def built_in_octave(array, name):
    """Statements that make the array from its bytes, with no help from Weft."""
    kind = CLASSES.get(array.dtype.name, array.dtype.name)
    stored = "uint8" if kind == "logical" else kind
    parts = [array.real, array.imag] if array.dtype.kind == "c" else [array]
    values = [
        f"typecast(uint8({list(part.tobytes('F'))}), '{stored}')" for part in parts
    ]
    value = (
        f"complex({', '.join(values)})" if len(parts) == 2 else f"{kind}({values[0]})"
    )
    return f"{name} = reshape({value}, {list(array.shape)});\n"


class Octave(CommandTest):
    def arrays(self):
        return {
            f"v{number}": self.array(self.shape(2 + number % 2, least=2), dtype)
            for number, dtype in enumerate(INTEGERS + FLOATS)
        }

    def test_every_type_from_octave(self):
        arrays = self.arrays()
        script = "".join(built_in_octave(array, name) for name, array in arrays.items())
        octave(
            script
            + "e = zeros(0, 3); save -v6 six.mat; save -v7 seven.mat; save -v4 four.mat v10"
        )
        for name, array in {**arrays, "e": np.zeros((0, 3))}.items():
            self.assert_same(self.loaded(f"six.mat:{name}"), array)
            self.assert_same(self.loaded(f"seven.mat:{name}"), array)
        self.assert_same(self.loaded("four.mat"), arrays["v10"])

    def test_every_type_to_octave(self):
        script = ""
        for name, array in self.arrays().items():
            np.save("a.npy", array)
            self.weft(f"convert a.npy {name}.mat:binary")
            self.weft(f"convert a.npy {name}.m:scripted")
            script += (
                built_in_octave(array, "expected")
                + f"load {name}.mat; source {name}.m;\n"
            )
            script += "assert(binary, expected); assert(scripted, expected);\n"
        for name, shape, size in [
            ("s", (), "[1 1]"),
            ("v", (3,), "[3 1]"),
            ("e", (0, 2), "[0 2]"),
        ]:
            np.save("a.npy", np.ones(shape))
            self.weft(f"convert a.npy {name}.mat")
            script += f"load {name}.mat; assert(A, ones({size}));\n"
        octave(script)

    def test_octave_text_and_what_is_no_tensor(self):
        octave(
            "A = [pi -1e-9 3; 4 5 6e20]; s.x = 1; c = {1}; t = 'text'; p = speye(2);"
            "save -v7 a.mat; save text.mat A; save one.txt A; save two.txt A t;"
            "save -ascii -double ascii.txt A; dlmwrite('a.csv', A, 'precision', 17);"
        )
        for name in ("one.txt", "ascii.txt", "a.csv", "a.mat:A"):
            self.assert_same(
                self.loaded(name), np.array([[np.pi, -1e-9, 3], [4, 5, 6e20]])
            )
        self.refuses("show a.mat", "several variables: A, c, p, s, t")
        for name, message in [
            ("s", "struct"),
            ("c", "cell array"),
            ("t", "text"),
            ("p", "sparse"),
        ]:
            self.refuses(f"show a.mat:{name}", message)
        self.refuses("show text.mat", "save -v7")
        self.refuses("show two.txt", "save -v7")

    def test_damage_is_found(self):
        octave(
            "A = sin(reshape(1:2500, 50, 50)); save -v6 six.mat A; save -v7 seven.mat A"
        )
        for name in ("six.mat", "seven.mat"):
            Path("a.mat").write_bytes(Path(name).read_bytes()[:-9])
            self.refuses("show a.mat", "cut short")
        sound = Path("seven.mat").read_bytes()
        Path("a.mat").write_bytes(
            sound[:9000] + bytes([sound[9000] ^ 1]) + sound[9001:]
        )
        self.refuses("show a.mat", "damaged")
        Path("a.mat").write_text("1 2 3\n" * 50)
        self.refuses("show a.mat", "no MAT-file")

    @unittest.skipUnless(supports("mat7.3"), "built without HDF5")
    def test_version_7_3_which_octave_cannot_write(self):
        for array in [*self.arrays().values(), np.zeros((0, 3))]:
            np.save("a.npy", array)
            self.weft("convert a.npy a.mat --format mat7.3")
            self.assertEqual(Path("a.mat").read_bytes()[512:516], b"\x89HDF")
            self.assert_same(self.loaded("a.mat"), array)

    def test_the_old_file_survives_a_full_disk_or_a_bad_name(self):
        np.save("a.npy", np.zeros(100000))
        Path("b.mat").write_text("old")
        for version in ("mat", "mat7.3"):
            self.refuses(
                f"convert a.npy b.mat --format {version}",
                "b.mat: ",
                preexec_fn=limit_file_size,
            )
        self.refuses("convert a.npy b.mat:2x", "2x")
        self.assertEqual(Path("b.mat").read_text(), "old")


if not shutil.which("octave-cli") or not supports(".mat"):
    print("These tests need the packages octave and libmatio-dev.")
    sys.exit(SKIPPED)
main()
