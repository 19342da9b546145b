"""The arrays in a .mat file are read whatever stands beside them, and that is never lost."""

import os
import shutil
import struct
import sys
import unittest
import zlib
from pathlib import Path

import numpy as np
from harness import FLOATS, INTEGERS, SKIPPED, SOURCE, CommandTest, main, supports

try:
    import h5py
except ImportError:
    h5py = None

A = np.arange(6.0).reshape(2, 3)
CLASSES = {"bool": "logical", "float32": "single", "float64": "double"}
CLASSES |= {"complex64": "single", "complex128": "double"}
LOSES = "would lose what it holds now"
READS_7_3 = supports("mat7.3")
UNLISTED = "is not replaced, since it cannot be listed in full"


class MatTest(CommandTest):
    def setUp(self):
        super().setUp()
        np.save("a.npy", np.ones(2))

    def keeps(self, line, message, path="f.mat"):
        before = Path(path).read_bytes()
        self.refuses(line, message)
        self.assertEqual(Path(path).read_bytes(), before, line)

    def sample(self, name):
        shutil.copyfile(SOURCE / "tests/command/inputs" / name, "f.mat")


# The codes of each type of numbers in version 5, as a class and as a way to store them.
NUMBERS = ("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8")
CODES = dict(zip(NUMBERS, range(6, 16)))
TYPES = dict(zip(NUMBERS, (9, 7, 1, 2, 3, 4, 5, 6, 12, 13)))


class Version5:
    """Builds files by MathWorks' description of the format."""

    def __init__(self, order="<", compressed=False):
        self.order, self.compressed = order, compressed

    def words(self, *values):
        return struct.pack(f"{self.order}{len(values)}I", *values)

    def element(self, kind, data):
        if 0 < len(data) <= 4:
            return self.words(len(data) << 16 | kind) + data.ljust(4, b"\0")
        return self.words(kind, len(data)) + data + bytes(-len(data) % 8)

    def text(self, text):
        return self.element(1, text.encode())

    def matrix(self, flags, shape, name, *parts):
        extents = self.element(5, self.words(*shape)) if shape else b""
        heading = self.element(6, self.words(flags, 0)) + extents + self.text(name)
        return self.element(14, heading + b"".join(parts))

    def array(self, name, array, stored=None):
        two = array.dtype.kind == "c"
        parts = [array.real, array.imag] if two else [array]
        code = parts[0].dtype.str[1:].replace("b1", "u1")
        flags = CODES[code] | two << 11 | (array.dtype == bool) << 9
        code = stored or code
        data = [part.astype(self.order + code).tobytes("F") for part in parts]
        numbers = [self.element(TYPES[code], part) for part in data]
        return self.matrix(flags, array.shape, name, *numbers)

    def record(self, name, fields, class_name=None, count=1):
        names = b"".join(field.encode().ljust(32, b"\0") for field in fields)
        parts = [self.text(class_name)] if class_name else []
        parts += [self.element(5, self.words(32)), self.element(1, names)]
        parts += count * [*fields.values()]
        return self.matrix(3 if class_name else 2, (1, count), name, *parts)

    def opaque(self, name, class_name):
        ids = self.array("", np.uint32([[0xDD000000, 2, 1, 1, 1, 1]]).T)
        return self.matrix(17, (), name, self.text("MCOS"), self.text(class_name), ids)

    def tensor(self, name, data, size):
        fields = {"data": self.array("", data), "size": self.array("", size, "u1")}
        return self.record(name, fields, "tensor")

    def subsystem(self):
        return self.array("", np.zeros((1, 40), "uint8"))

    def save(self, *variables, pack=zlib.compress):
        header = b"MATLAB 5.0 MAT-file".ljust(124)
        header += struct.pack(f"{self.order}2H", 0x100, 0x4D49)
        if self.compressed:
            packed = map(pack, variables)
            variables = [self.words(15, len(data)) + data for data in packed]
        Path("f.mat").write_bytes(header + b"".join(variables))


WRITERS = [Version5(order, packed) for order in "<>" for packed in (False, True)]


class Versions6And7(MatTest):
    def test_a_string_from_matlab(self):
        self.sample("string-v7.mat")
        self.assert_same(self.loaded("f.mat:A"), A)
        self.refuses("show f.mat", "several variables: A, sample_name. Pick")
        self.keeps("convert a.npy f.mat:A", f"{LOSES} (A, sample_name)")

    def test_no_neighbour_blocks_an_array_or_is_lost(self):
        for mat in WRITERS:
            handle = mat.record("", {"workspace": mat.opaque("", "x")})
            for neighbour, message in [
                (mat.opaque("x", "string"), "f.mat:x is text"),
                (mat.opaque("x", "table"), "is a table: save table2array()"),
                (mat.opaque("x", "datetime"), "is an object of class datetime"),
                (mat.matrix(16, (1, 1), "x", handle), "is a function handle"),
                (mat.matrix(1, (1, 1), "x", mat.opaque("", "string")), "cell array"),
                (mat.record("x", {"a": mat.array("", A)}, "old"), "as in f.mat:x.a"),
                (mat.record("x", {"a": mat.array("", A)}, count=2), "array of structs"),
                (mat.matrix(99, (1, 1), "x"), "is no array of numbers"),
            ]:
                array = mat.array("A", A)
                for variables in [(array, neighbour), (neighbour, array)]:
                    mat.save(*variables, mat.subsystem())
                    self.assert_same(self.loaded("f.mat:A"), A)
                    self.keeps("convert a.npy f.mat:A", LOSES)
                self.refuses("show f.mat:x", message)
                self.keeps("transpose f.mat:A -o f.mat", LOSES)
                mat.save(neighbour, mat.subsystem())
                self.keeps("convert a.npy f.mat:new", f"{LOSES} (x)")

    def test_every_class_in_both_byte_orders(self):
        arrays = {
            dtype: self.array(self.shape(3), dtype) for dtype in INTEGERS + FLOATS
        }
        arrays["empty"] = np.zeros((2, 0, 3), "int16")
        for mat in WRITERS[1:3]:
            mat.save(*(mat.array(name, array) for name, array in arrays.items()))
            for name, array in arrays.items():
                self.assert_same(self.loaded(f"f.mat:{name}"), array)

    def test_numbers_stored_in_a_narrower_type(self):
        real = self.array((150, 130), "int16").astype("float64")
        for mat in WRITERS:
            for array in (real, real - 1j * real[::-1]):
                mat.save(mat.array("A", array, "i2"))
                self.assert_same(self.loaded("f.mat"), array)

    def test_fields(self):
        for mat in WRITERS:
            inner = mat.record(
                "", {"t": mat.opaque("", "table"), "x": mat.array("", A)}
            )
            fields = {"t": mat.opaque("", "string"), "unset": mat.words(14, 0)}
            mat.save(mat.record("s", fields | {"in": inner, "y": mat.array("", -A)}))
            self.assert_same(self.loaded("f.mat:s.in.x"), A)
            self.assert_same(self.loaded("f.mat:s.y"), -A)
            self.assert_same(self.loaded("f.mat:s.unset"), np.zeros((0, 0)))
        self.refuses("show f.mat", "struct with the fields t, unset, in, y. Pick one")
        self.refuses("show f.mat:s.in.z", "f.mat:s.in has no field 'z', but: t, x")
        self.refuses("show f.mat:s.", "has no field ''")
        self.refuses("show f.mat:s.y.z", "f.mat:s.y is an array, which has no fields")
        self.refuses("show f.mat:r.y", "has no variable 'r.y', but: s")
        self.weft("convert f.mat:s.in.x g.mat")
        self.assert_same(self.loaded("g.mat:x"), A)
        self.keeps("convert f.mat:s.y f.mat", f"{LOSES} (s)")
        self.keeps("convert a.npy f.mat:s.y", "no identifier")

    def test_a_toolbox_tensor_has_the_extents_of_its_size(self):
        for mat in WRITERS:
            for shape, size in [
                ((2, 3, 4), (2, 3, 4)),
                ((2, 3), (2, 3, 1)),
                ((5, 1), (5,)),
            ]:
                data = self.array(shape)
                mat.save(mat.tensor("T", data, np.float64([size])))
                self.assert_same(self.loaded("f.mat"), data.reshape(size))
        mat.save(mat.record("s", {"T": mat.tensor("", A, np.float64([[2, 3]]))}))
        self.assert_same(self.loaded("f.mat:s.T"), A)
        mat.save(mat.tensor("T", np.zeros((0, 0)), np.zeros((0, 0))))
        self.assert_same(self.loaded("f.mat"), np.zeros((0, 0)))
        mat.save(mat.tensor("T", A, np.float64([[2, 4]])))
        self.refuses("show f.mat", "size does not match its data")

    def test_the_last_variable_of_a_name_counts(self):
        mat = Version5()
        mat.save(mat.array("A", -A), mat.array("A", A), mat.array("A.b", 2 * A))
        self.assert_same(self.loaded("f.mat:A"), A)
        self.assert_same(self.loaded("f.mat:A.b"), 2 * A)

    def test_a_compressed_variable_may_lack_its_checksum(self):
        mat = Version5(compressed=True)
        mat.save(mat.array("A", A), pack=lambda data: zlib.compress(data)[:-4])
        self.assert_same(self.loaded("f.mat"), A)
        mat.save(
            mat.array("A", A), pack=lambda data: zlib.compress(data)[:-4] + b"oops"
        )
        self.refuses("show f.mat", "f.mat:A is damaged")

    def test_extents_that_the_data_does_not_fill(self):
        for mat in WRITERS:
            mat.save(mat.matrix(6, (1 << 30, 1 << 30), "A", mat.element(9, bytes(8))))
            self.refuses("show f.mat", "does not match its type and extents")
            mat.save(mat.matrix(6, (1 << 14, 1 << 14), "A", mat.words(9, 1 << 31)))
            self.refuses("show f.mat", "shorter than its parts")
            mat.save(mat.matrix(6, 65 * (1,), "A", mat.element(9, bytes(8))))
            self.refuses("show f.mat", "more than 64 modes")

    def test_what_cannot_be_listed_is_not_replaced(self):
        for mat in WRITERS:
            mat.save(mat.array("A", A), mat.array("B", A))
            sound = Path("f.mat").read_bytes()
            mat.save(mat.array("A", A))
            alone = Path("f.mat").read_bytes()
            for content in (sound[:-3], alone + b"abc", alone + mat.words(77, 0)):
                Path("f.mat").write_bytes(content)
                self.keeps("convert a.npy f.mat:A", UNLISTED)
                self.keeps("transpose f.mat:A -o f.mat", UNLISTED)
                self.refuses("show f.mat", "f.mat: the file ")
                done = self.run_weft("convert f.mat:A - --format csv")
                self.assertEqual(done.stdout, b"0.0,1.0,2.0\n3.0,4.0,5.0\n")
                self.assertIn(b"warning: f.mat: the file ", done.stderr)
        mat.save(mat.array("A", A), mat.array("", A))
        self.keeps("convert a.npy f.mat:A", "(A, a variable without a name)")
        for content in (sound[:100], b"# name: x\n# type: scalar\n1\n", b"1 2 3\n" * 9):
            Path("f.mat").write_bytes(content)
            self.keeps("convert a.npy f.mat:A", UNLISTED)

    def test_an_output_that_is_a_link_to_the_input(self):
        self.sample("string-v7.mat")
        os.symlink("f.mat", "link.npy")
        self.keeps("convert f.mat:A link.npy", LOSES)

    def test_what_loses_nothing_else_is_replaced(self):
        mat = Version5()
        for variables in [
            (),
            (mat.array("A", A),),
            (mat.opaque("A", "x"), mat.subsystem()),
        ]:
            mat.save(*variables)
            self.weft("convert a.npy f.mat:A")
            self.assert_same(self.loaded("f.mat"), np.ones((2, 1)))
        Path("f.mat").write_bytes(b"")
        self.weft("convert a.npy f.mat:A")
        self.weft("transpose f.mat:A -o f.mat")
        self.assert_same(self.loaded("f.mat"), np.ones((1, 2)))


class Version4(MatTest):
    def test_only_a_whole_file_is_replaced(self):
        for order, kind in [("<", 0), (">", 1000)]:
            heading = struct.pack(f"{order}5i", kind, 2, 3, 0, 2)
            first, second = (
                heading + name + A.astype(f"{order}f8").tobytes("F")
                for name in (b"A\0", b"B\0")
            )
            Path("f.mat").write_bytes(first + second)
            self.assert_same(self.loaded("f.mat:B"), A)
            self.keeps("convert a.npy f.mat:A", f"{LOSES} (A, B)")
            for rest in (second[:-1], second[:7], b"\x63" * 4 + second[4:]):
                Path("f.mat").write_bytes(first + rest)
                self.keeps("convert a.npy f.mat:A", UNLISTED)
            Path("f.mat").write_bytes(first)
            self.weft("convert a.npy f.mat:A")


@unittest.skipUnless(READS_7_3, "built without HDF5")
class Version73(MatTest):
    def test_a_function_handle(self):
        self.sample("handle-v73.mat")
        self.assert_same(self.loaded("f.mat:A"), A)
        self.assertEqual(self.loaded("f.mat:z").dtype, np.float64)
        for name in ("A", "new"):
            self.keeps(f"convert a.npy f.mat:{name}", f"{LOSES} (A, f, z)")
        self.refuses("show f.mat:f", "is a function handle")
        Path("f.mat").write_bytes(Path("f.mat").read_bytes()[:3000])
        self.keeps("convert a.npy f.mat:A", UNLISTED)

    def test_a_class_that_is_padded_with_nulls(self):
        self.sample("python-v73.mat")
        self.assert_same(self.loaded("f.mat:A"), A)


def put(group, name, data, class_name, **attributes):
    """An array, or a group for None."""
    if data is None:
        made = group.create_group(name)
    elif data.size == 0:
        made = group.create_dataset(name, data=np.uint64(data.shape))
        attributes["empty"] = np.uint8(1)
    elif data.dtype.kind == "c":
        pair = np.dtype([("real", data.real.dtype), ("imag", data.real.dtype)])
        made = group.create_dataset(name, data=np.ascontiguousarray(data.T).view(pair))
    else:
        stored = data.astype("uint8") if data.dtype == bool else data
        made = group.create_dataset(name, data=stored.T, compression="gzip")
    made.attrs["MATLAB_class"] = class_name
    for key, value in attributes.items():
        made.attrs[f"MATLAB_{key}"] = value
    return made


@unittest.skipUnless(READS_7_3 and h5py, "needs HDF5 and python3-h5py")
class Version73FromPython(MatTest):
    def create(self):
        h5py.File("f.mat", "w", userblock_size=512).close()
        with open("f.mat", "r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
        return h5py.File("f.mat", "r+")

    def test_every_class_however_its_name_is_stored(self):
        spellings = [np.bytes_, str, lambda name: np.array([name], "S20")]
        arrays = {}
        with self.create() as file:
            for dtype in INTEGERS + FLOATS:
                for number, spell in enumerate(spellings):
                    name = f"{dtype}_{number}"
                    arrays[name] = self.array(self.shape(2 + number), dtype)
                    put(file, name, arrays[name], spell(CLASSES.get(dtype, dtype)))
                if not dtype.startswith("complex"):
                    name = f"{dtype}_empty"
                    arrays[name] = np.zeros((2, 0, 3), dtype)
                    put(file, name, arrays[name], np.bytes_(CLASSES.get(dtype, dtype)))
                name = f"{dtype}_without_class"
                arrays[name] = self.array((2, 3), dtype)
                file[name] = arrays[name].T
            put(file, "big_endian", A.astype(">f8"), "double")
        for name, array in (arrays | {"big_endian": A}).items():
            self.assert_same(self.loaded(f"f.mat:{name}"), array)

    def test_no_neighbour_blocks_an_array_or_is_lost(self):
        ids = np.uint32([[0xDD000000, 2, 1, 1, 1, 1]])
        with self.create() as file:
            put(file, "z", A, "double")
            for name in ("string", "table", "datetime"):
                put(file, name, ids, name, object_decode=3)
            put(
                put(file, "enum", None, "Colour"),
                "EnumerationInstanceTag",
                ids,
                "uint32",
            )
            put(file, "sparse", None, "double", sparse=3)
            file["dangling"] = h5py.SoftLink("/nothing")
            file["words"] = "some text"
            element = put(file.create_group("#refs#"), "b", A, "double")
            references = np.array([[element.ref]] * 2, h5py.ref_dtype)
            put(file, "structs", None, "struct")["x"] = references
            put(file, "cell", references, "cell")
            put(file, "#subsystem#", None, "struct")
        self.assert_same(self.loaded("f.mat:z"), A)
        for name, message in [
            ("string", "is text"),
            ("table", "is a table"),
            ("datetime", "is an object of class datetime"),
            ("enum", "is an object of class Colour: save double()"),
            ("sparse", "is sparse"),
            ("dangling", "is damaged"),
            ("words", "is no array of numbers"),
            ("structs.x", "f.mat:structs is an array of structs"),
            ("cell", "is a cell array"),
        ]:
            self.refuses(f"show f.mat:{name}", message)
        self.keeps("convert a.npy f.mat:z", f"{LOSES} (cell, dangling, datetime, ")

    def test_fields_and_toolbox_tensors(self):
        with self.create() as file:
            record = put(file, "s", None, "struct")
            put(record, "f", None, "function_handle", object_decode=1)
            put(put(record, "in", None, "struct"), "x", A, "double")
            tensor = put(record, "T", None, "tensor", object_decode=2)
            put(tensor, "data", A, "double")
            put(tensor, "size", np.float64([[2, 3, 1]]), "double")
        self.assert_same(self.loaded("f.mat:s.in.x"), A)
        self.assert_same(self.loaded("f.mat:s.T"), A.reshape(2, 3, 1))
        self.refuses("show f.mat:s.in/x", "has no field 'in/x', but: T, f, in")
        self.keeps("convert f.mat:s.T f.mat", f"{LOSES} (s)")

    def test_attributes_of_the_file_are_not_lost(self):
        with self.create() as file:
            put(file, "A", A, "double")
            file.attrs["instrument"] = "x"
        self.keeps("convert a.npy f.mat:A", f"{LOSES} (A, HDF5 attributes)")

    def test_an_empty_mark_on_an_array_with_elements(self):
        with self.create() as file:
            put(file, "A", np.uint64([[2, 3]]), "double", empty=1)
            put(file, "B", np.uint64([[1 << 25, 1 << 25]]), "double", empty=1)
        for name in "AB":
            self.refuses(f"show f.mat:{name}", "none of its extents is 0")

    def test_extents_that_the_data_does_not_fill(self):
        # The file has the extents, and then the most that they may grow to.
        sound = struct.pack("<4Q", 7, 5, 7, 5)
        for chunks, damaged in [
            (True, (8, 5, 7, 5)),
            (True, (1 << 50, 5, 7, 5)),
            (None, (1 << 50, 5, 1 << 50, 5)),
        ]:
            with self.create() as file:
                file.create_dataset("A", data=np.ones((7, 5)), chunks=chunks)
            content = Path("f.mat").read_bytes()
            self.assertEqual(content.count(sound), 1)
            content = content.replace(sound, struct.pack("<4Q", *damaged))
            Path("f.mat").write_bytes(content)
            self.refuses("show f.mat", "f.mat:A is damaged")

    def test_what_was_never_written_has_the_fill_value(self):
        with self.create() as file:
            file.create_dataset("A", (3, 2), "f8", fillvalue=4)
            file.create_dataset("B", (3, 2), "f8", maxshape=(None, 2), fillvalue=4)
        for name in "AB":
            self.assert_same(self.loaded(f"f.mat:{name}"), np.full((2, 3), 4.0))

    def test_a_toolbox_tensor_that_holds_itself(self):
        for field, other in [("data", "size"), ("size", "data")]:
            with self.create() as file:
                tensor = put(file, "T", None, "tensor")
                tensor[field] = tensor
                put(tensor, other, np.float64([[1, 2]]), "double")
            self.refuses("show f.mat", f"tensor's {field} is no array", timeout=20)


if not supports(".mat"):
    print("These tests need the package libmatio-dev.")
    sys.exit(SKIPPED)
main()
