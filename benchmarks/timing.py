"""Measurements that the benchmarks share."""

import os
import pickle
import subprocess
import sys
import time

import psutil
from ccx import peak_memory


def mesh_to_stresses(problem: bytes) -> tuple[float, float]:
    """In a fresh worker: seconds and GB to order, assemble, factor, solve and recover all stresses."""
    from fe.analysis.contact_problem import solve

    arguments = pickle.loads(problem)
    start = time.perf_counter()
    for state in solve(*arguments).bodies.values():
        state.stress  # noqa: B018 (computed on first use)
    return time.perf_counter() - start, peak_memory(os.getpid())


def one_mesh(name: str, first: int, density: int) -> tuple[int, float, float]:
    """In a fresh worker: unknowns, seconds and GB of one mesh, after a coarse one has found the patch."""
    from stressproof.inputs.sources import load_cases

    (case,) = load_cases([name])
    solver = case.model.solver(case.parameters, case.materials)
    solver.sample(first)
    start = time.perf_counter()
    sample = solver.sample(density)
    return (
        max(solution.unknowns for solution in sample.solutions.values()),
        time.perf_counter() - start,
        peak_memory(os.getpid()),
    )


def command(*arguments: str) -> tuple[float, float]:
    """Seconds and peak GB of a whole `stressproof` command, summed over its processes."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "stressproof", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while True:
        try:
            if (status := process.wait(0.1)) > 1:  # A formula that disagrees gives 1.
                raise RuntimeError(f"stressproof {' '.join(arguments)} ended with {status}")
            return time.perf_counter() - start, peak / 1e9
        except psutil.TimeoutExpired:
            try:
                peak = max(
                    peak, sum(member.memory_info().rss for member in [process, *process.children()])
                )
            except psutil.NoSuchProcess:
                continue
