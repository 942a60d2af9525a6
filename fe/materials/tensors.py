"""Tensors of second order as (..., 3, 3), and of fourth order as (..., 9, 9)."""

from __future__ import annotations

import numpy as np

from fe.types import Floats

IDENTITY = np.eye(3)


def transposed(tensors: Floats) -> Floats:
    """The transposes, on the last two axes."""
    return tensors.swapaxes(-1, -2)


def symmetric_part(tensors: Floats) -> Floats:
    """½(T + Tᵀ)."""
    return (tensors + transposed(tensors)) / 2


def trace(tensors: Floats) -> Floats:
    """tr T, as (..., 1, 1)."""
    return np.asarray(np.einsum("...kk->...", tensors))[..., None, None]


def deviator(tensors: Floats) -> Floats:
    """T − ⅓·tr T·I."""
    return tensors - trace(tensors) / 3 * IDENTITY


def contracted(first: Floats, second: Floats) -> Floats:
    """A:B, as (..., 1, 1)."""
    return np.asarray(np.einsum("...ij,...ij->...", first, second))[..., None, None]


def cofactor(tensors: Floats) -> Floats:
    """det T·T⁻ᵀ."""
    t, found = np.moveaxis(tensors, (-2, -1), (0, 1)).copy(), np.empty(tensors.shape)
    for i, j in np.ndindex(3, 3):
        found[..., i, j] = t[i - 2, j - 2] * t[i - 1, j - 1] - t[i - 2, j - 1] * t[i - 1, j - 2]
    return found


def determinant(tensors: Floats) -> Floats:
    """det T, as (..., 1, 1). LAPACK takes several times as long over so many small matrices."""
    return contracted(tensors, cofactor(tensors)) / 3


def inverse(tensors: Floats) -> Floats:
    """T⁻¹, by Cramer's rule."""
    cofactors = cofactor(tensors)
    return transposed(cofactors) / (contracted(tensors, cofactors) / 3)


def green_strain(gradient: Floats) -> Floats:
    """E = ½(FᵀF − I), from ∇u."""
    # On a view of the same array, NumPy would call BLAS once for each point.
    return symmetric_part(gradient) + transposed(gradient).copy() @ gradient / 2


def flat(tensors: Floats) -> Floats:
    """The nine components, as (..., 9)."""
    return tensors.reshape(*tensors.shape[:-2], 9)


def outer(first: Floats, second: Floats) -> Floats:
    """A_ij·B_kl."""
    return flat(first)[..., :, None] * flat(second)[..., None, :]


def paired(first: Floats, second: Floats) -> Floats:
    """A_ik·B_jl."""
    product = first[..., :, None, :, None] * second[..., None, :, None, :]
    return product.reshape(*product.shape[:-4], 9, 9)


def crossed(first: Floats, second: Floats) -> Floats:
    """A_il·B_jk."""
    product = first[..., :, None, None, :] * second[..., None, :, :, None]
    return product.reshape(*product.shape[:-4], 9, 9)


def applied(moduli: Floats, tensors: Floats) -> Floats:
    """C:T."""
    if moduli.ndim == 2:
        return (flat(tensors) @ moduli.T).reshape(tensors.shape)
    return (moduli @ flat(tensors)[..., None]).reshape(tensors.shape)


VOLUMETRIC = outer(IDENTITY, IDENTITY)
SYMMETRIC = (paired(IDENTITY, IDENTITY) + crossed(IDENTITY, IDENTITY)) / 2
DEVIATORIC = SYMMETRIC - VOLUMETRIC / 3
