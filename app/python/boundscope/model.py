"""Models: making them, looking at them, and running bounds and solvers on them."""
from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypedDict

from . import _arguments, _arrays, _core, _text
from ._arguments import Belief, Item, Items, Path, States, count, key, optional_count, optional_number, warn
from ._arrays import ArrayLike
from ._core import Error
from ._watching import Watch, ending
from .enums import Bound, Question, Solver
from .policy import Policy
from .result import Interval, Progress, Result
from .sweep import Sweep, SweepPoint, sweep_point


class Goal(NamedTuple):
    """A question without a discount, for Model.from_arrays. An episode ends on entering a state of either set."""

    question: Question | str
    reach: States
    avoid: States = ()


class Arrays(TypedDict):
    """The arguments of Model.from_arrays, as Model.arrays gives them."""

    transitions: Any
    observations: Any
    rewards: Any
    discount: float | None
    horizon: int | None
    goal: Goal | None
    costs: bool
    start: Any
    start_observations: list[int] | None
    state_names: list[str] | None
    action_names: list[str] | None
    observation_names: list[str] | None


def _constants(given: Mapping[str, object] | None) -> dict[str, str]:
    """As PRISM spells them."""
    return {name: {"True": "true", "False": "false"}.get(str(value), str(value))
            for name, value in (given or {}).items()}


def _names(given: Iterable[object] | None, name: str) -> list[str]:
    if isinstance(given, (str, set, frozenset)):
        raise TypeError(f"{name} must be a list of names, not a {type(given).__name__}")
    return [] if given is None else [str(one) for one in given]


def _goal(given: Goal, states: Items) -> tuple[int, list[int], list[int]]:
    question, reach, avoid = Goal(*given)
    if question not in list(Question):
        raise Error(f"there is no question {question!r}; there are {', '.join(Question)}")
    return list(Question).index(Question(question)), states.several(reach, {}), states.several(avoid, {})


class Model:
    """A POMDP, and what is asked of it. It never changes. Make one with `open`, `parse` or `from_arrays`.

    States, actions and observations are numbered from 0, and wherever one is asked for, its name will do.
    A belief is one probability for each state, a dictionary of those that are not 0, or one state's name.
    """

    def __init__(self, core: _core.Model) -> None:
        if not isinstance(core, _core.Model):
            raise TypeError("make a model with Model.open, Model.parse or Model.from_arrays")
        self._core = core
        self._states = Items("state", core.state_count(), core.states)
        self._actions = Items("action", core.action_count(), core.actions)
        self._observations = Items("observation", core.observation_count(), core.observations)

    @classmethod
    def _checked(cls, core: _core.Model) -> Model:
        warn(core.warnings())
        return cls(core)

    @classmethod
    def open(cls, file_or_name: Path, *, constants: Mapping[str, object] | None = None,
             property: str | None = None) -> Model:
        """Reads a Cassandra, POMDPX, PRISM or DRN file, or gives a bundled model, such as "tiger".

        For PRISM and DRN, `constants` gives those that the text leaves open, and `property` is a property, or the
        name of one in the properties file beside the model. An Error has each fault's line and column.
        """
        return cls._checked(_core.Model.open(os.fsencode(file_or_name), _constants(constants), str(property or "")))

    @classmethod
    def parse(cls, text: str | bytes, *, constants: Mapping[str, object] | None = None,
              property: str | None = None) -> Model:
        """As `open`, from the text itself."""
        return cls._checked(_core.Model.parse(text, _constants(constants), str(property or "")))

    @classmethod
    def from_arrays(cls, transitions: ArrayLike, observations: ArrayLike, rewards: ArrayLike,
                    discount: float | None = None, *, start: Belief | None = None, costs: bool = False,
                    horizon: int | None = None, goal: Goal | None = None,
                    start_observations: Iterable[int] | None = None, state_names: Iterable[object] | None = None,
                    action_names: Iterable[object] | None = None,
                    observation_names: Iterable[object] | None = None) -> Model:
        """Makes a model of nested lists, NumPy arrays, or SciPy sparse matrices, which stay sparse.

        transitions[a][s][s']: the chance that action a leads from state s to s'.
        observations[a][s'][o]: the chance of seeing o on entering s' by a.
        rewards[s][a]: what a earns in s on average. With `costs`, what it costs.
        start: the first belief; uniform unless it is given.
        start_observations: for each state, a number that the agent is shown before its first action.

        A row that sums to within 0.01 of 1 is scaled, with a warning if it is more than 0.0001 off. Any other is
        an Error that names it.
        """
        arrays = _arrays.tables(transitions, observations, rewards)
        arrays.discount = optional_number(discount, "discount")
        arrays.horizon = optional_count(horizon, "horizon", 1)
        arrays.has_costs = bool(costs)
        arrays.state_names = _names(state_names, "state_names")
        arrays.action_names = _names(action_names, "action_names")
        arrays.observation_names = _names(observation_names, "observation_names")
        states = Items("state", arrays.rewards.rows, lambda: arrays.state_names[:arrays.rewards.rows])
        if start is not None:
            arrays.start = states.belief(start, "start")
        if start_observations is not None:
            arrays.start_observations = [count(one, "a start observation") for one in start_observations]
        if goal is not None:
            arrays.goal = _goal(goal, states)
        return cls._checked(_core.Model.from_arrays(arrays))

    def arrays(self, *, sparse: bool = False) -> Arrays:
        """The arguments with which `from_arrays` makes this model, but for terminal values. It needs NumPy.

        With `sparse`, the transitions and the observations are lists of SciPy's matrices.
        """
        held = self._core.arrays()
        goal = held.goal
        return Arrays(transitions=_arrays.to_tables(held.transitions, sparse),
                      observations=_arrays.to_tables(held.observations, sparse),
                      rewards=_arrays.to_numpy(held.rewards), discount=held.discount, horizon=held.horizon,
                      goal=None if goal is None else Goal(list(Question)[goal[0]], goal[1], goal[2]),
                      costs=held.has_costs, start=held.start, start_observations=held.start_observations or None,
                      state_names=held.state_names or None, action_names=held.action_names or None,
                      observation_names=held.observation_names or None)

    def save(self, path: Path) -> None:
        """Writes POMDPX for .pomdpx, otherwise Cassandra's format. It warns of what the format could not keep."""
        warn(self._core.save(path))

    @property
    def name(self) -> str:
        """What it was opened by, or "text" or "arrays"."""
        return self._core.name()

    @property
    def states(self) -> tuple[str, ...]:
        """Their names, which are their numbers where they have none."""
        return self._states.names

    @property
    def actions(self) -> tuple[str, ...]:
        """Their names, which are their numbers where they have none."""
        return self._actions.names

    @property
    def observations(self) -> tuple[str, ...]:
        """Their names, which are their numbers where they have none."""
        return self._observations.names

    @property
    def labels(self) -> dict[str, list[int]]:
        """Named sets of states, such as PRISM's labels."""
        return self._core.labels()

    @property
    def discount(self) -> float | None:
        """None where it has not been given one."""
        return self._core.discount()

    @property
    def horizon(self) -> int | None:
        """The number of decisions; None for an infinite horizon."""
        return self._core.horizon()

    @property
    def costs(self) -> bool:
        """Whether it has costs in place of rewards."""
        return self._core.has_costs()

    @cached_property
    def objective(self) -> str:
        """What is asked, in words; empty while nothing is."""
        return self._core.objective_text()

    @property
    def start(self) -> list[float]:
        """The first belief."""
        return self._core.start()

    @property
    def warnings(self) -> list[str]:
        """What was warned of when it was made."""
        return self._core.warnings()

    def is_available(self, state: Item, action: Item) -> bool:
        """Whether the state offers the action. Only PRISM and DRN models have states that do not."""
        return self._core.is_available(self._states.one(state), self._actions.one(action))

    def observation_chances(self, belief: Belief, action: Item) -> list[float]:
        """The chance of each observation after the action."""
        return self._core.observation_chances(self._states.belief(belief), self._actions.one(action))

    def update(self, belief: Belief, action: Item, observation: Item) -> list[float]:
        """The next belief, by Bayes' rule. An observation that cannot happen is an Error."""
        return self._core.update(self._states.belief(belief), self._actions.one(action),
                                 self._observations.one(observation))

    def asking(self, *, discount: float | None = None, horizon: float | None = None,
               terminal_values: ArrayLike | None = None, reach: States | None = None, avoid: States | None = None,
               start: Belief | None = None) -> Model:
        """The same model, asked something else. What is not given stays as it is.

        discount: with a horizon it may be 1. Without one, 1 asks for the total until the states that absorb and
            earn nothing.
        horizon: the number of decisions, or math.inf.
        terminal_values: what each state is worth at the horizon, as a list or a dictionary.
        reach, avoid: they ask for the most probability of reaching one of the first before any of the second.
            Each is a state or a label, several of them, or True or False for each state.
        start: the first belief.
        """
        labels = {} if reach is None and avoid is None else self.labels
        to_reach = [] if reach is None else self._states.several(reach, labels)
        if reach is not None and not to_reach:
            raise Error("reach has no state")
        steps: Any = horizon
        core = self._core if start is None else self._core.with_start(self._states.belief(start, "start"))
        return Model(core.with_objective(
            optional_number(discount, "discount"), 0 if steps == math.inf else optional_count(steps, "horizon", 1),
            None if terminal_values is None else self._states.values(terminal_values, "terminal_values"),
            to_reach, [] if avoid is None else self._states.several(avoid, labels)))

    def bound(self, bound: Bound | str = Bound.FIB, *, precision: float | None = None, timeout: float | None = None,
              memory: int | None = None, max_iterations: int | None = None, threads: int | None = None,
              certificate: Path | None = None, progress: bool | None = None,
              on_progress: Callable[[Progress], object] | None = None, stop: threading.Event | None = None,
              raise_on_interrupt: bool = False, **objective: Any) -> Result:
        """Computes an informed bound: an upper one for rewards, and a lower one for costs.

        `precision` is 1e-4 unless it is given. The other arguments are as for `solve`.
        """
        options = _arguments.run_options(key(bound, "bound"), "", precision, False, timeout, memory, max_iterations,
                                         threads, 0)
        return self.asking(**objective)._run(options, certificate, Watch(str, on_progress, progress, stop),
                                             raise_on_interrupt)

    def solve(self, solver: Solver | str = Solver.REFINE, *, init: Bound | str | None = None,
              precision: float | None = None, absolute: bool = False, timeout: float | None = None,
              memory: int | None = None, max_iterations: int | None = None, threads: int | None = None, seed: int = 0,
              certificate: Path | None = None, progress: bool | None = None,
              on_progress: Callable[[Progress], object] | None = None, stop: threading.Event | None = None,
              raise_on_interrupt: bool = False, **objective: Any) -> Result:
        """Finds a policy, and an interval that holds the optimal value.

        It works until the precision, a limit or Ctrl-C, and the result is sound whichever ends it.

        init: the bound to start from. Unless it is given, FIB, which Refine does not wait for where it is slow.
        precision: the gap to reach, as a share of the policy's value, or with `absolute` as a difference. It is
            1e-3 unless it is given.
        timeout, memory: in seconds and in megabytes.
        threads: every core unless it is given.
        certificate: a file to write the interval's proof to, for `verify`. An infinite value has none.
        progress: whether to keep a line of progress on standard error. Unless it is given, where that is a terminal.
        on_progress: called on this thread with the latest Progress, up to 20 times a second and at the end. What it
            raises ends the run, and comes through.
        stop: an event with which the callback or another thread can end the run.
        raise_on_interrupt: on Ctrl-C, raise Interrupted with the result in place of returning it, so that a loop
            over many runs ends too.
        objective: any arguments of `asking`, such as discount, horizon or reach.
        """
        options = _arguments.run_options(_arguments.start_key(init), key(solver, "solver"), precision, absolute,
                                         timeout, memory, max_iterations, threads, seed)
        return self.asking(**objective)._run(options, certificate, Watch(str, on_progress, progress, stop),
                                             raise_on_interrupt)

    def _run(self, options: _core.Options, certificate: Path | None, watch: Watch[Progress],
             raise_on_interrupt: bool) -> Result:
        with watch:
            core, was_interrupted = self._core.run(
                options, certificate, lambda news: watch.poll([Progress(*point) for point in news[-1:]]))
        return ending(Result(core), was_interrupted, raise_on_interrupt)

    def verify(self, certificate: Path, **objective: Any) -> Interval:
        """What a certificate proves about this model, without any search. An Error names the step that fails.

        objective: the arguments of `asking` that the run had.
        """
        return Interval(*self.asking(**objective)._core.verify(certificate))

    def load_policy(self, path: Path, **objective: Any) -> Policy:
        """Reads alpha vectors (.policy, .alpha, .steps) or a controller (.pg, .json).

        A controller's values are certified anew. Those of alpha vectors are taken on trust.

        objective: any arguments of `asking`.
        """
        core = _core.Policy.load(self.asking(**objective)._core, path)
        warn(core.warnings())
        return Policy(core)

    def sweep(self, varied: str | Model, between: tuple[float, float] | None = None, *, steps: int | None = None,
              results: Path | None = None, solver: Solver | str = Solver.REFINE, init: Bound | str | None = None,
              precision: float | None = None, absolute: bool = False, timeout: float = 10, memory: int | None = None,
              max_iterations: int | None = None, threads: int | None = None, seed: int = 0,
              progress: bool | None = None, on_point: Callable[[SweepPoint], object] | None = None,
              stop: threading.Event | None = None, raise_on_interrupt: bool = False) -> Sweep:
        """Solves the model at evenly spaced values of one of its numbers.

        varied: "discount", "horizon", a PRISM constant or a parameter of a bundled model's family, with `between` as
            its range. Or another version of the model, with the same names, to blend into: 0 is this, and 1 is that.
        steps: there is one more point. 10 unless it is given, or fewer for a short range of whole numbers.
        results: a CSV file that keeps the points, and that the same sweep resumes from.
        on_point: called on this thread with each point.

        The other arguments are those of `solve`, for each point. After Ctrl-C, the sweep has the points so far.
        """
        if isinstance(varied, Model) != (between is None):
            raise TypeError("give a name and its range, or another model alone")
        other, name = (varied._core, "") if isinstance(varied, Model) else (None, str(varied))
        first, last = (_arguments.number(end, "between") for end in ((0, 1) if between is None else between))
        options = _arguments.run_options(_arguments.start_key(init), key(solver, "solver"), precision, absolute,
                                         timeout, memory, max_iterations, threads, seed)
        with Watch(str, on_point, progress, stop) as watch:
            points, was_interrupted = self._core.sweep(
                other, name, first, last, optional_count(steps, "steps"), results, options,
                lambda news: watch.poll([sweep_point(*point) for point in news]))
        sweep = Sweep(name or "blend", self._core.value_noun(), self._core.minimises(),
                      [sweep_point(*point) for point in points])
        return ending(sweep, was_interrupted, raise_on_interrupt)

    def _facts(self) -> list[tuple[str, str]]:
        def some(items: Items, size: int) -> str:
            return f"{size:,}: {', '.join(items.names[:6])}{', ...' if size > 6 else ''}"

        return [("Model", self.name), ("States", some(self._states, self._core.state_count())),
                ("Actions", some(self._actions, self._core.action_count())),
                ("Observations", some(self._observations, self._core.observation_count())),
                ("Values", self._core.value_noun()), ("Objective", self.objective or "none yet")]

    def __repr__(self) -> str:
        return (f"<Model {self.name}: {_text.counted(self._core.state_count(), 'state')}, "
                f"{_text.counted(self._core.action_count(), 'action')}, "
                f"{_text.counted(self._core.observation_count(), 'observation')}, {self.objective or 'no objective'}>")

    def _repr_html_(self) -> str:
        return _text.html_table(self._facts())

    def __getstate__(self) -> bytes:
        return self._core.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        Model.__init__(self, _core.Model.from_bytes(state))
