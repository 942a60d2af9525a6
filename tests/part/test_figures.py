"""What a part's figures show of the inside."""

import numpy as np
from pytest import approx

from tests.part_helpers import bar, part, solved, written


def test_a_linearised_stress_shows_its_line_and_the_stress_through_the_wall():
    line = {"of": "stress_xx", "along": [[20, 0], [20, 10]], "take": "bending"}
    loads = [{"on": "end", "force": [1000, 0, 0], "at": [40, 6, 0]}]
    regions = {"wall": {"x": 0}, "end": {"x": "max"}}
    case = bar(regions=regions, supports={"wall": "xy"}, loads=loads, quantities={"wall": line})
    sample = solved(case).sample
    (mark,) = sample.views[0].marks
    assert (mark.kind, mark.at, mark.direction) == ("line", [20, 0, 0], [0, 10, 0])
    stress, linear, membrane = sample.charts[-1].series
    for curve in (stress, linear):
        assert curve.y == approx(20 + 6 * np.array(curve.x), abs=1)
    assert membrane.y == approx([50, 50], 1e-3)


def test_a_peak_that_the_part_hides_gets_a_section(tmp_path):
    def tube(occ):
        occ.cut(
            [(3, occ.addCylinder(0, 0, 0, 0, 0, 30, 10))],
            [(3, occ.addCylinder(0, 0, 0, 0, 0, 30, 5))],
        )

    places = {"in_the_bore": [5, 0, 15], "outside": [10, 0, 15]}
    case = part(
        geometry=str(written(tmp_path / "tube.step", tube)),
        fourier=False,
        regions={"foot": {"z": 0}, "top": {"z": 30}},
        supports={"foot": "xyz"},
        loads=[{"on": "top", "force": [0, 0, 1000]}],
        quantities={name: {"of": "stress_zz", "at": at} for name, at in places.items()},
    )
    hidden, seen = solved(case).sample.views[-2:]
    assert (hidden.title, hidden.cut[0]) == ("A section through in_the_bore", 0)
    assert seen.cut is None
