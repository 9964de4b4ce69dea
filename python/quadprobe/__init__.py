"""Reflection coefficient, VSWR and power from probes and couplers on a line.

`measure`, `protect` and `locate` do what the commands of those names do, on a file or
on an array. `network` turns a sweep into a scikit-rf network, and `Board` talks to an
instrument.
"""

from ._native import VERSION as __version__
from ._native import Error
from .analysis import locate, measure, protect
from .board import Board
from .inputs import Capture, InputWarning, Setup
from .results import BoardReading, Interlock, Reading, Reflection, Trip, Verdict
from .sweeps import network

__all__ = [
    "Board",
    "BoardReading",
    "Capture",
    "Error",
    "InputWarning",
    "Interlock",
    "Reading",
    "Reflection",
    "Setup",
    "Trip",
    "Verdict",
    "__version__",
    "locate",
    "measure",
    "network",
    "protect",
]
