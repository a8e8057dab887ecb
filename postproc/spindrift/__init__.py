"""Runs, results and the turbulent field of spindrift, as numpy arrays.

    result = spindrift.run("case.yaml")           # or spindrift.open("case.h5")
    result["droplets"]["x"]                       # (time, trajectory) [m]
    spindrift.Field("case.yaml")([0.1, 0.02, 0])  # u' [m/s]

The plots are in spindrift.plots.
"""
from .errors import InputError, RunError
from .field import Field
from .groups import Fibers, Group, Particles
from .result import Result, open
from .running import init, run
from .sweeping import Sweep, sweep
from .web import Web

__version__ = "0.2.2"
__all__ = ["Fibers", "Field", "Group", "InputError", "Particles", "Result", "RunError", "Sweep",
           "Web", "init", "open", "run", "sweep"]
