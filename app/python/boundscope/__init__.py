"""Certified bounds and policies for POMDPs. Every bound is a true one, rounding included.

>>> import boundscope
>>> result = boundscope.Model.open("tiger").solve(precision=1e-6)
>>> round(result.lower, 3), round(result.upper, 3)
(19.371, 19.371)
>>> result.model.actions[result.policy.action([0.99, 0.01])]
'open-right'
"""
from ._loading import version as _version  # first, since it explains a missing library
from ._arguments import ModelWarning
from ._core import Error
from ._watching import Interrupted
from .enums import Bound, Question, Solver, Stop
from .model import Arrays, Goal, Model
from .policy import Advice, Estimate, Node, Policy, Vector
from .result import ActionIntervals, Interval, Progress, Result
from .sweep import Sweep, SweepPoint
from .window import show

__version__ = _version()
__all__ = ["ActionIntervals", "Advice", "Arrays", "Bound", "Error", "Estimate", "Goal", "Interrupted", "Interval",
           "Model", "ModelWarning", "Node", "Policy", "Progress", "Question", "Result", "Solver", "Stop", "Sweep",
           "SweepPoint", "Vector", "show"]
