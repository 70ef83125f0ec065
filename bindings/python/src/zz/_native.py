"""The C ABI of zz.h. ctypes releases the GIL for each call."""

import ctypes
import math
import sys
import weakref
from ctypes import c_char_p, c_double, c_int32, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

_NAME = {"darwin": "libzz.dylib", "win32": "zz.dll"}.get(sys.platform, "libzz.so")
lib = ctypes.CDLL(str(Path(__file__).with_name(_NAME)))

BarCallback = ctypes.CFUNCTYPE(None, c_void_p, c_void_p)
ProgressCallback = ctypes.CFUNCTYPE(c_int32, c_void_p, c_uint32, c_uint64, c_uint64)

_TYPES = {"p": c_void_p, "n": c_size_t, "i": c_int32, "u": c_uint32, "q": c_uint64, "d": c_double, "s": c_char_p}
# The type of the result, then those of the arguments.
_SIGNATURES = {
    "version": "s",
    "last_error": "s",
    "status_name": "si",
    "options_new": "ip",
    "options_free": "-p",
    "options_set": "ipss",
    "settings_new": "ip",
    "settings_free": "-p",
    "settings_set": "ipss",
    "settings_describe": "ispp",
    "new": "ipp",
    "free": "-p",
    "finish": "ipp",
    "step_count": "ipp",
    "on_bar": "ipppi",
    "on_progress": "ippp",
    "betti": "ipup",
    "living": "ipp",
    "set_time": "ipd",
    "next_complex": "ip",
    "apply": "ipppnpnpp",
    "apply_cells": "ipppppnppnpp",
    "declare_times": "ipupnd",
    "snapshot": "ippnpnpp",
    "build_lifetimes": "ipppnpnpnp",
    "build_rips": "ipppnnppp",
    "build_neighbours": "ippppnppp",
    "build_oscillating_rips": "ippnnp",
    "build_edge_intervals": "ippppnp",
    "build_contacts": "ipppnp",
    "build_graphs": "ippppnpp",
    "build_matrices": "ippnnpp",
    "build_images": "ippunpnpp",
    "build_mesh_levelset": "ippnpnpnp",
    "build_grid_levelset": "ipppnp",
    "read_file": "ipspn",
    "read_notes": "ipp",
    "result_free": "-p",
    "result_clone": "ipp",
    "bar_count": "np",
    "bars_get": "ipnnp",
    "result_field": "up",
    "result_steps": "qp",
    "result_flags": "up",
    "result_last_index": "qp",
    "label_count": "np",
    "label": "spu",
    "result_to_bytes": "ippp",
    "result_from_bytes": "ipnp",
    "bytes_free": "-p",
    "rep_iter": "ipnp",
    "rep_compact": "ipnp",
    "rep_at": "ipnqp",
    "rep_at_time": "ipndp",
    "rep_drain": "ipnp",
    "rep_free": "-p",
    "stop": "ip",
    "check_integers": "ipnd",
    "result_times_fall": "ip",
    "result_dimensions": "up",
    "result_time_kind": "up",
    "result_of_bar": "ipnp",
    "read_table": "ippnnpn",
    "set_labels": "ippn",
    "set_positions": "ippnnp",
    "result_is_grid": "ip",
    "geometry_at": "ipnqp",
    "geometry_at_time": "ipndp",
    "components": "ipndp",
    "data": "ipudp",
    "moments": "ipnnp",
    "vertices_at_birth": "ipp",
    "array_free": "-p",
    "page_with": "ippspipp",
    "tighten": "ipppnp",
    "tighten_for_drawing": "ippnp",
    "bars_are_tight": "ipnnp",
    "betti_curve": "ipupnp",
    "finite_diagram": "ipuppnp",
}
for _name, _codes in _SIGNATURES.items():
    _function = getattr(lib, f"zz_{_name}")
    _function.restype = _TYPES.get(_codes[0])
    _function.argtypes = [_TYPES[code] for code in _codes[1:]]

BAR = np.dtype(
    [("birth", "i8"), ("death", "i8"), ("birth_time", "f8"), ("death_time", "f8"), ("dim", "i4")]
    + [(flag, "?") for flag in ("boundary", "alive", "born_by_insertion", "died_by_insertion")]
)

# Each array of zz_cycles, with its type and the field that has its length.
CYCLE_ARRAYS = {
    "bar": ("i8", "count"),
    "first": ("i8", "count"),
    "last": ("i8", "count"),
    "start_time": ("f8", "count"),
    "end_time": ("f8", "count"),
    "size": ("i8", "count"),
    "vertices": ("u4", "vertex_count"),
    "cells": ("u8", "terms"),
    "coefficients": ("u4", "terms"),
}


class Cycles(ctypes.Structure):
    _fields_ = [
        *((name, c_size_t) for name in ("count", "terms", "vertex_count")),
        *((name, c_void_p) for name in CYCLE_ARRAYS),
    ]


class Column(ctypes.Structure):
    _fields_ = [
        ("heading", c_char_p),
        ("values", c_void_p),
        ("texts", ctypes.POINTER(c_char_p)),
        ("text_count", c_size_t),
        ("kind", c_uint32),
    ]


class ZZError(Exception):
    """A call was refused or failed. `status` is its name in zz.h, such as "missing_face"."""

    def __init__(self, message: str, status: str = "invalid_argument") -> None:
        super().__init__(message)
        self.status = status


def version() -> str:
    return str(lib.zz_version().decode())


def check(status: int) -> None:
    if status != 0:
        raise ZZError(lib.zz_last_error().decode(), lib.zz_status_name(status).decode())


class Handle:
    """A pointer that is freed with this object. It is NULL until a call fills it."""

    def __init__(self, free: Any) -> None:
        self._as_parameter_ = c_void_p()
        self.out = ctypes.byref(self._as_parameter_)
        # Not at exit: a daemon thread may still be reading.
        weakref.finalize(self, free, self._as_parameter_).atexit = False

    @classmethod
    def make(cls, free: Any, function: Any, *arguments: Any) -> "Handle":
        handle = cls(free)
        check(function(*arguments, handle.out))
        return handle


def copied(address: int | None, dtype: str, length: int) -> np.ndarray[Any, Any]:
    array = np.empty(length if address else 0, dtype)
    if address:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def bytes_from(function: Any, *arguments: Any) -> bytes:
    """What a function writes as bytes and their size. It returns a status, or raises by itself."""
    data, size = Handle(lib.zz_bytes_free), c_size_t()
    check(function(*arguments, data.out, ctypes.byref(size)) or 0)
    return copied(data._as_parameter_.value, "u1", size.value).tobytes()


def c_texts(texts: list[str], name: str) -> Any:
    if any("\0" in text for text in texts):
        raise ZZError(f"{name} has a zero byte")
    return (c_char_p * len(texts))(*(text.encode() for text in texts))


class _Array(ctypes.Structure):
    _fields_ = [("rank", c_size_t), ("shape", c_void_p), ("values", c_void_p)]


def array_from(function: Any, *arguments: Any) -> np.ndarray[Any, Any]:
    """What a function writes as a zz_array. It is empty if there is none."""
    out = _Array()
    try:
        check(function(*arguments, ctypes.byref(out)))
        shape = copied(out.shape, "uintp", out.rank).tolist() or [0]
        return copied(out.values, "f8", math.prod(shape)).reshape(shape)
    finally:
        lib.zz_array_free(ctypes.byref(out))
