"""Claims, and the engines that decide them."""

from ..spec import InputError, Model, assume, ones_only
from ..spec.errors import LimitReached
from .claims import Claim
from .markov.expectation import Expectation, expect
from .replaying import Replay, replay
from .results import Evidence, Report, Result
from .simulation import Run, Simulation, run
from .sizes import at_least
from .sweeping.grid import grid
from .sweeping.sweep import Sweep, sweep
from .thresholds import Threshold, threshold
from .verification import as_pytest, check, verify
from .witness import Witness

__all__ = [
    "Claim",
    "Evidence",
    "Expectation",
    "InputError",
    "LimitReached",
    "Model",
    "Replay",
    "Report",
    "Result",
    "Run",
    "Simulation",
    "Sweep",
    "Threshold",
    "Witness",
    "as_pytest",
    "assume",
    "at_least",
    "check",
    "expect",
    "grid",
    "ones_only",
    "replay",
    "run",
    "sweep",
    "threshold",
    "verify",
]
