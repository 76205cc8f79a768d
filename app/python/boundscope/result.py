"""What a bound or a solver gives."""
from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

from . import _core, _plots, _text
from ._arguments import Belief, optional_count
from ._core import Error
from .enums import Stop
from .policy import Policy


class Interval(NamedTuple):
    """It holds a value. An end of which nothing is known is infinite."""

    lower: float
    upper: float

    def __str__(self) -> str:
        return _text.interval_text(self.lower, self.upper)


class Progress(NamedTuple):
    """The interval after so many seconds of a run."""

    seconds: float
    lower: float
    upper: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s  {_text.interval_text(self.lower, self.upper)}"


class ActionIntervals(NamedTuple):
    """For each action that is offered, by its number, the value of taking it first and acting optimally afterwards.

    `proven_best` is the action whose interval is clear of all others', if there is one.
    """

    intervals: dict[int, Interval]
    proven_best: int | None


class Result:
    """The optimal value at the start lies between `lower` and `upper`, rounding included.

    lower, upper: in the model's own terms, so costs where it has costs. An end of which nothing is known is infinite.
    relative_gap: their distance as a share of the policy's side, rounded up.
    stop: why the run ended; `remark` says more where that is needed.
    curve: how the interval closed. Neither side ever moves outward.
    method, seconds, iterations: what ran, and for how long.
    model: with the objective of the run.
    """

    def __init__(self, core: _core.Result) -> None:
        from .model import Model  # which imports this module

        self._core: _core.Result | None = core
        self._policy = Policy(core.policy()) if core.has_policy() else None
        self.model: Model = Model(core.model())
        self.lower, self.upper = core.bracket()
        gap = core.relative_gap()
        self.relative_gap = math.inf if gap is None else gap
        self.stop = Stop(core.stop())
        self.remark = core.remark()
        self.method = core.method()
        self.seconds = core.seconds()
        self.iterations = core.iterations()

    def _tables(self) -> _core.Result:
        if self._core is None:
            raise Error("a pickled result keeps its interval, curve and policy, but not its bound's tables")
        return self._core

    @cached_property
    def curve(self) -> list[Progress]:
        """How the interval closed. The last point is the result."""
        return [Progress(*point) for point in self._tables().curve()]

    @property
    def interval(self) -> Interval:
        """Both ends."""
        return Interval(self.lower, self.upper)

    @property
    def policy(self) -> Policy:
        """A solver's policy, which earns its side of the interval. For a bound on its own this is an Error."""
        if self._policy is None:
            raise Error("only a solver's result has a policy; QMDP and FIB have greedy_policy()")
        return self._policy

    def greedy_policy(self) -> Policy:
        """Takes the action that QMDP or FIB rates best. It promises nothing: simulate it."""
        return Policy(self._tables().greedy_policy())

    def bound_at(self, belief: Belief) -> float:
        """The informed bound at another belief."""
        return self._tables().bound_at(self.model._states.belief(belief))

    def action_intervals(self, belief: Belief, steps_to_go: int | None = None) -> ActionIntervals:
        """What each action is worth at the belief, by the informed bound and the policy.

        With a horizon, for all of it unless the steps to go are given.
        """
        brackets, best = self._tables().action_brackets(self.model._states.belief(belief),
                                                        optional_count(steps_to_go, "steps_to_go"))
        return ActionIntervals({action: Interval(*ends) for action, ends in brackets.items()}, best)

    def plot(self, axes: Any = None, label: str | None = None) -> Any:
        """Draws the curve with Matplotlib, on the given axes or on new ones, and returns them."""
        axes = _plots.axes_for(axes, "Seconds", self.model._core.value_noun().capitalize())
        seconds, lowers, uppers = zip(*self.curve)
        _plots.band(axes, list(seconds), lowers, uppers, self.method if label is None else label, as_steps=True)
        axes.set_xscale("log")
        return axes

    def _facts(self) -> list[tuple[str, str]]:
        facts = [("Model", f"{self.model.name}, {self.model.objective}"), ("Method", self.method),
                 (f"Optimal {self.model._core.value_noun()}", str(self.interval))]
        if math.isfinite(self.relative_gap):
            facts.append(("Gap", _text.upper_text(100 * self.relative_gap, 3) + "%"))
        facts.append(("Stop", f"{self.stop}, after {_text.duration_text(self.seconds)}"))
        return facts + ([("Remark", self.remark)] if self.remark else [])

    def __repr__(self) -> str:
        return f"<Result of {self.method}: {self.interval}, {self.stop} after {_text.duration_text(self.seconds)}>"

    def __str__(self) -> str:
        return _text.plain_table(self._facts())

    def _repr_html_(self) -> str:
        return _text.html_table(self._facts())

    def __getstate__(self) -> dict[str, object]:
        # A policy brings its model along.
        return vars(self) | {"curve": self.curve, "_core": None, "model": None if self._policy else self.model}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if self._policy:
            self.model = self._policy.model
