"""A pair of plastic gears whose tips touch, in a second model that shares no code with stressproof.

It has its own tooth form and mesh, scikit-fem's elasticity, and contact from node to flank. Coarse
flanks and few positions both lower its answer, which is how such a study comes out 5 % low.

Run: python benchmarks/plastic_gears.py
"""

import tempfile

import gmsh
import numpy as np
import skfem
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls
from scipy.sparse.linalg import splu
from skfem.models.elasticity import lame_parameters, linear_elasticity

import stressproof

MODULE, TEETH, ANGLE, WIDTH, BORE, TORQUE = 2.0, 30, np.radians(20), 15.0, 8.0, 10e3
CUTTER, MODULUS, POISSON = 0.25 * MODULE, 3200.0, 0.35
PITCH, RADIUS = 2 * np.pi / TEETH, MODULE * TEETH / 2
BASE, TIP = RADIUS * np.cos(ANGLE), RADIUS + MODULE
LOADED = range(-2, 3)  # The teeth that may touch.
POSITIONS = 96
REACH = 0.2  # mm. No wider gap closes.
FILLET_SIZE, FAR_SIZE = 0.06, 0.7


def involute(radius):
    """The flank's angle from the middle of its tooth."""
    local = np.arccos(BASE / np.maximum(radius, BASE))
    return PITCH / 4 + np.tan(ANGLE) - ANGLE - np.tan(local) + local


def trochoid(normal):
    """The fillet's radius and angle, where the cutter's normal runs through the pitch point."""
    depth = 1.25 * MODULE - CUTTER
    centre = np.pi * MODULE / 4 + depth * np.tan(ANGLE) + CUTTER / np.cos(ANGLE)
    length = depth / np.sin(normal) + CUTTER
    x, y = -length * np.cos(normal), RADIUS - length * np.sin(normal)
    return np.hypot(x, y), np.arctan2(x, y) + (centre + depth / np.tan(normal)) / RADIUS


FORM = trochoid(ANGLE)[0]


def place(radius, angle):
    """Angles run clockwise from the y axis."""
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def turned(vector, angle):
    """The vector, turned clockwise."""
    return place(np.hypot(*vector), np.arctan2(*vector) + angle)


def gear_mesh(flank_size, tip_size):
    """The whole gear, fine on one side of the loaded teeth."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    geo, radii = gmsh.model.geo, np.linspace(FORM, TIP, 40)
    sides, centre = [], geo.addPoint(0, 0, 0)
    fillet_radii, fillet_angles = trochoid(np.linspace(np.pi / 2, ANGLE, 25))
    radius, angle = np.r_[fillet_radii, radii[1:]], np.r_[fillet_angles, involute(radii[1:])]
    for tooth in range(-TEETH // 2, TEETH // 2):
        for side in (-1, 1):
            sizes = np.full(len(radius), FAR_SIZE)
            if tooth in LOADED and side == 1:
                sizes = np.where(radius < FORM + 1e-9, FILLET_SIZE, flank_size)
                sizes[-1] = tip_size
            points = place(radius, tooth * PITCH + side * angle)
            tags = [geo.addPoint(*at, 0, size) for at, size in zip(points, sizes, strict=True)]
            splines = [tags[: len(fillet_radii)], tags[len(fillet_radii) - 1 :]]
            sides.append([spline[::-side] for spline in splines[::-side]])
    outline = []
    for splines, following in zip(sides, sides[1:] + sides[:1], strict=True):
        outline += [geo.addSpline(spline) for spline in splines]
        outline.append(geo.addCircleArc(splines[-1][-1], centre, following[0][0]))
    corners = [geo.addPoint(*place(BORE, k * np.pi / 2), 0, FAR_SIZE) for k in range(4)]
    bore = [geo.addCircleArc(corners[k - 1], centre, corners[k]) for k in range(4)]
    geo.addPlaneSurface([geo.addCurveLoop(outline), geo.addCurveLoop(bore)])
    geo.synchronize()
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    used, cells = np.unique(gmsh.model.mesh.getElementsByType(9)[1], return_inverse=True)
    gmsh.finalize()
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return skfem.MeshTri2(points.T.copy(), cells.reshape(-1, 6).T.copy())


class Gear:
    """Both gears are this one, per unit width. Forces act on the nodes of its loaded flanks."""

    def __init__(self, flank_size, tip_size):
        mesh = gear_mesh(flank_size, tip_size)
        basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()))
        points = basis.doflocs[:, ::2].T
        radius, angle = np.hypot(*points.T), np.arctan2(*points.T)
        tooth = np.rint(angle / PITCH)
        on_flank = (radius > FORM - 1e-6) & (abs(angle - tooth * PITCH - involute(radius)) < 4e-5)
        nodes = np.flatnonzero(on_flank & np.isin(tooth, LOADED))
        nodes = nodes[np.lexsort((radius[nodes], tooth[nodes]))]
        self.points, self.radius, self.tooth = points[nodes], radius[nodes], tooth[nodes]
        free = np.flatnonzero(np.repeat(radius > BORE + 1e-3, 2))
        loaded = (2 * nodes[:, None] + [0, 1]).ravel()
        stiffness = linear_elasticity(*lame_parameters(MODULUS, POISSON)).assemble(basis)
        self.responses = np.zeros((basis.N, len(loaded)))
        self.responses[loaded, np.arange(len(loaded))] = 1
        self.responses[free] = splu(stiffness[free][:, free].tocsc()).solve(self.responses[free])
        self.compliance = self.responses[loaded]
        facets = mesh.boundary_facets()
        middle = np.hypot(*mesh.p[:, mesh.facets[:, facets]].mean(axis=1))
        roots = facets[(middle > 2 * BORE) & (middle < FORM)]
        midsides = np.array([[0.5, 0.5, 0.0], [0.0, 0.5, 0.5]]), np.ones(3)
        self.roots = skfem.Basis(mesh, basis.elem, elements=mesh.f2t[0, roots], quadrature=midsides)

    def root_stress(self, forces):
        """The largest principal stress in any root."""
        lam, mu = lame_parameters(MODULUS, POISSON)
        (xx, xy), (yx, yy) = self.roots.interpolate(self.responses @ forces).grad
        return ((lam + mu) * (xx + yy) + mu * np.hypot(xx - yy, xy + yx)).max()

    def facing(self, point, tooth):
        """A point's gap to a flank, the normal, and the nodes' shares of a force. None if far."""
        radius, angle = np.hypot(*point), np.arctan2(*point)
        gap = (angle - tooth * PITCH - involute(radius)) * BASE
        if radius < FORM or not -1e-6 < gap < REACH:
            return None
        foot = np.hypot(np.sqrt(radius**2 - BASE**2) - gap, BASE)
        if not FORM <= foot <= TIP + 1e-9:
            return None
        flank = np.flatnonzero(self.tooth == tooth)
        first = 2 * np.clip(
            np.searchsorted(self.radius[flank[::2]], foot) - 1, 0, len(flank) // 2 - 1
        )
        edge, shares = flank[first : first + 3], np.zeros(len(self.points))
        shares[edge] = np.linalg.inv(np.vander(self.radius[edge] - foot))[-1]
        return gap, place(1.0, angle - np.arccos(BASE / radius) + np.pi / 2), shares


def contacts(gear, share):
    """Every node of the pinion, and the wheel's tips, at a `share` of the pitch past the pitch point."""
    turns = (share - 0.25) * PITCH, np.pi - (share + 0.25) * PITCH
    centres = np.zeros(2), np.array([0, 2 * RADIUS])
    tips = np.flatnonzero(gear.radius > TIP - 1e-6)
    for own, other, nodes in ((0, 1, range(len(gear.points))), (1, 0, tips)):
        for node in nodes:
            at = turned(gear.points[node], turns[own]) + centres[own]
            found = gear.facing(turned(at - centres[other], -turns[other]), -gear.tooth[node])
            if found:
                gap, normal, shares = found
                forces = np.zeros((2, len(gear.points), 2))
                forces[own, node] = turned(normal, turns[other] - turns[own])
                forces[other] = -np.outer(shares, normal)
                x, y = turned(normal, turns[other])
                yield forces.reshape(2, -1), gap, abs(at[0] * y - at[1] * x) / BASE


def position(gear, share):
    """The pinion's lag and root stress. Newton's method finds the lag that carries the torque."""
    forces, gaps, levers = map(np.array, zip(*contacts(gear, share), strict=True))
    compliance = sum(forces[:, g] @ gear.compliance @ forces[:, g].T for g in (0, 1))
    compliance += 1e-11 * np.eye(len(gaps))  # A tip that faces a node gives the same row twice.
    factor, lag = cholesky(compliance, lower=True), REACH / 2
    for _ in range(8):
        loads = nnls(factor.T, solve_triangular(factor, levers * lag - gaps, lower=True))[0]
        on = loads > 0
        stiffness = levers[on] @ np.linalg.solve(compliance[np.ix_(on, on)], levers[on])
        lag += (TORQUE / BASE / WIDTH - levers @ loads) / stiffness
    return lag, gear.root_stress(loads @ forces[:, 0])


def ours():
    """The same two values from stressproof."""
    parameters = {
        "module": MODULE,
        "teeth": [TEETH] * 2,
        "rack_tip_radius": CUTTER / MODULE,
        "face_width": WIDTH,
        "bore_diameter": [2 * BORE] * 2,
        "torque": TORQUE / 1000,
    }
    material = {"youngs_modulus": MODULUS, "poisson_ratio": POISSON}
    materials = {"pinion": material, "wheel": material}
    case = {"model": "gear-pair", "parameters": parameters, "materials": materials}
    with tempfile.TemporaryDirectory() as folder:
        found = stressproof.run([case], out=folder, figures=False).cases[0].quantities
    return found["pinion_root_stress"].value, found["transmission_error"].value


if __name__ == "__main__":
    print("| Flank and tip, mm | Positions | Root stress, MPa | Transmission error, mm |")
    for sizes in ((0.5, 0.5), (0.2, 0.2), (0.05, 0.01)):
        gear = Gear(*sizes)
        cycle = np.array([position(gear, k / POSITIONS) for k in range(POSITIONS)])
        for count in (12, POSITIONS):
            lags, stresses = cycle[:: POSITIONS // count].T
            print(f"| {sizes} | {count} | {stresses.max():.2f} | {np.ptp(lags):.4f} |", flush=True)
    print("| stressproof | | {:.2f} | {:.4f} |".format(*ours()))
