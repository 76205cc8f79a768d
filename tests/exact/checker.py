"""A second checker for certificates, in exact fractions. It follows docs/certificates.md and nothing else."""
import math
import struct
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

Vector = dict[int, Fraction]
Links = dict[int, int]
Item = TypeVar("Item")
FIRST_LINE = b"boundscope certificate 1\n"


class Refused(Exception):
    pass


def require(holds: bool, step: str) -> None:
    if not holds:
        raise Refused(step)


@dataclass
class Model:
    """Each distribution sums to exactly 1. Costs are negated."""
    discount: Fraction
    has_costs: bool
    observation_count: int
    transitions: list[list[Vector]]  # by action and state
    emissions: list[list[Vector]]  # by action and next state
    rewards: list[list[Fraction]]  # by action and state
    starts: list[Vector]  # each times its weight
    horizon: int = 0  # 0 for none
    terminal: list[Fraction] = field(default_factory=list)  # empty for zeros

    def is_end(self, steps: int) -> bool:
        return self.horizon > 0 and steps == 0

    def after(self, steps: int) -> int:
        return steps - 1 if self.horizon else 0

    def at_end(self, state: int) -> Fraction:
        return self.terminal[state] if self.terminal else Fraction()

    def reward(self, point: Vector, action: int) -> Fraction:
        return dot(point, self.rewards[action].__getitem__)

    def posteriors(self, point: Vector, action: int) -> dict[int, Vector]:
        found: dict[int, Vector] = defaultdict(lambda: defaultdict(Fraction))
        for state, mass in point.items():
            for following, move in self.transitions[action][state].items():
                for observation, chance in self.emissions[action][following].items():
                    found[observation][following] += mass * move * chance
        return found


def total(terms: Iterable[Fraction]) -> Fraction:
    return sum(terms, Fraction())


def dot(weights: Vector, value: Callable[[int], Fraction]) -> Fraction:
    return total(weight * value(index) for index, weight in weights.items())


class Reader:
    def __init__(self, data: bytes) -> None:
        require(data.startswith(FIRST_LINE), "first line")
        require(data[-4:] == struct.pack("<I", zlib.crc32(data[:-4])), "checksum")
        self.data, self.place = data[:-4], len(FIRST_LINE)

    def take(self, size: int) -> bytes:
        self.place += size
        require(self.place <= len(self.data), "length")
        return self.data[self.place - size:self.place]

    def number(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def double(self) -> float:
        return float(struct.unpack("<d", self.take(8))[0])

    def real(self) -> Fraction:
        value = self.double()
        require(math.isfinite(value), "finite")
        return Fraction(value)

    def pair(self) -> tuple[int, int]:
        return self.number(), self.number()

    def many(self, read: Callable[[], Item]) -> list[Item]:
        return [read() for _ in range(self.number())]

    def numbers(self) -> list[int]:
        return self.many(self.number)

    def steps(self) -> range:
        first, last = self.pair()
        return range(first, last + 1)

    def links(self) -> Links:
        return dict(self.many(self.pair))

    def vector(self) -> Vector:
        weights: Vector = defaultdict(Fraction)
        for index in self.numbers():
            weight = self.real()
            require(weight > 0, "positive")
            weights[index] += weight
        return weights


def check_controller(model: Model, file: Reader) -> Fraction | float:
    supports = file.many(file.numbers)
    nodes = file.many(lambda: (file.number(), dict(zip(supports[file.number()], file.many(file.real), strict=True)),
                               file.links(), file.number() if model.horizon else 0))
    for action, values, successors, steps in nodes:
        require(all(nodes[node][3] == model.after(steps) for node in successors.values()), "steps")
        for state, value in values.items():
            if model.is_end(steps):
                require(value <= model.at_end(state), "L1")
                continue
            posteriors = model.posteriors({state: Fraction(1)}, action).items()
            future = total(dot(c, nodes[successors[observation]][1].__getitem__) for observation, c in posteriors)
            require(value <= model.rewards[action][state] + model.discount * future, "L1")
    starts = file.numbers()
    if not starts:
        return -math.inf
    require(all(nodes[node][3] == model.horizon for node in starts), "steps")
    return total(dot(c, nodes[node][1].__getitem__) for c, node in zip(model.starts, starts, strict=True))


class Table:
    def __init__(self, model: Model, file: Reader) -> None:
        self.model = model
        self.actions, self.states = range(len(model.rewards)), range(len(model.rewards[0]))
        self.rows = [{state: Fraction(1)} for state in self.states] + file.many(file.vector)
        self.values, self.floors = file.many(file.real), file.many(file.real)
        mixtures = file.many(file.vector)
        self.sets = [[mixtures[number] for number in numbers] for numbers in file.many(file.numbers)]
        backups = list(zip(file.many(file.pair), file.many(file.links), strict=True))
        self.interpolations = file.many(file.pair)
        self.one_step = file.many(file.links)
        self.starts = file.many(file.pair)

        every = range(model.horizon + 1)
        point_steps = file.many(file.steps) if model.horizon else [every] * (len(self.rows) - len(self.states))
        backup_steps = file.many(file.steps) if model.horizon else [every] * len(backups)
        self.steps = [every] * len(self.states) + point_steps
        layers = [(row, steps) for row, own in enumerate(self.steps) for steps in own]
        self.places = {layer: place * len(self.actions) for place, layer in enumerate(layers)}
        self.backups: dict[tuple[int, int, int], list[Links]] = defaultdict(list)
        for ((row, action), links), own in zip(backups, backup_steps, strict=True):
            for steps in own:
                self.backups[row, steps, action].append(links)

    def q(self, row: int, steps: int, action: int) -> Fraction:
        return self.values[self.places[row, steps] + action]

    def floor(self, state: int, steps: int, action: int) -> Fraction:
        return self.floors[self.places[state, steps] + action]

    def offered(self, links: Iterable[tuple[int, int]], key: int) -> list[Vector]:
        return [mixture for found, number in links if found == key for mixture in self.sets[number]]

    def bound(self, c: Vector, mixtures: list[Vector], steps: int, action: int) -> Fraction:
        """B(c, steps, action). It is convex and piecewise linear in the scale, so the least is at 0 or at a kink."""
        least = dot(c, lambda state: self.q(state, steps, action))
        for mixture in mixtures:
            if any(steps not in self.steps[row] for row in mixture):
                continue
            mixed: Vector = defaultdict(Fraction)
            for row, weight in mixture.items():
                for state, mass in self.rows[row].items():
                    mixed[state] += weight * mass
            for scale in {c.get(state, 0) / mass for state, mass in mixed.items()}:
                rests = {state: c.get(state, 0) - scale * mixed.get(state, 0) for state in {*c, *mixed}}
                if self.floors or min(rests.values()) >= 0:
                    charge = total(rest * (self.q if rest >= 0 else self.floor)(state, steps, action)
                                   for state, rest in rests.items())
                    least = min(least, scale * dot(mixture, lambda row: self.q(row, steps, action)) + charge)
        return least

    def best(self, c: Vector, mixtures: list[Vector], steps: int) -> Fraction:
        return max(self.bound(c, mixtures, steps, action) for action in self.actions)

    def futures(self, row: int, steps: int, action: int) -> Iterable[Fraction]:
        """What follows the reward, by each of the rules U2 to U4 that applies."""
        point, is_state, after = self.rows[row], row in self.states, self.model.after(steps)
        for links in self.backups[row, steps, action] + [{}] * is_state:
            yield total(self.best(c, self.offered(links.items(), observation), after)
                        for observation, c in self.model.posteriors(point, action).items())
        if is_state:
            yield dot(self.model.transitions[action][row],
                      lambda state: max(self.q(state, after, then) for then in self.actions))
        if self.one_step:
            sums: dict[int, Vector] = defaultdict(lambda: defaultdict(Fraction))
            for state, mass in point.items():
                given = self.one_step[action * len(self.states) + state].items()
                for observation, c in self.model.posteriors(self.rows[state], action).items():
                    for then in self.actions:
                        sums[observation][then] += mass * self.bound(c, self.offered(given, observation), after, then)
            yield total(max(by_action.values()) for by_action in sums.values())

    def floor_backed_up(self, state: int, steps: int, action: int) -> Fraction:
        model = self.model
        if model.is_end(steps):
            return model.at_end(state)
        worst = dot(model.transitions[action][state],
                    lambda following: min(self.floor(following, model.after(steps), then) for then in self.actions))
        return model.rewards[action][state] + model.discount * worst

    def check_entry(self, row: int, steps: int, action: int) -> None:
        model, point, value = self.model, self.rows[row], self.q(row, steps, action)
        if self.floors:
            require(value >= dot(point, lambda state: self.floor(state, steps, action)), "U6")
        if row not in self.states:
            earlier = self.offered(self.interpolations, row)
            require(all(used < row for mixture in earlier for used in mixture), "U1 uses a later row")
            if value >= self.bound(point, earlier, steps, action):
                return
        elif self.floors:
            require(self.floor(row, steps, action) <= self.floor_backed_up(row, steps, action), "U5")
        if model.is_end(steps):
            require(row in self.states and value >= model.at_end(row), "U0")
            return
        reward = model.reward(point, action)
        require(any(value >= reward + model.discount * future for future in self.futures(row, steps, action)),
                "U1 to U4")

    def check(self) -> Fraction | float:
        if not self.values:
            return math.inf
        for row, steps in self.places:
            for action in self.actions:
                self.check_entry(row, steps, action)
        return total(self.best(c, self.offered(self.starts, start), self.model.horizon)
                     for start, c in enumerate(self.model.starts))


def check(model: Model, data: bytes) -> tuple[float, float]:
    """The interval that the certificate proves, in the model file's terms. Raises Refused."""
    try:
        file = Reader(data)
        require((file.number(), file.real()) == (model.horizon > 0, model.discount), "objective")
        if model.horizon:
            require((file.number(), file.many(file.real)) == (model.horizon, model.terminal), "horizon")
        require(file.number() == model.has_costs, "costs")
        sizes = (len(model.rewards[0]), len(model.rewards), model.observation_count)
        require((file.number(), file.number(), file.number()) == sizes, "sizes")
        lower, upper = file.double(), file.double()
        require(lower <= check_controller(model, file), "L2")
        require(upper >= Table(model, file).check(), "U7")
        require(file.place == len(file.data), "length")
    except (LookupError, ValueError) as error:
        raise Refused("it refers to something that does not exist") from error
    return (-upper, -lower) if model.has_costs else (lower, upper)
