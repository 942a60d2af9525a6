"""Thin walls as solids of flat cells, against the benchmarks for shells and closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

from cases.part.adapt.meshes import Mesher
from cases.part.meshed_part import MeshedPart
from cases.part.solve.structure import structure_of
from fe.terms.element_matrices import ElementMatrices
from geometry.freeform.untangling import dent
from stressproof.inputs.casefile import from_mapping
from stressproof.inputs.checking import check_case
from tests.part_helpers import STEEL, assert_right, part, rectangle, solved, written


def sheet(thickness, length=100, width=100, **changes):
    """A plate in x and y, clamped at x = 0."""
    tables = {
        "shape": {"outline": rectangle(0, 0, length, width), "thickness": thickness},
        "materials": {"part": {"youngs_modulus": STEEL, "poisson_ratio": 0, "density": 7850, "thermal_expansion": 1e-5}},
        "regions": {"root": {"x": 0}, "end": {"x": length}, "top": {"z": "max"}},
        "supports": {"root": "xyz"},
        "quantities": {"sag": {"of": "displacement_z", "on": "end", "take": "mean"}},
    }  # fmt: skip
    return part(**tables | changes)


def first_mesh(case):
    description = check_case(from_mapping(case, "case")).description
    return MeshedPart(description, Mesher(description).first)


def shell(path, radius, wall, length, degrees=360.0):
    """A piece of a tube along z, whose middle is on the side of y."""

    def build(occ):
        angle = math.radians(degrees)
        outer, inner = (occ.addCylinder(0, 0, 0, 0, 0, length, radius + k * wall / 2, angle=angle) for k in (1, -1))  # fmt: skip
        occ.rotate(occ.cut([(3, outer)], [(3, inner)])[0], 0, 0, 0, 0, 0, 1, (math.pi - angle) / 2)

    return str(written(path / "shell.brep", build))


def test_scordelis_and_los_roof(tmp_path):
    """Its modulus and its weight are divided by 10⁵."""
    edge = [25 * math.sin(math.radians(40)), 25 * math.cos(math.radians(40)), 25]
    case = part(
        supports={"ends": "xy"},
        geometry=shell(tmp_path, 25, 0.25, 50, 80),
        materials={"part": {"youngs_modulus": 4320, "poisson_ratio": 0, "density": 3600}},
        regions={"ends": [{"z": 0}, {"z": 50}]},
        gravity=[0, -1000, 0],
        large_deflection=False,
        quantities={"sag": {"of": "displacement_y", "at": edge}},
    )
    found = solved(case)
    assert found.convergence.meshes[-1][0] < 40_000
    assert_right(found, 0.02, rounded=4e-3, sag=-0.3019)


@pytest.mark.long
def test_the_pinched_cylinder(tmp_path):
    """Ansys's VM6, with its modulus and its forces divided by 100. Each acts on a square of three walls."""
    patch = {"x": [-0.14, 0.14], "z": [5.035, 5.315], "radius": 5.0}
    case = part(
        geometry=shell(tmp_path, 4.953, 0.094, 10.35),
        materials={"part": {"youngs_modulus": 1.05e5, "poisson_ratio": 0.3125}},
        regions={"top": patch | {"y": [4, 6]}, "bottom": patch | {"y": [-6, -4]}},
        loads=[{"on": "top", "force": [0, -1, 0]}, {"on": "bottom", "force": [0, 1, 0]}],
        large_deflection=False,
        quantities={"dent": {"of": "displacement_y", "on": "top", "take": "mean"}},
    )
    assert_right(solved(case), 0.02, rounded=5e-3, dent=-0.1139)


@pytest.mark.long
def test_nafems_le5():
    zed = [[-1000, 950], [-50, 950], [-50, -1050], [1000, -1050], [1000, -950], [50, -950], [50, 1050], [-1000, 1050]]  # fmt: skip
    tips = {"upper": {"z": "max", "y": [950, 1050]}, "lower": {"z": "max", "y": [-1050, -950]}}
    case = part(
        supports={"root": "xyz"},
        shape={"outline": zed, "thickness": 10_000},
        regions={"root": {"z": 0}} | tips,
        loads=[{"on": "upper", "force": [-6e5, 0, 0]}, {"on": "lower", "force": [6e5, 0, 0]}],
        large_deflection=False,
        quantities={"edge": {"of": "stress_zz", "at": [-1000, 1000, 2500]}},
    )
    assert_right(solved(case), 0.02, rounded=0.015, edge=-108)


@pytest.mark.parametrize("slenderness", [50, pytest.param(500, marks=pytest.mark.long)])
def test_a_cantilever_plate(slenderness):
    wall = 100 / slenderness
    inertia, force = 100 * wall**3 / 12, 0.05 * wall**4
    case = sheet(wall, loads=[{"on": "end", "force": [0, 0, -force]}])
    case["quantities"] |= {
        "bending": {"of": "stress_xx", "at": [50, 50, wall]},
        "frequency": {"of": "frequency"},
    }
    assert_right(
        solved(case),
        0.02,
        sag=-force * 100**3 / (3 * STEEL * inertia),
        bending=force * 50 * wall / 2 / inertia,
        frequency=3.5160 * math.sqrt(STEEL * inertia / (7.85e-9 * 100 * wall)) / math.tau / 100**2,
    )


@pytest.mark.long
def test_a_thin_strip_follows_the_elastica():
    """At PL²/EI = 1 its end sinks by 0.30172 of its length."""
    force = STEEL * 20 * 0.8**3 / 12 / 100**2
    found = solved(sheet(0.8, width=20, loads=[{"on": "end", "force": [0, 0, -force]}]))
    assert_right(found, 0.02, sag=-30.172)


def test_a_dented_tube_gets_plain_tetrahedra_under_pressure():
    case = part(
        shape={"outline": rectangle(49.75, 0, 50.25, 40), "revolve": "y"},
        regions={"bore": {"radius": 49.75}},
        quantities={"ring": {"of": "frequency"}},
    )
    assert dent(first_mesh(case).mesh) > 0.01
    assert not first_mesh(case | {"loads": [{"on": "bore", "pressure": 1}]}).mesh.is_thin
    spun = {"loads": [{"spin": {"speed": 1000, "axis": "y"}, "case": "run"}], "quantities": {"ring": {"of": "frequency", "case": "run"}}}  # fmt: skip
    assert not first_mesh(case | spun).mesh.is_thin


def test_the_bending_stress_at_a_clamp_counts_in_the_test_of_yield():
    case = sheet(0.5, loads=[{"on": "end", "force": [0, 0, -1]}], large_deflection=False)
    # The test takes the local error estimate from it.
    assert 0.88 < solved(case).stresses["part"] / (6 * 100 / (100 * 0.5**2)) < 1.02


def test_a_sheet_that_is_hotter_on_top_curls_with_no_stress():
    case = sheet(0.5, temperature="z/0.5*0.1", large_deflection=False)
    case["quantities"]["stress"] = {"of": "stress_xx", "at": [60, 50, 0.5]}
    case["supports"] = [{"on": "root", "pinned": "xyz", "no_rotation": "xyz"}]
    found = solved(case)
    assert_right(found, sag=-1e-5 * 0.2 * 100**2 / 2)
    assert found.estimates["stress"].value == approx(0, abs=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_flat_cells_keep_any_even_strain_and_their_tangent(seed):
    rng = np.random.default_rng(seed)
    steel = {"part": {"youngs_modulus": STEEL, "poisson_ratio": rng.uniform(0, 0.44)}}
    case = sheet(rng.uniform(0.5, 1.5), materials=steel, loads=[{"on": "top", "pressure": 1}])
    structure = structure_of(first_mesh(case))
    points = structure.mesh.points
    assert structure.flat_cells.shares.min() < 0.1
    even = structure.term().evaluate(points @ rng.normal(0, 1e-3, (3, 3))).stress
    assert np.ptp(even, axis=(0, 1)).max() < 1e-6 * np.abs(even).max()
    moved, change = rng.normal(0, 1e-4, (2, *points.shape))
    assert structure.integrator.internal_forces(moved) == approx(structure.term().evaluate(moved).forces, abs=1e-6)  # fmt: skip
    body = structure.term(is_large=True)
    moved[:, 2] += 2e-3 * points[:, 0] ** 2
    ahead, behind = (body.evaluate(moved + step * change).forces for step in (1e-3, -1e-3))
    pushed = ElementMatrices(structure.mesh.cells, body.evaluate(moved).matrices()).internal_forces(change)  # fmt: skip
    assert (ahead - behind) / 2e-3 == approx(pushed, abs=1e-6 * np.abs(pushed).max())


def test_the_first_mesh_of_a_bent_sheet_does_not_grow_as_its_wall_thins(tmp_path):
    def unknowns(wall):
        def build(occ):
            outer = occ.addRectangle(0, 0, 0, 60, 40, roundedRadius=2 * wall)
            inner = occ.addRectangle(
                wall, wall, 0, 60 - 2 * wall, 40 - 2 * wall, roundedRadius=wall
            )
            occ.extrude(occ.cut([(2, outer)], [(2, inner)])[0], 0, 0, 200)

        path = written(tmp_path / f"{wall}.brep", build)
        case = part(geometry=str(path), quantities={"frequency": {"of": "frequency"}})
        return first_mesh(case).mesh.points.size

    assert unknowns(0.8) < 1.5 * unknowns(4) < 20_000


@pytest.mark.parametrize(
    "changes",
    [{"thin_walls": False}, {"plastic": True, "materials": {"part": "S235"}}, {"materials": {"part": {"shore_a": 60}}}],
)  # fmt: skip
def test_only_hookes_law_gets_flat_cells(changes):
    pressed = {"loads": [{"on": "top", "pressure": 1e-6}]}
    assert first_mesh(sheet(2, **pressed)).mesh.is_thin
    assert not first_mesh(sheet(2, **pressed | changes)).mesh.is_thin
