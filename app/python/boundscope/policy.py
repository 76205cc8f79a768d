"""Policies and controllers: asking them, simulating them, and making them small."""
from __future__ import annotations

import threading
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from . import _arguments, _core, _text
from ._arguments import Belief, Item, Items, Path, count, optional_count, optional_number, warn
from ._watching import ending
from .enums import Stop

if TYPE_CHECKING:
    from .model import Model


class Advice(NamedTuple):
    """What a policy does at a belief.

    action: None after the end of the episode, or where the policy has no real vector. `remark` then says why.
    value: what the policy earns from there at least, or costs at most; None where it promises nothing.
    node: where a controller is.
    """

    action: int | None
    value: float | None
    belief: list[float]
    node: int | None
    has_ended: bool
    remark: str


class Node(NamedTuple):
    """Of a controller: its action, and by observation the node to go to. At any other, it stays where it is."""

    action: int
    links: dict[int, int]


class Vector(NamedTuple):
    """An alpha vector: its action, and a value for each state."""

    action: int
    values: list[float]


class Estimate(NamedTuple):
    """The mean return of simulated episodes. It is no bound.

    Under a goal, `arrived` counts those that reached it, and `remark` says what became of all.
    """

    mean: float
    standard_error: float
    episodes: int
    stop: Stop
    arrived: int
    remark: str

    def __str__(self) -> str:
        return (f"{self.mean:.6g} +/- {1.96 * self.standard_error:.2g} (95%) over "
                f"{_text.counted(self.episodes, 'episode')}. {self.remark}").rstrip(". ")


class Policy:
    """Alpha vectors, or a finite-state controller, for one model and objective. It never changes.

    Get one from `Result.policy` or `Model.load_policy`. Under a goal a solver gives a controller, and only following
    its links is sure to arrive: use `ask` with the history, or `nodes`.
    """

    def __init__(self, core: _core.Policy) -> None:
        if not isinstance(core, _core.Policy):
            raise TypeError("get a policy from Result.policy or Model.load_policy")
        self._core = core

    @cached_property
    def model(self) -> Model:
        """With the objective that the policy is for."""
        from .model import Model  # which imports this module

        return Model(self._core.model())

    @cached_property
    def _observations(self) -> Items:
        names = self._core.observations()
        return Items("observation", len(names), lambda: names)

    @property
    def observations(self) -> tuple[str, ...]:
        """The model's. Under a goal, those that end an episode follow: "arrived", and perhaps "failed"."""
        return self._observations.names

    @property
    def is_controller(self) -> bool:
        """Whether it has nodes and links."""
        return self._core.is_controller()

    @property
    def size(self) -> int:
        """Its nodes, or its vectors for all steps to go."""
        return self._core.size()

    @property
    def value(self) -> float | None:
        """What it earns from the start at least, or costs at most; None where it promises nothing."""
        return self._core.value()

    @property
    def nodes(self) -> list[Node]:
        """Empty unless it is a controller."""
        return [Node(*node) for node in self._core.nodes()]

    @property
    def start_nodes(self) -> list[int]:
        """Where a controller begins: one node, unless the agent is shown something before its first action."""
        return self._core.start_nodes()

    def vectors(self, steps_to_go: int | None = None) -> list[Vector]:
        """Its alpha vectors, or what each node earns. With a horizon, for all of it unless the steps are given."""
        return [Vector(*vector) for vector in self._core.vectors(optional_count(steps_to_go, "steps_to_go"))]

    def action(self, belief: Belief, steps_to_go: int | None = None) -> int:
        """The number of the action to take. Where `ask` would give none, an Error says why."""
        return self._core.action(self.model._states.belief(belief), optional_count(steps_to_go, "steps_to_go"))

    def ask(self, belief: Belief | None = None, history: Iterable[tuple[Item, Item]] = (),
            steps_to_go: int | None = None) -> Advice:
        """What to do after the history, which is pairs of an action and an observation.

        The history begins at the belief, or else at the start. With a horizon, `steps_to_go` are those at its
        beginning. An observation that cannot happen is an Error.
        """
        moves = list(history)
        if any(isinstance(move, str) or not isinstance(move, Iterable) for move in moves):
            raise TypeError("a history is a list of pairs: [(action, observation), ...]")
        return Advice(*self._core.ask(
            None if belief is None else self.model._states.belief(belief), optional_count(steps_to_go, "steps_to_go"),
            [(self.model._actions.one(action), self._observations.one(seen)) for action, seen in moves]))

    def simulate(self, episodes: int = 1000, *, steps: int | None = None, seed: int = 0, threads: int | None = None,
                 timeout: float | None = None, stop: threading.Event | None = None,
                 raise_on_interrupt: bool = False) -> Estimate:
        """Estimates what the policy earns. The same seed gives the same estimate on any number of threads.

        Without `steps`, an episode runs to the horizon or the goal, or until the discount has fallen to 1e-5. After
        a timeout or Ctrl-C, the estimate is over the episodes that were done. See Model.solve for the rest.
        """
        (mean, error, done, why, arrived, remark), was_interrupted = self._core.simulate(
            count(episodes, "episodes"), optional_count(steps, "steps"), count(seed, "seed"),
            _arguments.threads(threads), optional_number(timeout, "timeout"), None if stop is None else stop.is_set)
        return ending(Estimate(mean, error, done, Stop(why), arrived, remark), was_interrupted, raise_on_interrupt)

    def controller(self, nodes: int, *, timeout: float | None = 10, seed: int = 0, threads: int | None = None,
                   stop: threading.Event | None = None, raise_on_interrupt: bool = False) -> Policy:
        """The best controller of at most so many nodes that can be found from this policy. Its value is certified.

        After a timeout or Ctrl-C, it is the best so far. See Model.solve for the rest.
        """
        core, was_interrupted = self._core.controller(
            count(nodes, "nodes"), count(seed, "seed"), _arguments.threads(threads),
            optional_number(timeout, "timeout"), None if stop is None else stop.is_set)
        return ending(Policy(core), was_interrupted, raise_on_interrupt)

    def applied_to(self, model: Model) -> Policy:
        """The same behaviour in another model of the same sizes, or under another objective.

        A controller's value is certified anew. Alpha vectors then promise nothing, and can be simulated.
        """
        return Policy(self._core.applied_to(model._core))

    def save(self, path: Path) -> None:
        """Writes vectors as .policy (APPL), .alpha (pomdp-solve) or .steps, and a controller as .json, .pg or .dot."""
        warn(self._core.save(path))

    def __repr__(self) -> str:
        value = self.value
        if value is None:
            promise = "no guarantee"
        elif self.model._core.minimises():
            promise = f"value at most {_text.upper_text(value)}"
        else:
            promise = f"value at least {_text.lower_text(value)}"
        size = _text.counted(self.size, "node" if self.is_controller else "vector")
        return f"<Policy for {self.model.name}: {size}, {promise}>"

    def _repr_html_(self) -> str | None:
        """A small controller as a table."""
        if not self.is_controller or self.size > 50:
            return None
        rows = [("Node", "Action", "Then")]
        for number, (action, links) in enumerate(self.nodes):
            then = "; ".join(f"{self.observations[seen]} \N{RIGHTWARDS ARROW} {node}" for seen, node in links.items())
            rows.append((f"{number}{' (start)' * (number in self.start_nodes)}", self.model.actions[action], then))
        return _text.html_table([(repr(self)[1:-1],)]) + _text.html_table(rows, has_header=True)

    def __getstate__(self) -> bytes:
        return self._core.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._core = _core.Policy.from_bytes(state)
