"""The files that a release's command wrote open whole, and its options still exist.

With --write, as `freeze` runs it, this writes those files into the current folder instead.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "command"))
import harness

TABLES = ["csv", "tsv", "txt"]
# The file's ending, and the word for --format.
ARCHIVES = {"npz": "npz", "mat": "mat", "v73.mat": "mat7.3"}
MODELS = {
    "tucker": ("tucker cube.npy --ranks 2,2,2", "core", "abc,ia,jb,kc"),
    "cp": ("cp cube.npy --rank 2 --sweeps 200", "weights", "r,ir,jr,kr"),
}


def sample(dtype):
    """2 x 3 x 4 different values, among them the ends of the type's range."""
    values = np.arange(24).reshape(2, 3, 4)
    if dtype == "bool":
        return values % 3 == 0
    if dtype in harness.INTEGERS:
        values = values.astype(dtype)
        values[1, 2, :2] = np.iinfo(dtype).min, np.iinfo(dtype).max
        return values
    values = ((values - 11) / 7).astype(dtype)
    values[1, 2, :3] = np.finfo(dtype).max, np.finfo(dtype).tiny / 4, -np.inf
    if dtype.startswith("complex"):
        values.imag = values.real[::-1]
    return values


def cube():
    """Of rank 2, with orthogonal components."""
    u, v = (
        np.array([[1, 2], [2, -1], [0, 3]]),
        np.array([[1, 1], [1, -1], [2, 0], [0, 0]]),
    )
    return np.einsum("ir,jr,kr->ijk", u, v, np.array([[3.0, 1], [-1, 3]]))


def tensors():
    """Each file of one tensor, with the word for its format and what it holds."""
    formats = {"npy": "npy", "tns": "tns", **ARCHIVES}
    for dtype in harness.INTEGERS + harness.FLOATS:
        for ending, word in formats.items():
            yield f"{dtype}.{ending}", word, sample(dtype)
    for word in ["npy", "tns"]:
        yield f"by-columns.{word}", word, np.asfortranarray(sample("float64"))
        yield f"scalar.{word}", word, np.array(2.5)
        yield f"empty.{word}", word, np.zeros((2, 0, 3), "int16")
        yield f"nan.{word}", word, np.array([np.nan, 1])
    for word in TABLES:
        yield f"matrix.{word}", word, sample("float64")[1]
        yield f"vector.{word}", word, sample("float64")[0, 1]
        yield f"complex.{word}", word, sample("complex128")[1]


def help_of(*command):
    return subprocess.check_output([harness.WEFT, *command, "--help"], text=True)


def write():
    def weft(line):
        subprocess.run([harness.WEFT, *line.split()], check=True, capture_output=True)

    with tempfile.TemporaryDirectory() as folder:
        for name, word, values in tensors():
            np.save(f"{folder}/source.npy", values)
            weft(f"convert {folder}/source.npy {name} --format {word}")
    np.save("cube.npy", cube())
    for name, (line, _, _) in MODELS.items():
        weft(f"{line} -o {name}")
        weft(f"{line} -o {name}.npz")
        weft(f"{line} -o {name}.mat")
    for command in re.findall(r"^  ([a-z]+)  ", help_of(), re.MULTILINE):
        Path(f"{command}.help").write_text(help_of(command))


class ReleasedFiles(harness.CommandTest):
    def releases(self):
        archives = sorted((harness.SOURCE / "tests" / "compat").glob("weft-*.tar.gz"))
        self.assertTrue(archives)
        for archive in archives:
            with tempfile.TemporaryDirectory(dir=os.getcwd()) as folder:
                subprocess.run(["tar", "-xzf", archive, "-C", folder], check=True)
                yield Path(Path(folder).name) / "files"

    def require(self, name):
        extension = Path(name).suffix
        if extension and not harness.supports(extension):
            self.skipTest(f"this build has no {extension} files")

    def test_each_tensor_keeps_its_type_shape_and_values(self):
        for files in self.releases():
            for name, _, values in tensors():
                with self.subTest(name):
                    self.require(name)
                    self.assert_same(self.loaded(f"{files / name}"), values)

    def test_each_model_gives_its_tensor_back(self):
        for files in self.releases():
            for name, (_, middle, spec) in MODELS.items():
                parts = [middle, "factor0", "factor1", "factor2"]
                for place in ["{}/{}.npy", "{}.npz:{}", "{}.mat:{}"]:
                    with self.subTest(place.format(name, middle)):
                        self.require(place.split(":")[0])
                        paths = [f"{files}/{place.format(name, p)}" for p in parts]
                        # MATLAB has no vectors, so there the weights are a column.
                        column = name == "cp" and ".mat" in place
                        terms = spec.replace("r,", "rx,", 1) if column else spec
                        model = self.result(f"einsum {terms}->ijk {' '.join(paths)}")
                        np.testing.assert_allclose(model, cube(), atol=1e-8)

    def test_each_command_keeps_its_options(self):
        def options(text):
            return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))

        for files in self.releases():
            pages = list(files.glob("*.help"))
            self.assertTrue(pages)
            for page in pages:
                lost = options(page.read_text()) - options(help_of(page.stem))
                self.assertEqual(lost, set(), page.stem)


if __name__ == "__main__":
    if sys.argv[1:] == ["--write"]:
        write()
    else:
        harness.main()
