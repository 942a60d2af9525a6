"""Contact with a rigid wall that has the shape of the faces themselves."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from fe.contact.mortar import Coupling
from fe.elements.basis import FACE_ORDER, Basis
from fe.elements.shapes import face_shape


def against_a_wall(faces: Basis) -> Coupling:
    """The weighted gaps −∫ N·(u·n) dA, with a pressure that is linear between the corner nodes."""
    assert faces.normals is not None
    width = faces.rows.shape[1]
    dimension = faces.at.shape[2]
    hats = face_shape(width, linear=True)(face_shape(width).quadrature(FACE_ORDER)[0])[0]
    nodes, corners = np.unique(faces.rows[:, : hats.shape[1]], return_inverse=True)
    corners = corners.reshape(len(faces.rows), -1)

    def summed(entries: np.ndarray, columns: np.ndarray, count: int) -> sparse.csr_array:
        rows, columns = np.broadcast_arrays(corners[:, :, None], columns[:, None])
        return sparse.csr_array(
            (entries.ravel(), (rows.ravel(), columns.ravel())), (len(nodes), count)
        )

    opening = -np.einsum("fp,pc,pn,fpx->fcnx", faces.weights, hats, faces.values, faces.normals)
    unknowns = (faces.rows[:, :, None] * dimension + np.arange(dimension)).reshape(len(corners), -1)
    slave = summed(opening, unknowns, faces.count * dimension)
    mass = summed(np.einsum("fp,pc,pd->fcd", faces.weights, hats, hats), corners, len(nodes))
    return Coupling(nodes, np.zeros(len(nodes)), slave, sparse.csr_array(slave.shape), mass)
