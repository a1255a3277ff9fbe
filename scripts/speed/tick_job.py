"""Fits a Hawkes process with the library tick, and prints the time and two objectives as JSON.

python -m speed.tick_job EVENTS.csv FIT.json LEARNER

EVENTS.csv is one sequence, and FIT.json is netrate's fit to it under `fading:TAU+background`. The time is
that of the fit alone, without reading.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize  # type: ignore[import-untyped]
from tick import hawkes  # type: ignore

#: tick's likelihood needs every intensity above zero, and an optimum may have a background of zero.
LEAST_RATE = 1e-12


def likelihood(events: list[Any], decay: float) -> Any:
    """The learner for a likelihood that works as it comes. HawkesExpKern's solvers leave its domain."""
    learner = hawkes.HawkesADM4(decay)
    learner.fit(events)
    return np.concatenate([learner.baseline, learner.adjacency.ravel()])


def least_squares(events: list[Any], decay: float) -> Any:
    """With one decay this is the model of HawkesExpKern, and many times as fast."""
    learner = hawkes.HawkesSumExpKern([decay])
    learner.fit(events)
    return np.concatenate([learner.baseline, learner.adjacency.ravel()])


def lbfgsb(events: list[Any], decay: float) -> Any:
    """SciPy's L-BFGS-B on tick's loss and gradient."""
    model = hawkes.ModelHawkesExpKernLogLik(decay).fit(events)
    start, bounds = np.full(model.n_coeffs, 0.01), [(LEAST_RATE, None)] * model.n_coeffs
    return minimize(model.loss_and_grad, start, jac=True, method="L-BFGS-B", bounds=bounds).x


def neg_log_likelihood(events: list[Any], decay: float, rates: Any) -> float:
    """tick's own loss on netrate's scale: summed over the events, and given the first of them."""
    end, count = max(times[-1] for times in events), sum(map(len, events))
    rates = np.maximum(rates, LEAST_RATE)
    loss = hawkes.ModelHawkesExpKernLogLik(decay).fit(events).loss(rates)
    first = np.argmin([times[0] for times in events])
    return float(loss * count + len(events) * end + np.log(rates[first]))


def main() -> None:
    table, saved, name = sys.argv[1:]
    learn = {"likelihood": likelihood, "least squares": least_squares, "L-BFGS-B": lbfgsb}[name]
    fit = json.loads(Path(saved).read_text(encoding="utf-8"))
    decay = 1 / float(fit["model"].removeprefix("fading:").removesuffix("+background"))
    index = {node["name"]: position for position, node in enumerate(fit["nodes"])}
    adjacency = np.zeros((len(index), len(index)))
    for edge in fit["edges"]:
        adjacency[index[edge["target"]], index[edge["source"]]] = edge["rates"][0]
    ours = np.concatenate([[node["background"] for node in fit["nodes"]], adjacency.ravel()])
    _, nodes, times = np.loadtxt(table, delimiter=",", skiprows=1, unpack=True)
    events = [times[nodes == float(node)] - times.min() for node in index]

    start = time.perf_counter()
    theirs = learn(events, decay)
    seconds = time.perf_counter() - start
    at_netrate, at_tick = (neg_log_likelihood(events, decay, rates) for rates in [ours, theirs])
    print(json.dumps({"seconds": seconds, "at_netrate": at_netrate, "at_tick": at_tick}))


if __name__ == "__main__":
    main()
