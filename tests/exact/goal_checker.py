"""The second checker's rules for goals. It follows docs/certificates.md and nothing else."""
import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from checker import Model, Reader, Refused, Vector, require, total

Value = Fraction | float
MOST_PROBABILITY, LEAST_PROBABILITY, LEAST_COST, MOST_REWARD, TOTAL = range(5)


@dataclass
class Goal:
    model: Model  # posed, with every action available
    kind: int
    ends: list[int]  # by state: 0, 1 to reach, or 2 to avoid

    @property
    def least(self) -> Value:
        return {MOST_PROBABILITY: Fraction(0), LEAST_PROBABILITY: Fraction(-1)}.get(self.kind, -math.inf)

    @property
    def most(self) -> Value:
        return self.least + 1 if self.kind <= LEAST_PROBABILITY else math.inf

    @property
    def actions(self) -> range:
        return range(len(self.model.rewards))

    def terminal(self, state: int) -> Fraction:
        return Fraction({MOST_PROBABILITY: 1, LEAST_PROBABILITY: -1}.get(self.kind, 0) * (self.ends[state] == 1))

    @cached_property
    def safe(self) -> set[tuple[int, int]]:
        moves, states = self.model.transitions, range(len(self.ends))
        safe = {(state, action) for state in states for action in self.actions}
        while self.kind in (LEAST_COST, TOTAL):
            arriving = {state for state in states if self.ends[state]}
            for _ in states:
                arriving |= {state for state, action in safe if arriving & set(moves[action][state])}
            kept = {(state, action) for state, action in safe if arriving >= {state, *moves[action][state]}}
            if kept == safe:
                break
            safe = kept
        return safe

    def supports_after(self, support: frozenset[int], action: int) -> list[frozenset[int]]:
        return [frozenset(c) for c in self.model.posteriors(dict.fromkeys(support, Fraction(1)), action).values()]

    def may_miss(self) -> bool:
        states = {state for start in self.model.starts for state in start}
        for _ in self.ends:
            states |= {then for state in states for moves in self.model.transitions for then in moves[state]}
        supports = {frozenset([state]) for state in states}
        while more := {then for support in supports for action in self.actions
                       for then in self.supports_after(support, action)} - supports:
            supports |= more
        staying = {support for support in supports if not self.ends[min(support)]}
        while lost := {support for support in staying if not any(
                staying.issuperset(self.supports_after(support, action)) for action in self.actions)}:
            staying -= lost
        return any(frozenset([state]) in staying for state in states)


def weighted(terms: list[tuple[Fraction, Value]]) -> Value:
    infinite = [value for weight, value in terms if weight and isinstance(value, float)]
    return max(infinite) if infinite else total(weight * Fraction(value) for weight, value in terms if weight)


def value_in(file: Reader, unclaimed: float) -> Value:
    value = file.double()
    require(math.isfinite(value) or value == unclaimed, "finite")
    return value if value == unclaimed else Fraction(value)


def normalised(weights: Vector) -> Vector:
    whole = total(weights.values())
    return {state: weight / whole for state, weight in weights.items()}


def check_controller(goal: Goal, file: Reader) -> Value:
    supports = file.many(file.numbers)
    nodes = file.many(lambda: (file.number(), dict(zip(supports[file.number()], file.many(
        lambda: value_in(file, -math.inf)), strict=True)), file.links()))

    def promised(node: int | None, state: int) -> Value:
        if goal.ends[state]:
            return goal.terminal(state)
        return goal.least if node is None else nodes[node][1].get(state, goal.least)

    follows: dict[tuple[int | None, int], set[tuple[int | None, int]]] = {}
    for node, (action, values, successors) in enumerate(nodes):
        for state, value in values.items():
            require(value <= goal.most, "range")
            if value <= goal.least or goal.ends[state]:
                continue
            after = [(successors.get(observation), then, mass) for observation, c in
                     goal.model.posteriors({state: Fraction(1)}, action).items() for then, mass in c.items()]
            future = weighted([(mass, promised(successor, then)) for successor, then, mass in after])
            require(value <= goal.model.rewards[action][state] + future, "L1")
            follows[node, state] = {(successor, then) for successor, then, _ in after}
    while out := [pair for pair, after in follows.items() if not after <= follows.keys()]:
        for pair in out:
            del follows[pair]
    require(not follows or goal.kind == LEAST_PROBABILITY, "L3")
    starts = file.numbers()
    if not starts:
        return goal.least
    return max(goal.least, weighted([(mass, promised(node, state)) for c, node in
                                     zip(goal.model.starts, starts, strict=True) for state, mass in c.items()]))


class Table:
    def __init__(self, goal: Goal, file: Reader) -> None:
        self.goal, self.state_count = goal, len(goal.ends)
        self.rows = [{state: Fraction(1)} for state in range(self.state_count)]
        self.rows += map(normalised, file.many(file.vector))
        self.values = file.many(lambda: value_in(file, math.inf))
        require(not file.many(file.real), "floors")
        mixtures = file.many(file.vector)
        self.sets = [[mixtures[number] for number in numbers] for numbers in file.many(file.numbers)]
        self.backups = dict(zip(file.many(file.pair), file.many(file.links), strict=True))
        require(not file.many(file.pair) and not file.many(file.links), "interpolations")
        self.starts = file.many(file.pair)
        for (row, source), (action, observation) in file.many(lambda: (file.pair(), file.pair())):
            posterior = goal.model.posteriors(self.rows[source], action)[observation]
            require(row >= self.state_count and posterior.keys() == self.rows[row].keys(), "G5")
            self.rows[row] = normalised(posterior)

    def q(self, row: int, action: int) -> Value:
        return self.values[row * len(self.goal.actions) + action]

    def split(self, c: Vector, mixture: Vector, action: int) -> Value:
        mixed: Vector = defaultdict(Fraction)
        for row, weight in mixture.items():
            for state, mass in self.rows[row].items():
                mixed[state] += weight * mass
        scale = min((c.get(state, Fraction()) / mass for state, mass in mixed.items()), default=Fraction())
        # The value is linear in the scale, so one of its two ends is lowest.
        return weighted([(scale * weight, self.q(row, action)) for row, weight in mixture.items()]
                        + [(mass - scale * mixed[state], self.q(state, action)) for state, mass in c.items()])

    def bound(self, c: Vector, mixtures: list[Vector]) -> Value:
        going = {state: mass for state, mass in c.items() if not self.goal.ends[state]}
        ended = total(mass * self.goal.terminal(state) for state, mass in c.items())
        if not going:
            return ended
        return ended + max((min(self.split(going, mixture, action) for mixture in [{}, *mixtures])
                            for action in self.goal.actions
                            if all((state, action) in self.goal.safe for state in going)), default=-math.inf)

    def check_entry(self, row: int, action: int) -> None:
        goal, point, value = self.goal, self.rows[row], self.q(row, action)
        require(value >= goal.least, "range")
        is_state = row < self.state_count
        if value >= goal.most or (goal.ends[row] if is_state else value >= self.split(point, {}, action)):
            return
        links = self.backups.get((row, action), {})
        futures = [[self.bound(c, self.sets[links[observation]] if observation in links else [])
                    for observation, c in goal.model.posteriors(point, action).items()]]
        if is_state:
            futures.append([self.bound({then: mass}, []) for then, mass in goal.model.transitions[action][row].items()])
        least = goal.model.reward(point, action) + min(weighted([(Fraction(1), term) for term in future])
                                                       for future in futures)
        require(value > least if goal.kind == LEAST_PROBABILITY else value >= least, "G1 to G4")

    def check(self) -> Value:
        if not self.values:
            return self.goal.most
        require(self.goal.kind != MOST_REWARD or not self.goal.may_miss(), "G6")
        for row in range(len(self.rows)):
            for action in self.goal.actions:
                self.check_entry(row, action)
        return min(self.goal.most, weighted([
            (Fraction(1), self.bound(c, [mixture for start, number in self.starts if start == place
                                         for mixture in self.sets[number]]))
            for place, c in enumerate(self.goal.model.starts)]))


def check(goal: Goal, data: bytes) -> tuple[float, float]:
    """The interval that the certificate proves, in the model file's terms. Raises Refused."""
    model = goal.model
    try:
        file = Reader(data)
        require(file.number() == 2, "objective")
        file.double()
        require((file.number(), file.numbers(), file.number()) == (goal.kind, goal.ends, model.has_costs), "goal")
        sizes = (len(goal.ends), len(model.rewards), model.observation_count)
        require((file.number(), file.number(), file.number()) == sizes, "sizes")
        lower, upper = file.double(), file.double()
        require(lower <= check_controller(goal, file), "L2")
        require(upper >= Table(goal, file).check(), "G7")
        require(file.place == len(file.data), "length")
    except (LookupError, ValueError, ZeroDivisionError) as error:
        raise Refused("it refers to something that does not exist") from error
    return (-upper, -lower) if model.has_costs else (lower, upper)
