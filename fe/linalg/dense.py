"""Elimination and substitution in one dense front.

SciPy's Python wrappers of LAPACK hold the interpreter's lock. Its exported C entry points, called
through ctypes, do not, so threads can work on different fronts at once.
"""

from __future__ import annotations

import ctypes
import math
import sys
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.linalg import blas, cython_blas, cython_lapack

from fe.types import Floats, SolveError

_BLOCK = 128
_SMALL_FRONT = 300  # Unknowns.
_INTEGER = ctypes.c_int64 if sys.byteorder == "little" else ctypes.c_int
"""SciPy's LAPACK may have integers of 32 or of 64 bits. They go by reference and are never
negative, so on a little-endian machine the wider kind is read rightly as either."""


def eliminate(pivot: Floats, side: Floats, rest: Floats, *, keep: bool) -> None:
    """In place, on Fortran-ordered blocks: pivot = L·Lᵀ, side ← side·L⁻ᵀ, rest ← rest − side·sideᵀ.

    Without `keep`, `rest` counts as zero and is not read.
    """
    border, own = side.shape
    if not own:
        return
    scale = pivot.diagonal().copy()
    failed = _INTEGER()
    call = partial(_call, pivot.dtype)
    call("potrf", b"L", own, pivot, own, ctypes.byref(failed))
    if failed.value or (pivot.diagonal() ** 2 < 1e-13 * scale).any():
        raise SolveError("the stiffness matrix is singular: a body lacks supports")
    if border:
        forward(pivot, side)
        step = max(rest.strides[1] // rest.itemsize, border)  # It may be part of a larger block.
        call("syrk", b"L", b"N", border, own, -1.0, side, border, float(keep), rest, step)


def forward(pivot: Floats, rows: Floats) -> None:
    """In place, on Fortran-ordered blocks: rows ← rows·L⁻ᵀ."""
    count, own = rows.shape
    if count == 1:
        _substitute(pivot, rows[0], transposed=False)
        return
    call = partial(_call, pivot.dtype)
    # OpenBLAS multiplies matrices three times as fast as it solves triangles, so those stay small.
    step = math.ceil(own / max(own // _BLOCK, 1))
    for start in range(0, own, step):
        width = min(step, own - start)
        columns = (rows[:, start:], count)
        done = (pivot[start:], own)
        triangle = (pivot[start:, start:], own)
        if start:
            call("gemm", b"N", b"T", count, width, start, -1.0, rows, count, *done, 1.0, *columns)
        call("trsm", b"R", b"L", b"T", b"N", count, width, 1.0, *triangle, *columns)


def backward(pivot: Floats, rows: Floats) -> None:
    """Backward substitution in place: rows ← rows·L⁻¹."""
    count, own = rows.shape
    if count == 1:
        _substitute(pivot, rows[0], transposed=True)
    else:
        _call(pivot.dtype, "trsm", b"R", b"L", b"N", b"N", count, own, 1.0, pivot, own, rows, count)


def _substitute(pivot: Floats, vector: Floats, *, transposed: bool) -> None:
    """In place. On a small front, a call through ctypes would take longer than the arithmetic."""
    own = len(vector)
    if own <= _SMALL_FRONT:
        trsv = blas.strsv if pivot.dtype == np.float32 else blas.dtrsv
        vector[:] = trsv(pivot, vector, lower=1, trans=transposed)
    else:
        operation = b"T" if transposed else b"N"
        _call(pivot.dtype, "trsv", b"L", operation, b"N", own, pivot, own, vector, 1)


def _call(dtype: np.dtype[Any], name: str, *arguments: Any) -> None:
    letter, real = ("s", ctypes.c_float) if dtype == np.float32 else ("d", ctypes.c_double)
    pointers = []
    for value in arguments:
        if type(value) is np.ndarray:
            value = value.ctypes.data
        elif type(value) in (int, float):
            value = _constant(value, real if type(value) is float else _INTEGER)
        pointers.append(value)
    _routine(letter + name, len(pointers))(*pointers)


@cache
def _constant(value: float, kind: Any) -> Any:
    """A number by reference. LAPACK only reads it, so one serves every call."""
    return ctypes.byref(kind(value))


@cache
def _routine(name: str, count: int) -> Any:
    capsule = {**cython_blas.__pyx_capi__, **cython_lapack.__pyx_capi__}[name]
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
        ("PyCapsule_GetName", ctypes.pythonapi)
    )(capsule)
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * count)(pointer(capsule, signature))
