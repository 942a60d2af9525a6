"""A body of revolution under any loads, solved on its section, one Fourier harmonic at a time.

Amplitudes are (U, V, W), as `fe.elements.rings` defines them. The forces of a harmonic are 2πr times
the amplitudes of its tractions, so their work on a displacement is Re(F̄·u), halved if n > 0.

Rigid motions and the means of regions lie in harmonics 0 and 1. Each of those two is factored with
a pin for each motion that no node is held against. A small dense system then finds those motions and
the forces of the couplings, which leave the pins unloaded.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fe.analysis import fourier
from fe.elements.assembly import scatter
from fe.elements.basis import cell_basis
from fe.elements.rings import Amplitudes, Series
from fe.resources.threads import side_by_side
from fe.solid import Solid
from fe.terms.loads import nodal_forces
from fe.types import Floats, Mask

_ON_THE_AXIS = 1e-7  # Of the largest radius.
_UNHELD = 1e-7  # Of a motion that a coupling holds squarely.
_TO_UNKNOWNS = np.array([[1, 0, 0], [0, 1, 0], [1, 0, 1]])  # (U, V, S) from (U, V, W).
_FROM_UNKNOWNS = np.linalg.inv(_TO_UNKNOWNS)


@dataclass(frozen=True, eq=False)
class MeanCoupling:
    """A spring, which may be infinitely stiff, on the work of some forces of harmonics 0 and 1."""

    weights: Series
    stiffness: float


@dataclass(frozen=True, eq=False)
class Response:
    """The `displacement`, the force of each coupling, and the `reactions` of harmonics 0 and 1 at the held nodes."""

    displacement: Series
    coupling_forces: Floats
    reactions: Series


def work(forces: Series, displacement: Series) -> float:
    """The work of forces on a displacement, round the whole ring."""
    shared = forces.keys() & displacement.keys()
    return sum(np.vdot(forces[n], displacement[n]).real / (2 if n else 1) for n in shared)


def solve_series(
    solid: Solid, held: Mask, couplings: Sequence[MeanCoupling], loads: Sequence[Series]
) -> list[Response]:
    """The response to each of some loads. `held` is (node, component): W is held only where U is.

    A rigid motion that nothing holds is removed, by holding the mean motion.
    """
    nothing = np.zeros(held.shape, complex)
    free, pins = _free_motions(solid.mesh.points, held)
    means = [*couplings, *_of_unheld(solid, free, couplings)]
    every = [*loads, *(one.weights for one in means)]
    harmonics = sorted({0, 1}.union(*loads))

    def solve(n: int) -> tuple[Amplitudes, Floats | None]:
        forces = np.stack([one.get(n, nothing) for one in every])
        return _solve_harmonic(
            solid, n, _fixed(solid.mesh.points, held, n) | pins.get(n, False), forces
        )

    solved = dict(zip(harmonics, side_by_side(solve, harmonics), strict=True))
    moved = [{n: solved[n][0][k] for n in harmonics} for k in range(len(every))]
    shapes = [*moved[len(loads) :], *free]
    border = _border(means, moved[len(loads) :], free)
    responses = []
    for load, pinned in zip(loads, moved, strict=False):
        right = [
            *(-work(one.weights, pinned) for one in means),
            *(-work(load, one) for one in free),
        ]
        found = _solve_scaled(border, np.array(right))
        displacement = _combined([pinned, *shapes], [1.0, *found])
        forces = _combined([load, *(one.weights for one in means)], [1.0, *found[: len(means)]])
        reactions = {
            n: held * (_internal_forces(solid, cells, displacement[n]) - forces.get(n, nothing))
            for n, (_, cells) in solved.items()
            if cells is not None
        }
        responses.append(Response(displacement, found[: len(couplings)], reactions))
    return responses


def _combined(series: Sequence[Series], factors: Sequence[float] | Floats) -> Series:
    total: dict[int, Amplitudes] = {}
    for one, factor in zip(series, factors, strict=True):
        for n, amplitudes in one.items():
            total[n] = total.get(n, 0) + factor * amplitudes
    return total


def _fixed(points: Floats, held: Mask, n: int) -> Mask:
    """The unknowns (U, V, S) that are held, or that must vanish on the axis."""
    vanishing = {0: (True, False, True), 1: (False, True, True)}.get(n, (True, True, True))
    on_axis = points[:, 0] <= _ON_THE_AXIS * points[:, 0].max()
    return np.asarray(held | np.outer(on_axis, vanishing))


def _free_motions(points: Floats, held: Mask) -> tuple[list[Series], dict[int, Mask]]:
    """The rigid motions that the held nodes leave, and by harmonic the unknowns that are pinned against them."""
    r, y = ((points - (0, points[:, 1].mean())) / np.ptp(points, axis=0).max()).T
    zero = 0 * r
    # Sliding and twisting; then moving sideways and tilting, each in two planes.
    families: list[tuple[int, list[complex], list[tuple[Floats, ...]]]] = [
        (0, [1], [(zero, zero + 1, zero)]),
        (0, [1j], [(zero, zero, r)]),
        (1, [1, 1j], [(zero + 1, zero, zero - 1), (y, -r, -y)]),
    ]
    free: list[Series] = []
    pins = {n: np.zeros(held.shape, bool) for n in (0, 1)}
    for n, phases, modes in families:
        motions = np.transpose(modes, (2, 1, 0))
        sizes, mixtures = np.linalg.eigh(motions[held].T @ motions[held])
        motions = motions @ mixtures[:, sizes < _UNHELD**2 * max(held.sum(), 1)]
        if count := motions.shape[2]:
            unknowns = (_TO_UNKNOWNS @ motions).reshape(-1, count)
            pins[n].flat[linalg.qr(unknowns.T, mode="r", pivoting=True)[1][:count]] = True
            free += [{n: phase * motions[..., k] + 0j} for k in range(count) for phase in phases]
    return free, pins


def _of_unheld(
    solid: Solid, free: Sequence[Series], couplings: Sequence[MeanCoupling]
) -> list[MeanCoupling]:
    """A rigid coupling by mass, for each free motion that no coupling holds."""
    if not free:
        return []
    holding = np.reshape([work(c.weights, one) for c in couplings for one in free], (-1, len(free)))
    sizes = [sum(np.abs(part).sum() for part in one.weights.values()) for one in couplings]
    holding = holding / np.reshape(sizes, (-1, 1))
    squares, mixtures = np.linalg.eigh(holding.T @ holding)
    cells = cell_basis(solid.mesh, axisymmetric=True)

    def momentum(motion: Amplitudes) -> Amplitudes:
        at_points = (cells.values @ motion[cells.rows]).view(float) / cells.weights.sum()
        return np.ascontiguousarray(nodal_forces(cells, at_points)).view(complex)

    unheld = [_combined(free, mixture) for mixture in mixtures.T[squares < _UNHELD**2]]
    return [
        MeanCoupling({n: momentum(motion) for n, motion in one.items()}, np.inf) for one in unheld
    ]


def _border(
    means: Sequence[MeanCoupling], moved: Sequence[Series], free: Sequence[Series]
) -> Floats:
    """The matrix for the couplings' forces and the free motions."""
    count = len(means)
    border = np.zeros((count + len(free),) * 2)
    for k, one in enumerate(means):
        border[k] = border[:, k] = [work(one.weights, shape) for shape in (*moved, *free)]
        border[k, k] += 1 / one.stiffness
    return border


def _solve_scaled(matrix: Floats, right: Floats) -> Floats:
    """Compliances and motions differ by many powers of ten."""
    if not len(right):
        return right
    diagonal = np.abs(matrix.diagonal())
    scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    return np.asarray(scale * np.linalg.solve(matrix * np.outer(scale, scale), scale * right))


def _solve_harmonic(
    solid: Solid, n: int, fixed: Mask, forces: Amplitudes
) -> tuple[Amplitudes, Floats | None]:
    """The displacements under some forces, as (load, node, component), and for n < 2 the cells' matrices."""
    cells = fourier.cell_matrices(solid, n)
    columns = np.ascontiguousarray(np.moveaxis(forces @ _FROM_UNKNOWNS, 0, 2)).view(float)
    found = np.zeros(columns.shape)
    if (is_loaded := columns.any(axis=(0, 1))).any():
        found[..., is_loaded] = fourier.factor(solid, fixed, cells).solve(columns[..., is_loaded])
    return np.moveaxis(found.view(complex), 2, 0) @ _FROM_UNKNOWNS.T, cells if n < 2 else None


def _internal_forces(solid: Solid, cells: Floats, displacement: Amplitudes) -> Amplitudes:
    nodes = solid.mesh.cells
    unknowns = (displacement @ _TO_UNKNOWNS.T)[nodes].swapaxes(1, 2).reshape(len(nodes), -1)
    forces = np.einsum("cij,cj->ci", cells, unknowns).reshape(len(nodes), 3, -1).swapaxes(1, 2)
    summed = scatter(nodes, np.ascontiguousarray(forces).view(float), len(displacement))
    return np.asarray(np.ascontiguousarray(summed).view(complex) @ _TO_UNKNOWNS)
