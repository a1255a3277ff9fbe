"""Infers who influences whom from cascades.

>>> import netrate
>>> truth = netrate.kronecker("hierarchical", nodes=64, edges=128, seed=1)
>>> events = netrate.simulate(truth, cascades=2000, horizon=10, seed=1)
>>> fit = netrate.infer(events, model="exp", horizon=10)
>>> netrate.score(fit, truth)["accuracy"] > 0.9
True
"""

from netrate._fit import Fit, load
from netrate._inference import infer
from netrate._native import VERSION as __version__
from netrate._network import Network
from netrate._reading import inspect
from netrate._scoring import score
from netrate._synthetic import forest_fire, kronecker, simulate
from netrate._warnings import NetrateWarning

__all__ = [
    "Fit",
    "NetrateWarning",
    "Network",
    "__version__",
    "forest_fire",
    "infer",
    "inspect",
    "kronecker",
    "load",
    "score",
    "simulate",
]
