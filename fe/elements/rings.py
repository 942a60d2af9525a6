"""Points on the rings of a body of revolution, and fields as Fourier series round them.

A vector has the components outward, along the axis and round it. With the complex amplitudes
(U, V, W) of harmonic n, they are the real parts of (U, V, −i·W)·exp(i·n·θ). A tensor's components
take the factor −i where just one of their two directions is round the axis.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fe.elements.basis import Basis
from fe.types import Floats

Amplitudes = NDArray[np.complex128]
Series = Mapping[int, Amplitudes]
"""The amplitudes of each harmonic."""
OF_A_VECTOR = np.array([1, 1, -1j])
OF_A_TENSOR = np.array([[1, 1, -1j], [1, 1, -1j], [-1j, -1j, 1]])


def even_angles(count: int) -> Floats:
    """So many angles round a ring, from 0."""
    return 2 * np.pi * np.arange(count) / count


@dataclass(frozen=True, eq=False)
class Rings:
    """A section in space. The rows of `axes` are its directions at θ = 0: outward, along the axis, and round it."""

    origin: Floats
    axes: Floats

    def frames(self, angles: Floats) -> Floats:
        """The same three rows at each angle."""
        outward, along, around = self.axes
        cosine = np.cos(angles)[..., None]
        sine = np.sin(angles)[..., None]
        rows = cosine * outward + sine * around, along + 0 * sine, cosine * around - sine * outward
        return np.stack(rows, axis=-2)

    def in_space(self, points: Floats, angles: Floats) -> Floats:
        """Points of the section, turned by angles. The two are broadcast against each other."""
        return np.asarray(self.origin + self._turned(points, angles))

    def _turned(self, vectors: Floats, angles: Floats) -> Floats:
        return np.asarray((vectors[..., None] * self.frames(angles)[..., :2, :]).sum(axis=-2))

    def on_section(self, points: Floats) -> tuple[Floats, Floats]:
        """Where points in space lie in the section, and their angles."""
        outward, along, around = np.moveaxis((points - self.origin) @ self.axes.T, -1, 0)
        return np.stack([np.hypot(outward, around), along], axis=-1), np.arctan2(around, outward)

    def basis(self, section: Basis, count: int) -> Basis:
        """The Gauss points of a section's basis at `count` angles, in space. Each row has all those of the first angle first."""
        angles = even_angles(count)[:, None]
        shape = len(section.rows), -1, 3
        at = self.in_space(section.at[:, None], angles).reshape(shape)
        normals = None
        if section.normals is not None:
            normals = self._turned(section.normals[:, None], angles).reshape(shape)
        values = np.tile(section.values, (count, 1))
        weights = np.tile(section.weights / count, count)
        return Basis(section.rows, section.count, values, at, weights, normals=normals)

    def analysed(self, vectors: Floats, count: int) -> Amplitudes:
        """The amplitudes (row, point, harmonic, component) of vectors at the points of such a basis."""
        by_angle = vectors.reshape(len(vectors), count, -1, 3)
        local = by_angle @ self.frames(even_angles(count)).swapaxes(1, 2)
        amplitudes = np.fft.rfft(local, axis=1)[:, : count // 2] * (2 / count) / OF_A_VECTOR
        amplitudes[:, 0] /= 2
        return np.asarray(amplitudes.swapaxes(1, 2))

    def vectors(self, series: Series, angles: Floats) -> Floats:
        """The sum of a series, along x, y and z. Its leading axes are broadcast against the angles."""
        local = sum(
            (one * OF_A_VECTOR * np.exp(1j * n * angles)[..., None]).real
            for n, one in series.items()
        )
        return np.asarray(np.einsum("...i,...ij->...j", local, self.frames(angles)))

    def tensors(self, series: Series, angles: Floats) -> Floats:
        """The same for tensors."""
        local = sum(
            (one * OF_A_TENSOR * np.exp(1j * n * angles)[..., None, None]).real
            for n, one in series.items()
        )
        frames = self.frames(angles)
        return np.asarray(frames.swapaxes(-1, -2) @ local @ frames)
