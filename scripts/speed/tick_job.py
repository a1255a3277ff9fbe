"""Fits a Hawkes process with the library tick, and prints the time and two objectives as JSON.

Its arguments are a CSV file of one sequence, netrate's saved fit to it under `fading:TAU+background`, and
tick's goodness of fit: `likelihood` or `least-squares`. The time is that of the fit alone, without reading.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from tick.hawkes import HawkesExpKern, ModelHawkesExpKernLogLik  # type: ignore

#: tick's likelihood needs every intensity above zero, and netrate's optimum may have a background of zero.
LEAST_RATE = 1e-300


def neg_log_likelihood(events: list[Any], decay: float, baseline: Any, adjacency: Any) -> float:
    """tick's own loss on netrate's scale: summed over the events, and given the first of them."""
    end, count = max(times[-1] for times in events), sum(map(len, events))
    model = ModelHawkesExpKernLogLik(decay).fit(events, end_times=end)
    loss = model.loss(np.maximum(np.concatenate([baseline, adjacency.ravel()]), LEAST_RATE))
    first = np.argmin([times[0] for times in events])
    return float(loss * count + len(events) * end + np.log(max(baseline[first], LEAST_RATE)))


def main() -> None:
    table, saved, goodness = sys.argv[1:]
    fit = json.loads(Path(saved).read_text(encoding="utf-8"))
    decay = 1 / float(fit["model"].removeprefix("fading:").removesuffix("+background"))
    index = {node["name"]: position for position, node in enumerate(fit["nodes"])}
    baseline, adjacency = np.array([node["background"] for node in fit["nodes"]]), np.zeros((len(index),) * 2)
    for edge in fit["edges"]:
        adjacency[index[edge["target"]], index[edge["source"]]] = edge["rates"][0]
    _, nodes, times = np.loadtxt(table, delimiter=",", skiprows=1, unpack=True)
    events = [times[nodes == float(name)] - times.min() for name in index]

    # tick's other solvers step outside the domain of its likelihood, and fail.
    options = dict(solver="svrg", step=1e-3) if goodness == "likelihood" else {}
    learner = HawkesExpKern(decay, gofit=goodness, **options)
    start = time.perf_counter()
    learner.fit(events)
    seconds = time.perf_counter() - start
    ours = neg_log_likelihood(events, decay, baseline, adjacency)
    theirs = neg_log_likelihood(events, decay, learner.baseline, learner.adjacency)
    print(json.dumps({"seconds": seconds, "at_netrate": ours, "at_tick": theirs}))


if __name__ == "__main__":
    main()
