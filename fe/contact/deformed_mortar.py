"""The mortar integrals of a contact pair on the deformed shape.

Each corner node j of the slave has the mean gap and the mean slip under its hat function,

    g_j = ∫ N_j·n·(x_m − x_s) dA / ∫ N_j dA,        s_j = ∫ N_j·t·(Δu_m − Δu_s) dA / ∫ N_j dA,

and a force along each. dA is the area at rest, and Δu the motion in this increment, between the points that are now
opposite each other. The normal n is their `common_normal`.

A point counts less as its faces turn apart, and as its gap grows past a face's size. So the integrals are
continuous where a face slides over an edge.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy import sparse

from fe.contact.common_normal import Entries, leaning
from fe.contact.footprint import Footprint
from fe.contact.mortar import Coupling, point_rows
from fe.contact.pair import ContactPair
from fe.contact.segments import FacePoints
from fe.contact.surface import FACING
from fe.elements.assembly import scatter
from fe.elements.basis import width_at
from fe.elements.faces import area_vectors, interpolated, unit
from fe.elements.shapes import face_shape
from fe.types import Floats, Mask

_SQUARELY = -0.6  # The cosine between two normals, from which their points count in full.
_WHOLE = 0.98  # Of a node's area. With more opposite the master, no edge of the master is on it.
_SLIVER = 0.05  # The same. A node with less steps back,
_STEP_BACK = 0.5  # by up to this share of its faces' size, and its neighbours take its force.
_DEEPEST = 0.2  # Of a wall, or else a face's size. So deep a point may lie, before it has moved.


class DeformedMortar:
    """The `gaps` (node), and the `slips` (node, tangent) since the displacement at the `start`.

    The `offsets` are added to the nodes' gaps. The `frames` (node, row, direction) hold each node's normal and then
    its tangents. Surfaces that are `as_drawn` may overlap by up to a wall's thickness.
    """

    def __init__(
        self,
        pair: ContactPair,
        displacement: Floats,
        start: Floats,
        offsets: Floats,
        as_drawn: bool = False,
    ) -> None:
        self.pair = pair
        self.dimension = displacement.shape[1]
        self._is_moving = not pair.contact.is_a_wall
        self._find_points(displacement, displacement - start, offsets, as_drawn)
        slave, master = self.segments.slave, self.segments.master
        self.covered = np.asarray(self._integrals.sum(axis=1))
        cover = np.minimum(self.covered / pair.areas, 1.0)
        self.is_opposed = cover > 1e-12
        self._means = _scaled(self._integrals, 1 / np.where(self.is_opposed, self.covered, 1.0))
        self._entries = entries = Entries(self._means)
        node, point = entries.nodes, entries.points
        self._to_master = leaning(pair, self.segments, entries, cover)[node, None]
        self._on_slave = np.where(cover[node, None] > _WHOLE, 1.0, self._to_master)
        own, other = slave.normals[point], -master.normals[point]
        self._normals = unit(own + self._to_master * (other - own))
        self.frames = _frames(entries.mean(self._normals), self.is_opposed)
        sliver = np.maximum(1 - cover / _SLIVER, 0.0) ** 2
        self._point_gaps = _dot(self._normals, (master.places - slave.places)[point])
        gaps = entries.mean(self._point_gaps)
        gaps += offsets + _STEP_BACK * pair.sizes * sliver
        self.gaps = np.where(self.is_opposed, gaps, pair.extent)
        moved = self._moved[point]
        slips = entries.mean(moved - _dot(self._normals, moved)[:, None] * self._normals)
        self.slips = np.einsum("nax,nx->na", self.frames[:, 1:], slips)

    def _find_points(
        self, displacement: Floats, motion: Floats, offsets: Floats, as_drawn: bool
    ) -> None:
        """The Gauss points that count, their relative motion, and the integrals ∫ N_j·(…) dA over them."""
        pair = self.pair
        found = pair.segments(displacement)
        slave, master = found.slave, found.master
        hats = face_shape(slave.nodes.shape[1], linear=True)(slave.local)[0]
        moved = self._is_moving * master.of(motion) - slave.of(motion)
        cosines = _dot(slave.normals, master.normals)
        gaps = _dot(master.normals, slave.places - master.places)
        gaps += _dot(hats, offsets[pair.corners[slave.faces]])
        sizes = 2 * pair.slave.radii[slave.faces]
        is_kept = cosines < FACING
        if self._is_moving:
            larger = np.maximum(sizes, 2 * pair.master.radii[master.faces])
            deepest = np.maximum(larger, _DEEPEST * pair.thickness) + np.linalg.norm(moved, axis=1)
            is_kept &= gaps > -np.minimum(np.inf if as_drawn else deepest, pair.thickness)
        facing = np.clip((cosines - FACING) / (_SQUARELY - FACING), 0.0, 1.0)
        nearness = 1 / (1 + np.maximum(gaps / sizes - 0.5, 0.0) ** 3)
        weights = found.weights * facing**2 * (3 - 2 * facing) * nearness
        self.segments, self._moved = found.only(is_kept), moved[is_kept]
        slave = self.segments.slave
        at_rest = interpolated(slave.values, slave.slopes, pair.slave.xyz[slave.faces])
        self._weights = weights[is_kept]
        self._hats = point_rows(hats[is_kept], pair.corners[slave.faces], len(pair.nodes))
        self._areas = self._areas_of(*at_rest)
        self._integrals = _scaled(self._hats, self._areas).T.tocsr()

    def _areas_of(self, places: Floats, tangents: Floats) -> Floats:
        sizes = np.linalg.norm(area_vectors(tangents), axis=1)
        return np.asarray(self._weights * sizes * width_at(places, *self.pair.section))

    def _at_points(self, nodal: Floats) -> Floats:
        return np.asarray(self._hats @ nodal)

    def _of_side(self, side: FacePoints, values: Floats) -> sparse.csr_array:
        """Σ values·u over a face's nodes, with a row for each point and direction."""
        size = self.dimension
        unknowns = size * side.nodes[:, None] + np.arange(size)[:, None]
        values = np.repeat(values, size, axis=0)
        return point_rows(values, unknowns, self.pair.points.size)

    @cached_property
    def _motions(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The two parts of u_m − u_s at the points: the slave's and the master's."""
        slave, master = self.segments.slave, self.segments.master
        own = self._of_side(slave, -slave.values)
        return own, self._of_side(master, self._is_moving * master.values)

    @cached_property
    def _relative(self) -> sparse.csr_array:
        return self._motions[0] + self._motions[1]

    def _to_nodes(self, normals: Floats) -> sparse.csr_array:
        """From vectors at the points to each node's means: along some normals of the entries, and along its tangents."""
        own = self._normals
        tangents = self.frames[self._entries.nodes, 1:]
        tangents = tangents - np.einsum("eax,ex->ea", tangents, own)[..., None] * own[:, None]
        blocks = np.concatenate([normals[:, None], tangents], axis=1)
        size = self.dimension
        shape = size * len(self.gaps), size * self._means.shape[1]
        blocks *= self._means.data[:, None, None]
        return sparse.bsr_array((blocks, self._entries.points, self._means.indptr), shape).tocsr()

    @cached_property
    def _averaging(self) -> sparse.csr_array:
        return self._to_nodes(self._normals)

    @cached_property
    def rows(self) -> sparse.csr_array:
        """C, with a row for each node's gap and slips. Cᵀ·f are the nodal forces of the contact forces f."""
        return self._averaging @ self._relative

    @cached_property
    def derivatives(self) -> sparse.csr_array:
        """B, the derivative of the gaps and slips. A gap also changes as the master's slope slides past."""
        found, point = self.segments, self._entries.points
        own, other, rays = (
            found.slave.normals[point],
            found.master.normals[point],
            found.rays[point],
        )
        along = (_dot(self._normals, rays) / _dot(other, rays))[:, None] * other
        return self._to_nodes(own + self._on_slave * (along - own)) @ self._relative

    def nodal_forces(self, forces: Floats) -> Floats:
        """Cᵀ·f, for the forces (node, row) along the frames."""
        nodal = self._relative.T @ (self._averaging.T @ forces.ravel())
        return np.asarray(nodal).reshape(-1, self.dimension)

    def stiffness(self, forces: Floats) -> sparse.csr_array:
        """Minus the derivative of Cᵀ·f, as the normals turn and the points slide.

        The points stay on the slave, but go with an edge of the master.
        """
        size = self.dimension
        tractions = (self._averaging.T @ forces.ravel()).reshape(-1, size)
        is_loaded: Mask = np.abs(tractions).max(axis=1, initial=0.0) > 0
        found, tractions = self.segments.only(is_loaded), tractions[is_loaded]
        relative = self._relative[np.repeat(is_loaded, size)]
        if not is_loaded.any():
            return relative.T @ relative
        shares = self._means.data * np.abs(forces).sum(axis=1)[self._entries.nodes]
        each = np.column_stack(
            [np.ones(len(shares)), self._to_master, self._on_slave, self._normals]
        )
        sums = scatter(self._entries.points, shares[:, None] * each, len(is_loaded))[is_loaded]
        _, to_master, on_slave, normals = np.split(sums / sums[:, :1], [1, 2, 3], axis=1)
        # A turn Δn of the normal changes the traction by p·Δn − n·(τ·Δn).
        turning = _dot(tractions, normals)[:, None, None] * np.eye(size)
        turning -= normals[:, :, None] * tractions[:, None]
        tests, trials, by_normals = [relative], [], []
        for side, sign, share, sliding in (
            (found.slave, -1.0, 1 - to_master, 1 - on_slave),
            (found.master, 1.0 * self._is_moving, -to_master, -on_slave),
        ):
            duals = np.linalg.inv(np.concatenate([side.tangents, found.rays[:, None]], axis=1))
            duals = sliding[:, None] * duals.transpose(0, 2, 1)[:, :-1]
            bending = share[:, None] * side.normal_slopes().transpose(0, 2, 1) @ duals
            by_normals.append(block_diagonal(turning @ bending) @ relative)
            inverse = np.linalg.inv(np.concatenate([side.tangents, side.normals[:, None]], axis=1))
            for axis in range(size - 1 if sign else 0):
                slopes = self._of_side(side, side.slopes[:, :, axis])
                tilting = -(share * inverse[:, :, axis])[:, :, None] * side.normals[:, None]
                by_normals.append(block_diagonal(turning @ tilting) @ slopes)
                tests.append(sign * slopes)
                trials.append(
                    block_diagonal(tractions[:, :, None] * duals[:, None, axis]) @ relative
                )
        trials.insert(0, sum(by_normals[1:], by_normals[0]))
        return -(sparse.vstack(tests, format="csr").T.tocsr() @ sparse.vstack(trials, format="csr"))

    @property
    def dips(self) -> Floats:
        """How far each node's least gap lies under its mean. Where the mean is closed, the bodies overlap by that."""
        entries, gaps = self._entries, self._point_gaps
        return entries.largest(entries.mean(gaps)[entries.nodes] - gaps)

    def footprint(self, pressing: Floats) -> Footprint:
        """Where some nodal forces of pressure act."""
        is_loaded = self._at_points((pressing > 0).astype(float)) > 0.5
        return Footprint.of(self.pair, pressing, self.segments.master.faces[is_loaded])

    def coupling(self, has_slips: bool) -> tuple[Coupling, Mask]:
        """The integrals over the deformed area, as a patch reads them, and which nodes they are of."""
        slave, size = self.segments.slave, self.dimension
        is_kept = self.is_opposed
        hats = self._hats[:, is_kept]
        mass = (hats.T @ _scaled(hats, self._areas_of(slave.places, slave.tangents))).tocsr()
        areas = mass.sum(axis=1)
        first, *others = (
            [_scaled((self._averaging[row::size] @ one)[is_kept], areas) for one in self._motions]
            for row in range(size if has_slips else 1)
        )
        slips = [(own, other) for own, other in others]
        gaps = areas * self.gaps[is_kept]
        return Coupling(self.pair.nodes[is_kept], gaps, first[0], first[1], mass, slips), is_kept


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("px,px->p", first, second))


def _scaled(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Each row times its factor."""
    data = matrix.data * np.repeat(factors, np.diff(matrix.indptr))
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)


def block_diagonal(blocks: Floats) -> sparse.csr_array:
    """A matrix with these square blocks on its diagonal."""
    count, size, _ = blocks.shape
    columns = np.repeat(np.arange(count * size).reshape(count, size), size, axis=0)
    return point_rows(blocks.reshape(-1, size), columns, count * size)


def _frames(normals: Floats, is_opposed: Mask) -> Floats:
    """Each normal with its tangents, as (node, row, direction)."""
    axes = np.eye(normals.shape[1])
    normals = unit(np.where(is_opposed[:, None], normals, axes[0]))
    if len(axes) == 2:
        return np.stack([normals, normals[:, ::-1] * (1, -1)], axis=1)
    first = unit(np.cross(normals, axes[np.abs(normals).argmin(axis=1)]))
    return np.stack([normals, first, np.cross(normals, first)], axis=1)
