"""Stress on a surface under a known pressure, from its own stretch, as a strain gauge would give it.

That is an order more accurate than stress which is extrapolated from inside the elements.
"""

from __future__ import annotations

import numpy as np

from fe.elements.faces import area_vectors, slopes_on, unit
from fe.elements.shapes import face_shape
from fe.post.measures import principal_stresses
from fe.solid import Solid
from fe.types import Floats, Indices


def surface_strain(points: Floats, displacement: Floats, faces: Indices) -> tuple[Floats, ...]:
    """At the Barlow points of faces: shape values, tangents, axes in the face, and the strain in those.

    The axes are (face, point, direction, axis).
    """
    reference = face_shape(faces.shape[1])
    values, slopes = reference(reference.quadrature(2 if faces.shape[1] == 6 else 3)[0])
    tangents = slopes_on(points[faces], slopes)
    stretch = slopes_on(displacement[faces], slopes)
    axes = tangents.copy("K")
    for k in range(axes.shape[2]):  # Gram and Schmidt's method, with the stretches kept in step.
        if k:
            shared = (axes[:, :, 0] * axes[:, :, 1]).sum(axis=2, keepdims=True)
            axes[:, :, 1] -= shared * axes[:, :, 0]
            stretch[:, :, 1] -= shared * stretch[:, :, 0]
        length = np.linalg.norm(axes[:, :, k], axis=2, keepdims=True)
        axes[:, :, k] /= length
        stretch[:, :, k] /= length
    axes = axes.swapaxes(-1, -2)
    gradient = np.einsum("fpkx,fpxl->fpkl", stretch, axes)
    return values, tangents, axes, (gradient + gradient.swapaxes(-1, -2)) / 2


def _mean_stress(solid: Solid, area_strain: Floats, normal_stress: Floats | float) -> Floats:
    """λ·tr ε, with the strain along the normal that the stress along it implies."""
    lam, mu = solid.lame
    return lam * (2 * mu * area_strain + normal_stress) / (lam + 2 * mu)


def stretch_stress(
    solid: Solid, points: Floats, displacement: Floats, faces: Indices
) -> tuple[Floats, Floats]:
    """The Barlow points of free faces, and the largest principal stress in the surface there."""
    values, _, _, strain = surface_strain(points, displacement, faces)
    strains = principal_stresses(strain)
    stress = 2 * solid.lame[1] * strains[..., -1] + _mean_stress(solid, strains.sum(axis=-1), 0.0)
    return (values @ points[faces]).reshape(-1, solid.dimension), stress.ravel()


def gauge_stress(
    solid: Solid,
    displacement: Floats,
    faces: Indices,
    pressure: Floats,
    hoop: Floats | None = None,
    initial: Floats | None = None,
) -> tuple[Floats, Floats, Floats]:
    """Positions, normals and 3 by 3 tensors at the Barlow points of faces under these pressures.

    `hoop` is an axisymmetric body's hoop strain times the radius, if that is not its radial
    displacement. `initial` is the initial strain at the nodes.
    """
    dimension = solid.dimension
    values, tangents, axes, in_face = surface_strain(solid.mesh.points, displacement, faces)
    where = values @ solid.mesh.points[faces]
    normal = unit(area_vectors(tangents))
    # With the small axes first in memory, NumPy works on long rows.
    strain, across = np.zeros((2, 3, 3, *where.shape[:2])).transpose(0, 3, 4, 1, 2)
    half_turned = np.einsum("fpxk,fpkl->fpxl", axes, in_face)
    strain[..., :dimension, :dimension] = np.einsum("fpxl,fpyl->fpxy", half_turned, axes)
    across[..., :dimension, :dimension] = normal[..., :, None] * normal[..., None, :]
    along = np.eye(3) - across
    if solid.is_axisymmetric:
        growth = displacement[:, 0] if hoop is None else hoop
        strain[..., 2, 2] = growth[faces] @ values.T / where[..., 0]
    if solid.is_plane_stress:
        along[..., 2, 2] = 0.0
    if initial is not None:
        strain -= along @ np.einsum("pn,fnij->fpij", values, initial[faces]) @ along
    if solid.is_heated:
        strain -= (solid.expansion[faces] @ values.T)[..., None, None] * along
    normal_stress = -pressure[:, None, None, None]
    area_strain = np.trace(strain, axis1=-2, axis2=-1)[..., None, None]
    stress = 2 * solid.lame[1] * strain + _mean_stress(solid, area_strain, normal_stress) * along
    stress += normal_stress * across
    return where.reshape(-1, dimension), normal.reshape(-1, dimension), stress.reshape(-1, 3, 3)
