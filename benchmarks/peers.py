"""Other optimisers on the paper's problem."""

import logging
import time

import numpy as np
from scipy.optimize import OptimizeResult, differential_evolution

from gearlib import Case, Problem, Swarm

OURS = Swarm()


def evolution(case: Case, goal: float, seed: int, vectorized: bool) -> tuple[float, bool]:
    """The seconds until differential evolution reaches a mass, and whether it did."""
    started = time.perf_counter()
    problem = Problem(case)

    def arrived(intermediate_result: OptimizeResult) -> bool:
        return intermediate_result.fun <= goal

    result = differential_evolution(
        problem,
        problem.bounds,
        rng=seed,
        tol=0,
        maxiter=200,
        polish=False,
        callback=arrived,
        vectorized=vectorized,
        updating="deferred" if vectorized else "immediate",
    )
    return time.perf_counter() - started, result.fun <= goal


def pyswarms_pso(case: Case, particles: int, generations: int) -> None:
    """One run of pyswarms' global-best PSO, which scores a whole swarm at a time."""
    from pyswarms.single import GlobalBestPSO

    logging.disable(logging.INFO)
    cost = Problem(case)
    bounds = np.array(cost.bounds)
    options = {"w": OURS.inertia, "c1": OURS.cognitive, "c2": OURS.social}
    swarm = GlobalBestPSO(particles, 4, options, bounds=tuple(bounds.T), bh_strategy="nearest")
    swarm.optimize(lambda x: cost(x.T), generations, verbose=False)


def pymoo_pso(case: Case, particles: int, generations: int) -> None:
    """One run of pymoo's PSO with fixed coefficients, also a whole swarm at a time."""
    from pymoo.algorithms.soo.nonconvex.pso import PSO
    from pymoo.core.problem import Problem as PymooProblem
    from pymoo.optimize import minimize

    cost = Problem(case)
    bounds = np.array(cost.bounds)

    class Gears(PymooProblem):
        def _evaluate(self, x: np.ndarray, out: dict, *_: object, **__: object) -> None:
            out["F"] = cost(x.T)

    swarm = PSO(
        particles,
        w=OURS.inertia,
        c1=OURS.cognitive,
        c2=OURS.social,
        adaptive=False,
        pertube_best=False,
    )
    problem = Gears(n_var=4, n_obj=1, xl=bounds[:, 0], xu=bounds[:, 1])
    minimize(problem, swarm, ("n_gen", generations), seed=0)
