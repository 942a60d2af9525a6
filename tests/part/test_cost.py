"""Cost in proportion to the job, and meshes that must not fail."""

from contextlib import closing

import pytest

from cases.part.adapt.meshes import Mesher
from fe.resources.memory import TooLarge, in_use
from stressproof.errors import TaskError
from stressproof.execution.worker import Worker
from stressproof.inputs.sources import load_cases
from tests.part_helpers import bar, part, rectangle, solved


def perforated(columns):
    holes = [[15 + 10 * i, 10 + 10 * j, 2] for i in range(columns) for j in range(3)]
    return part(
        "plane-stress",
        shape={"outline": rectangle(0, 0, 20 + 10 * columns, 40), "holes": holes},
        regions={"wall": {"x": 0}, "end": {"x": "max"}, "holes": {"radius": 2}},
        supports={"wall": "xy"},
        loads=[{"on": "end", "pressure": -10}],
        quantities={"peak": {"of": "max_principal", "on": "holes"}},
    )


def test_a_first_mesh_of_many_holes_keeps_within_the_budget():
    (case,) = load_cases([perforated(12)])
    assert Mesher(case.description, 30_000).first.points.size < 30_000


@pytest.mark.long
def test_a_thrifty_mesh_finds_the_hole_that_governs():
    rough, fine = (
        solved(perforated(2), quality).records["peak"] for quality in ("draft", "standard")
    )
    assert abs(rough.value - fine.value) <= rough.error_bar < 0.03 * fine.value


def test_a_mesh_that_would_not_fit_is_refused_before_it_is_made(monkeypatch):
    monkeypatch.setattr(Mesher, "finer", lambda *_: pytest.fail("it was meshed"))
    monkeypatch.setattr("cases.part.adapt.loop._LEAST_BYTES", 1e6)
    monkeypatch.setenv("STRESSPROOF_MEMORY_GB", str(in_use() / 1e9 + 1))
    with pytest.raises(TooLarge, match="needs three meshes"):
        solved(perforated(2))


def test_a_worker_ends_before_it_passes_the_limit(monkeypatch):
    monkeypatch.setenv("STRESSPROOF_MEMORY_GB", "0.6")
    with closing(Worker()) as worker, pytest.raises(TaskError, match="STRESSPROOF_MEMORY_GB"):
        worker.call("numpy:ones", 200_000_000, time_limit=60)


def test_a_plate_in_which_gmsh_leaves_a_flat_element_is_solved():
    hole = [31.540861774794593, 2.788400920220722, 4.171880307578773]
    shape = {"outline": rectangle(0, -12, 60, 12), "holes": [hole], "thickness": 3}
    regions = {"wall": {"x": 0}, "end": {"x": 60}}
    quantities = {"force": {"of": "reaction_x", "on": "wall"}}
    case = bar(
        "solid", shape=shape, regions=regions, supports={"wall": "xyz"}, quantities=quantities
    )
    assert solved(case).sample.values["force"] == pytest.approx(-1000)
