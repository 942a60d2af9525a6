"""VTK's unstructured grids (.vtu and .vtk), through VTK's own readers.

A cell array of one of the names that meshers use gives groups, by its numbers.
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkCellTypeUtilities
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from geometry.freeform.simplices import RawMesh, cell_of
from geometry.mesh import Floats, Indices
from geometry.readers.raw import Builder, unsupported

# VTK's numbers of the linear, quadratic and Lagrange types of each kind of cell.
_TYPES = {
    "vertex": (1,), "line": (3, 21, 68), "triangle": (5, 22, 34, 69), "quad": (8, 9, 23, 28, 70),
    "tetra": (10, 24, 71), "pyramid": (14, 27), "wedge": (13, 26, 32, 73),
    "hexahedron": (11, 12, 25, 29, 72),
}  # fmt: skip
_KINDS = {code: kind for kind, codes in _TYPES.items() for code in codes}
_POLYGON = 7
_IN_RING_ORDER = {8: [0, 1, 3, 2], 11: [0, 1, 3, 2, 4, 5, 7, 6]}  # Of a pixel and a voxel.
_MOST_NODES = {"line": 3, "triangle": 7, "quad": 9, "tetra": 15, "wedge": 21, "hexahedron": 27}
_GROUP_ARRAYS = ("gmsh:physical", "medit:ref", "nastran:ref", "netgen:index", "CellEntityIds")


def read(data: bytes, is_xml: bool) -> RawMesh:
    """The pieces of a file are one mesh: nodes that two of them share are merged."""
    grid = _grid(data, is_xml)
    points = np.asarray(vtk_to_numpy(grid.GetPoints().GetData()), float)
    sizes = re.findall(rb"<Piece\b[^>]*?NumberOfPoints\s*=\s*[\"']\s*(\d+)", data) if is_xml else []
    labels = _merged(points, [int(size) for size in sizes])
    nodes = labels[vtk_to_numpy(grid.GetCells().GetConnectivityArray())].tolist()
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray()).tolist()
    arrays = [grid.GetCellData().GetArray(name) for name in _GROUP_ARRAYS]
    numbers = [vtk_to_numpy(array).ravel().astype(int) for array in arrays if array is not None]
    mesh = Builder(dict(enumerate(points.tolist())))
    for k in range(grid.GetNumberOfCells()):
        code = grid.GetCellType(k)
        row = nodes[offsets[k] : offsets[k + 1]]
        if code in _IN_RING_ORDER:
            row = [row[corner] for corner in _IN_RING_ORDER[code]]
        groups = {str(column[k]) for column in numbers if column[k] > 0}
        mesh.add_cell(_kind(code, len(row)), row, groups)
    return mesh.mesh(find_order=True)


def _kind(code: int, count: int) -> str:
    kind = {3: "triangle", 4: "quad"}.get(count) if code == _POLYGON else _KINDS.get(code)
    if kind is None or count > _MOST_NODES.get(kind, count):
        name = vtkCellTypeUtilities.GetClassNameFromTypeId(code)
        raise unsupported(
            f"the cell type {name} of {count} nodes", "mesh with elements of first or second order"
        )
    if count < cell_of(kind).corners:
        raise ValueError("a cell lacks corners")
    return kind


def _grid(data: bytes, is_xml: bool) -> Any:
    """VTK reports a damaged file only in its output window."""
    reader = vtkXMLUnstructuredGridReader() if is_xml else vtkDataSetReader()
    messages = vtkStringOutputWindow()
    usual_window = vtkOutputWindow.GetInstance()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkOutputWindow.SetInstance(messages)
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "mesh"
            path.write_bytes(data)
            reader.SetFileName(str(path))
            reader.Update()
    finally:
        vtkOutputWindow.SetInstance(usual_window)
    if re.search("(?i)error", messages.GetOutput()):
        raise ValueError(messages.GetOutput())
    as_grid = vtkAppendFilter()
    as_grid.AddInputData(reader.GetOutput())
    as_grid.Update()
    return as_grid.GetOutput()


def _merged(points: Floats, piece_sizes: list[int]) -> Indices:
    """For each node, the first one at its place if that is in an earlier piece, or else itself."""
    labels = np.arange(len(points))
    if len(piece_sizes) < 2:
        return labels
    piece = np.repeat(np.arange(len(piece_sizes)), piece_sizes)
    _, first, inverse = np.unique(points + 0.0, axis=0, return_index=True, return_inverse=True)
    earliest = first[inverse.ravel()]
    return np.where(piece[earliest] < piece, earliest, labels)
