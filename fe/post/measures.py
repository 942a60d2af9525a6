"""The scalar measures of stress tensors and of vectors, which lie on the last axes."""

from __future__ import annotations

import numpy as np

from fe.types import Floats


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress."""
    deviator = stress - np.trace(stress, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3
    return np.asarray(np.sqrt(1.5 * (deviator**2).sum(axis=(-2, -1))))


def principal_stresses(stress: Floats) -> Floats:
    """The eigenvalues, from the least to the largest."""
    return np.asarray(np.linalg.eigvalsh(stress))


def largest_principal(stress: Floats) -> Floats:
    """The largest principal stress, σ₁."""
    return principal_stresses(stress)[..., -1]


def principal_shear(stress: Floats) -> Floats:
    """(σ₁ − σ₃)/2. Pass the 2 by 2 corner of the tensors for the shear in the plane."""
    return np.asarray(np.ptp(principal_stresses(stress), axis=-1) / 2)


_MEASURES = {
    "von_mises": von_mises,
    "max_principal": largest_principal,
    "min_principal": lambda stress: principal_stresses(stress)[..., 0],
    "max_shear": principal_shear,
    "tresca": lambda stress: 2 * principal_shear(stress),
    "tension_either_way": lambda stress: np.abs(principal_stresses(stress)).max(axis=-1),
}


def of_stress(name: str, stress: Floats) -> Floats:
    """The measure of this name, or a component such as "stress_xy"."""
    if name in _MEASURES:
        return np.asarray(_MEASURES[name](stress))
    return stress[..., "xyz".index(name[-2]), "xyz".index(name[-1])]


def of_vector(name: str, vectors: Floats) -> Floats:
    """A component, if the name ends in an axis, or else the length."""
    if name[-2] == "_":
        return vectors[..., "xyz".index(name[-1])]
    return np.asarray(np.linalg.norm(vectors, axis=-1))
