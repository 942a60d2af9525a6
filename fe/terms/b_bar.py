"""Nearly incompressible material without locking.

A quadratic element has too few unknowns to keep its volume at every Gauss point, so it would turn
rigid. The stiff part of the bulk modulus therefore acts only on the dilatation's projection: onto
a linear field in each brick or quadrilateral, and onto a constant in each simplex.
"""

from __future__ import annotations

import numpy as np

from fe.types import Floats


def pressure_modes(kind: str, local: Floats) -> Floats:
    """The fields that the dilatation is projected onto, as (point, mode)."""
    constant = np.ones((len(local), 1))
    return np.hstack([constant, local - 0.5]) if kind in ("quad8", "hexahedron20") else constant


def mode_amplitudes(modes: Floats, weights: Floats) -> Floats:
    """The matrices (cell, mode, point) that take values at the Gauss points to their projection."""
    weighted = modes.T * weights[:, None, :]
    return np.asarray(np.linalg.solve(weighted @ modes, weighted))
