"""Weft's shared library and NumPy exchange DLPack 1.x tensors, both writable and read-only."""

import ctypes
import os
import sys
import unittest
import weakref
from ctypes import POINTER, byref, c_char_p, c_int, c_void_p, py_object
from pathlib import Path

import numpy as np

SKIPPED = 77
LIBRARY = Path(os.environ["WEFT_BUILD"]) / ".libs/libweft.so"
FRESH, USED = b"dltensor_versioned", b"used_dltensor_versioned"
TYPES = "bool i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 c8 c16"


def skip(reason):
    print(reason)
    sys.exit(SKIPPED)


if not LIBRARY.exists():
    skip("This build has no shared ELF libraries.")
if not np.from_dlpack(np.zeros(1)).flags.writeable:
    skip(f"NumPy {np.__version__} imports every DLPack tensor as read-only.")

weft, python = ctypes.CDLL(str(LIBRARY)), ctypes.pythonapi
PLACE = POINTER(c_void_p)
for function, result, parameters in [
    (weft.weft_last_error, c_char_p, []),
    (weft.weft_from_dlpack_versioned, c_int, [c_void_p, c_void_p, PLACE]),
    (weft.weft_to_dlpack_versioned, c_int, [c_void_p, PLACE]),
    (weft.weft_tensor_is_read_only, ctypes.c_bool, [c_void_p]),
    (weft.weft_tensor_free, None, [c_void_p]),
    (weft.weft_add, c_int, [c_void_p, c_void_p, c_void_p, PLACE]),
    (weft.weft_clone, c_int, [c_void_p, c_void_p, PLACE]),
    (python.PyCapsule_New, py_object, [c_void_p, c_char_p, c_void_p]),
    (python.PyCapsule_GetPointer, c_void_p, [py_object, c_char_p]),
    (python.PyCapsule_SetName, c_int, [py_object, c_char_p]),
]:
    function.restype, function.argtypes = result, parameters

weft.weft_from_dlpack_versioned(None, None, None)
if b"built without" in weft.weft_last_error():
    skip("This test needs a build with the header of DLPack 1.x.")


class WeftError(Exception):
    pass


def check(status):
    if status != 0:
        raise WeftError(weft.weft_last_error().decode())


class Tensor:
    """A handle, which is NULL until it is filled, and which NumPy can import."""

    def __init__(self):
        self.handle = c_void_p()

    def __del__(self):
        weft.weft_tensor_free(self.handle)

    def __dlpack_device__(self):
        return (1, 0)

    def __dlpack__(self, *, max_version, **_):
        assert max_version[0] >= 1
        managed = c_void_p()
        check(weft.weft_to_dlpack_versioned(self.handle, byref(managed)))
        return python.PyCapsule_New(managed, FRESH, None)


def imported(array):
    """The capsule is renamed only once Weft owns the tensor, so it deletes a refused one."""
    capsule, tensor = array.__dlpack__(max_version=(1, 0)), Tensor()
    managed = python.PyCapsule_GetPointer(capsule, FRESH)
    check(weft.weft_from_dlpack_versioned(None, managed, byref(tensor.handle)))
    python.PyCapsule_SetName(capsule, USED)
    return tensor


def add(a, b, result):
    check(weft.weft_add(None, a.handle, b.handle, byref(result.handle)))
    return result


def clone(a):
    copy = Tensor()
    check(weft.weft_clone(None, a.handle, byref(copy.handle)))
    return copy


class Exchange(unittest.TestCase):
    def test_every_type_and_layout_keeps_its_values_and_its_mark(self):
        for dtype in TYPES.split():
            whole = (np.arange(24) % 7).astype(dtype).reshape(2, 3, 4)
            parts = [whole, whole.T, whole[::-1, 1:, ::2], whole[1, 1, 1, ...]]
            for array in [*parts, whole[:, :0]]:
                for writable in (True, False):
                    array = array.view()
                    array.flags.writeable = writable
                    tensor = imported(array)
                    marked = weft.weft_tensor_is_read_only(tensor.handle)
                    self.assertEqual(marked, not writable)
                    back, copy = np.from_dlpack(tensor), np.from_dlpack(clone(tensor))
                    np.testing.assert_array_equal(back, array, strict=True)
                    np.testing.assert_array_equal(copy, array, strict=True)
                    self.assertTrue(copy.flags.writeable)
                    # An empty export has no data, so NumPy makes an array of its own.
                    if array.size > 0:
                        self.assertEqual(back.flags.writeable, writable)
                        self.assertTrue(np.shares_memory(back, array))

    def test_weft_writes_what_numpy_owns(self):
        array = np.arange(6.0)
        tensor = imported(array[1::2])
        add(tensor, tensor, tensor)
        self.assertEqual(array.tolist(), [0, 2, 2, 6, 4, 10])

    def test_numpy_writes_what_weft_owns(self):
        tensor = clone(imported(np.zeros(3)))
        np.from_dlpack(tensor)[1] = 4
        total = np.from_dlpack(add(tensor, tensor, Tensor()))
        self.assertEqual(total.tolist(), [0, 8, 0])

    def test_neither_writes_a_read_only_array(self):
        row = np.arange(3.0)
        for array in (np.frombuffer(row.tobytes()), np.broadcast_to(row, (2, 3))):
            tensor = imported(array)
            total = np.from_dlpack(add(tensor, tensor, Tensor()))
            with self.assertRaisesRegex(WeftError, "add: the result is read-only"):
                add(tensor, tensor, tensor)
            with self.assertRaisesRegex(ValueError, "read-only"):
                np.from_dlpack(tensor)[0] = 1
            self.assertTrue((array == row).all() and (total == 2 * row).all())

    def test_an_array_lives_as_long_as_its_last_user(self):
        array = np.arange(3.0)
        alive, tensor = weakref.ref(array), imported(array)
        back = np.from_dlpack(tensor)
        del array, tensor
        self.assertIsNotNone(alive())
        del back
        self.assertIsNone(alive())

    def test_a_refused_array_is_let_go(self):
        array = np.zeros(3, "float16")
        alive = weakref.ref(array)
        with self.assertRaisesRegex(WeftError, "16 bits"):
            imported(array)
        del array
        self.assertIsNone(alive())


print(f"NumPy {np.__version__}", flush=True)
unittest.main()
