"""A strain ε₀ that makes no stress, such as that of heat or of plastic flow: σ = C:(ε − ε₀).

It acts on the elastic body as the nodal forces ∫ (C:ε₀):ε(v) dV.
"""

from __future__ import annotations

from fe.terms.hooke import hooke
from fe.types import Elastic, Floats


def initial_stress(material: Elastic, strain: Floats, plane_stress: bool = False) -> Floats:
    """C:ε₀, of 3 by 3 strains. In plane stress the strain along z is free, and makes none."""
    if plane_stress:
        strain = strain.copy()
        strain[..., 2, 2] = 0.0
    stress = hooke(strain, *material.lame(plane_stress))
    if plane_stress:
        stress[..., 2, 2] = 0.0
    return stress
