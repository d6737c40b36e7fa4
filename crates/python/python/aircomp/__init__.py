"""Checks closed forms for over-the-air computation against numerical solvers, and proves them.

>>> import aircomp
>>> solution = aircomp.solve("sum-power", h=[1e-5, 2e-5], sigma2="-80dBm", P=0.1)
>>> round(solution.objective, 12)
0.7
>>> aircomp.prove("sum-power").verdict
'proved'
"""

from ._call import AircompWarning
from ._commands import check, prove, solve, sweep
from ._inputs import ChannelFile, Fading
from ._model import Model, models
from ._native import VERSION, InputError, NotApplicable
from ._results import Check, Estimate, Proof, Solution
from ._simulate import simulate

__version__ = VERSION
__all__ = [
    "AircompWarning",
    "ChannelFile",
    "Check",
    "Estimate",
    "Fading",
    "InputError",
    "Model",
    "NotApplicable",
    "Proof",
    "Solution",
    "check",
    "models",
    "prove",
    "simulate",
    "solve",
    "sweep",
]
