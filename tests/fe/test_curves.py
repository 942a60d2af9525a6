"""Values between the nodes of a curve, against curves that are known."""

import numpy as np
import pytest
from pytest import approx

from fe.post.curves import fitted_edge


@pytest.mark.parametrize("seed", range(5))
def test_an_ellipse_s_edge_is_found_wherever_it_falls_between_nodes(seed):
    random = np.random.default_rng(seed)
    nodes = np.cumsum([0, *random.uniform(0.8, 1.2, 11)])
    x = np.linspace(0, nodes[-1], 20_001)
    hats = np.array([np.interp(x, nodes, unit) for unit in np.eye(len(nodes))])
    for edge in np.linspace(nodes[6], nodes[8], 9):
        pressure = np.sqrt(np.maximum(edge**2 - x**2, 0))
        averaged = np.trapezoid(hats * pressure, x) / np.trapezoid(hats, x)
        assert fitted_edge(nodes, np.interp(nodes, x, pressure), averaged) == approx(edge, rel=1e-3)
