"""The iterative solver against the factor."""

import numpy as np
import pytest

from cases.part.named_regions import Layout
from cases.part.problem import solve
from fe.linalg import multigrid, selection
from geometry.freeform import mesher
from stressproof.inputs.sources import load_cases
from tests.part_helpers import bar


@pytest.mark.parametrize("most_steps", [60, 1])
def test_iteration_gives_the_factor_s_answer_or_falls_back_to_it(monkeypatch, most_steps):
    case = bar(
        "solid",
        shape={
            "outline": [[0, 0], [40, 0], [40, 25], [0, 10]],
            "holes": [[20, 8, 3]],
            "thickness": 9,
        },
    )
    case["regions"]["floor"] = {"near": [20, 17.5, 4]}
    case["supports"][1]["hold"] = "normal"
    part = load_cases([case])[0].description
    layout = Layout(part, mesher.mesh(part.source, 3))
    monkeypatch.setattr(selection, "ITERATE_FROM", 10**9)
    direct = solve(layout, 1).displacement
    monkeypatch.setattr(selection, "ITERATE_FROM", 0)
    monkeypatch.setattr(multigrid, "MOST_STEPS", most_steps)
    solved = solve(layout, 1)
    assert solved.structure.system.is_factored == (most_steps == 1)
    assert np.abs(solved.displacement - direct).max() < 1e-5 * np.abs(direct).max()
