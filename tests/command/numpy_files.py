"""Files that NumPy writes are read as NumPy reads them, and the other way round."""

import io
import unittest
import zipfile
from pathlib import Path

import numpy as np
from harness import FLOATS, INTEGERS, CommandTest, limit_file_size, main, supports


class Arrays(CommandTest):
    def test_every_type_in_both_byte_orders_and_every_version(self):
        for number, dtype in enumerate(2 * (INTEGERS + FLOATS)):
            array = self.array(self.shape(number % 5), dtype)
            stored = array.astype(array.dtype.newbyteorder("<>"[number % 2]))
            with open("a.npy", "wb") as stream:
                np.lib.format.write_array(stream, stored, version=(1 + number % 3, 0))
            self.assert_same(self.loaded("a.npy"), array)

    def test_letters_and_names_of_types(self):
        for descr in [*"?bhiqBHIQefdFD", ">d", "<f", "float16", *INTEGERS, *FLOATS]:
            with open("a.npy", "wb") as stream:
                header = {"descr": descr, "fortran_order": False, "shape": (3,)}
                np.lib.format.write_array_header_1_0(stream, header)
                stream.write(np.arange(3).astype(descr).tobytes())
            name = np.dtype(descr).name.replace("float16", "float32")
            self.assert_same(self.loaded("a.npy"), np.load("a.npy").astype(name))

    def test_small_shapes(self):
        for shape in [(), (5,), (0, 3), (3, 0, 2), (1, 1)]:
            array = self.array(shape)
            np.save("a.npy", array)
            self.assert_same(self.loaded("a.npy"), array)

    def test_every_float16(self):
        halves = np.arange(1 << 16, dtype="uint16").view("float16")
        for byte_order in "<>":
            np.save("a.npy", halves.astype(byte_order + "f2"))
            floats = self.loaded("a.npy")
            self.assert_same(floats, halves.astype("float32"))
            self.assert_same(np.signbit(floats), np.signbit(halves))

    def test_other_arrays_are_named(self):
        for dtype, message in [
            ([("x", "f8"), ("y", "i4")], "structured array"),
            ("U3", "strings"),
            ("S3", "strings"),
            ("O", "Python objects"),
            ("datetime64[ns]", "dates"),
        ]:
            np.save("a.npy", np.zeros(2, dtype))
            self.refuses("convert a.npy b.npy", message)

    def test_pipes(self):
        array = self.array((70, 90, 5))
        stream = io.BytesIO()
        np.save(stream, array)
        self.assert_same(self.loaded("-", input=stream.getvalue()), array)
        piped = self.weft("convert /dev/stdin - --format npy", input=stream.getvalue())
        self.assert_same(np.load(io.BytesIO(piped)), array)


class Text(CommandTest):
    def test_tables_both_ways(self):
        for name, delimiter in [("a.csv", ","), ("a.TSV", "\t"), ("a.txt", " ")]:
            for shape, dtype in [
                ((4, 3), "float64"),
                ((5,), "float64"),
                ((2, 2), "complex128"),
            ]:
                array = self.array(shape, dtype) * 10.0 ** self.random.integers(
                    -300, 300, shape
                )
                np.savetxt(name, array, delimiter=delimiter, header="some 3 values")
                self.assert_same(self.loaded(name), array)
                self.weft(f"convert loaded.npy {name}")
                self.assert_same(np.loadtxt(name, dtype, delimiter=delimiter), array)

    def test_tns_lists_the_values_in_index_order(self):
        array = self.array((4, 2, 3))
        np.savetxt(
            "a.tns", array.ravel("F"), "%.16e", header="tensor\n3\n4 2 3", comments=""
        )
        self.assert_same(self.loaded("a.tns"), array)
        np.save("a.npy", np.ascontiguousarray(array))
        lines = self.weft("convert a.npy -").decode().splitlines()
        self.assertEqual(lines[:3], ["tensor", "3", "4 2 3"])
        self.assert_same(np.loadtxt(lines[3:]), array.ravel("F"))

    def test_the_option_that_a_message_names_settles_the_doubt(self):
        Path("a.csv").write_text("id;x\n1;1.234\n2;5\n")
        self.refuses(
            "show a.csv", "weft: a.csv: line 2, column 2: '1.234' is ambiguous"
        )
        self.refuses("show a.csv", "set the option --decimal to")
        self.assert_same(
            self.loaded("a.csv --decimal , --skip-columns 1"), np.array([1234.0, 5])
        )
        row = self.loaded(
            "a.csv --skip-rows 2 --keep-matrix --separator ; --dtype int8"
        )
        self.assert_same(row, np.array([[2, 5]], "int8"))


@unittest.skipUnless(supports(".npz"), "built without libzip")
class Archives(CommandTest):
    def test_both_ways(self):
        arrays = {
            "big": self.array((90, 70, 3), "int16"),
            "a:b": self.array((), "complex64"),
        }
        for save in (np.savez, np.savez_compressed):
            save("a.npz", **arrays)
            for name, array in arrays.items():
                self.weft(f"convert a.npz:{name} b.NPZ")
                with np.load("b.NPZ") as written:
                    self.assertEqual(written.files, [name])
                    self.assert_same(written[name], array)
                self.assert_same(self.loaded("b.NPZ"), array)

    def test_names_are_listed(self):
        np.savez("a.npz", x=1, y=2)
        self.refuses("show a.npz", "several variables: x, y. Pick one, as in a.npz:x")
        self.refuses("show a.npz:z", "no variable 'z', but: x, y")
        self.refuses("convert a.npz:x a.npz:z", "would lose what it holds now (x, y)")
        self.refuses("ttt a.npz:x a.npz:y -o ./a.npz", "would lose what it holds now")
        Path("a.npz").rename("a.npy")
        self.refuses("show a.npy", "zip archive, such as .npz")

    def test_what_is_no_array_or_cannot_be_listed_is_not_replaced(self):
        np.save("x.npy", np.ones(2))
        np.savez("a.npz", x=1)
        alone = Path("a.npz").read_bytes()
        with zipfile.ZipFile("a.npz", "a") as archive:
            archive.writestr("notes.json", "{}")
        self.assert_same(self.loaded("a.npz"), np.array(1))
        for content, message in [
            (Path("a.npz").read_bytes(), "(x, members that are no .npy files)"),
            (alone[:-5], "cannot be listed in full"),
            (b"some text", "cannot be listed in full"),
        ]:
            Path("a.npz").write_bytes(content)
            self.refuses("convert x.npy a.npz:x", message)
            self.assertEqual(Path("a.npz").read_bytes(), content)
        Path("a.npz").write_bytes(alone)
        self.weft("convert x.npy a.npz:x")
        self.assert_same(self.loaded("a.npz"), np.ones(2))

    def test_the_last_member_of_a_name_counts(self):
        np.savez("a.npz", x=1)
        np.save("x.npy", 2)
        with zipfile.ZipFile("a.npz", "a") as archive, self.assertWarns(UserWarning):
            archive.write("x.npy")
        with np.load("a.npz") as written:
            self.assert_same(self.loaded("a.npz:x"), written["x"])

    def test_damage_is_found(self):
        np.savez("a.npz", x=np.zeros(100000))
        sound = Path("a.npz").read_bytes()
        Path("a.npz").write_bytes(sound[:50000] + b"\1" + sound[50001:])
        self.refuses("show a.npz", "CRC")
        Path("a.npz").write_bytes(sound[:50000])
        self.refuses("show a.npz", "cut short")
        with (
            zipfile.ZipFile("a.npz", "w") as archive,
            archive.open("x.npy", "w") as member,
        ):
            header = {"descr": "<f8", "fortran_order": False, "shape": (1 << 50,)}
            np.lib.format.write_array_header_1_0(member, header)
            member.write(bytes(50000))
        self.refuses("show a.npz", "holds only 50000")

    def test_the_old_file_survives_a_full_disk(self):
        np.save("a.npy", np.zeros(100000))
        Path("b.npz").write_text("old")
        self.refuses(
            "convert a.npy b.npz", "File too large", preexec_fn=limit_file_size
        )
        self.assertEqual(Path("b.npz").read_text(), "old")


main()
