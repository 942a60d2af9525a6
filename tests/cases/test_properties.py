"""What must hold in every model, whatever the design."""

import random
from functools import cache

import numpy as np
import pytest
from pytest import approx

from cases import MODELS, load_model
from stressproof.inputs.fields import fields
from stressproof.inputs.template import examples
from tests.helpers import gear_pair, solved, solver_of

LOADS = "load", "tangential_force", "torque", "power", "tension"
# The power of the scale by which each unit goes, if the stresses are to stay.
POWERS = {"mm": 1, "N": 2, "N·m": 3, "kW": 3}
# Coarse meshes, for speed. The models that are not named get a density of 3.
DENSITY = {"srp-drive": 2, "srp-roller": 2, "roller-line": 8, "chain-roller": 5, "worm-wear": 4}
SMALL = {
    "srp-drive": {"positions": 1},
    "worm-wear": {"wear_steps": 1},
    "gear-gain": {"pitch_factor": 1.125},
}


@cache
def stresses(name, scale=1.0, load=1.0):
    """The example's finite stresses, with its lengths and loads scaled."""
    model = load_model(name)
    given = {**examples(model), **SMALL.get(name, {})}
    for key, value in model.parameters(**given):
        unit = fields(model.parameters)[key].unit
        if unit in POWERS and isinstance(value, float) and value:
            given[key] = value * scale ** POWERS[unit] * (load if key in LOADS else 1)
        if key.endswith("_radii"):
            given[key] = [radius * scale for radius in value]
    sample = solver_of({"model": name, "parameters": given}).sample(DENSITY.get(name, 3))
    return {
        key: value
        for key, value in sample.values.items()
        if (model.quantities[key].unit == "MPa" or key.endswith("gain"))
        and key not in (*sample.singular, *sample.withheld)
    }


def full_load(name):
    return random.Random(name).uniform(0.8, 1)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.long
def test_scaling_all_lengths_and_loads_leaves_the_stresses(name):
    """GOST's sprocket has allowances of 0.05 and 0.15 mm that do not scale, which is worth 1 %."""
    scale, load = random.Random(name).uniform(1.5, 5), full_load(name)
    assert stresses(name, scale, load) == approx(
        stresses(name, load=load), rel=0.015 if name.startswith("chain") else 0.004
    )


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.long
def test_no_value_jumps_as_the_load_rises_tenfold(name):
    """Each stress goes as a power of the load between a third and one, which changes only slowly."""
    count = 3 if name == "srp-roller" else 5
    loads = np.geomspace(0.1, 1, count) * full_load(name)
    rows = [stresses(name, load=load) for load in loads]
    shared = set.intersection(*map(set, rows))
    assert shared
    if name == "srp-drive":
        # The fillet has bending less thrust, and the force swings from 45° to 60° as it rises. So
        # its peaks follow no power of the load, but gain steadily on the nominal bending.
        for key in ("peak_neck_stress", "peak_neck_shear"):
            gains = np.diff(np.log([row[key] / row["neck_bending"] for row in rows]))
            assert 0 < gains.min() <= gains.max() < 0.15, key
            shared.remove(key)
    for key in shared:
        powers = np.diff(np.log([row[key] for row in rows])) / np.diff(np.log(loads))
        low, high = (-0.05, 0.05) if key.endswith("gain") else (0.25, 1.1)
        assert low < powers.min() <= powers.max() < high, key
        assert np.abs(np.diff(powers)).max() < 0.15, key


@pytest.mark.parametrize("seed", range(2))
def test_a_pair_gives_the_same_stresses_with_its_gears_swapped(seed):
    draw = random.Random(seed)
    pairs = {
        "teeth": [draw.randint(17, 30), draw.randint(31, 80)],
        "profile_shift": [draw.uniform(0, 0.4), draw.uniform(-0.2, 0.2)],
        "tip_relief": [0.004 * seed, 0.0],
    }
    one, other = (
        solver_of(
            gear_pair(
                module=3,
                face_width=30,
                torque=6 * pairs["teeth"][::order][0],
                **{key: value[::order] for key, value in pairs.items()},
            )
        )
        .sample(4)
        .values
        for order in (1, -1)
    )
    same = {"pinion_root_stress": "wheel_root_stress", "wheel_root_stress": "pinion_root_stress"}
    for key in (*same, "pitch_pressure", "mesh_stiffness"):
        assert other[same.get(key, key)] == approx(
            one[key], rel=0.01 if key == "pitch_pressure" else 0.005
        )


def test_a_shear_with_no_peak_below_the_surface_is_withheld():
    pin = {"roller_radius": 10, "counter_radius": -10.02, "length": 20, "load": 20_000}
    result = solved({"model": "roller-line", "parameters": pin})
    assert result.quantities["max_shear_depth"].value is None
    assert "no peak below the surface" in result.check("hertz-shear-depth").reason
    assert result.quantities["peak_pressure"].value == approx(103, rel=0.015)


@pytest.mark.parametrize(
    ("changes", "warns"),
    [
        ({"load": 147}, False),
        ({"load": 147, "roller.yield_strength": 150}, True),
        ({"load": 30_000}, True),
        ({"load": 10, "roller": {"youngs_modulus": "3.5 MPa", "poisson_ratio": 0.45}}, False),
    ],
)
def test_yield_is_warned_of_for_metals_and_given_strengths(changes, warns):
    result = solved("compensator-roller", "draft", **changes)
    assert any("von Mises" in warning for warning in result.warnings) == warns


def test_a_singular_node_gives_no_warning_of_yield():
    """The sharp end's stress passes this strength on any mesh. The converged one, 0.56·p₀, does not."""
    result = solved("compensator-roller-plain", (2, 3, 4), **{"roller.yield_strength": 200})
    assert max(result.quantities["edge_pressure"].samples) > 200 / 0.55
    assert not any("von Mises" in warning for warning in result.warnings)
