"""Tiny random models with extreme numbers, as files and as the exact fractions that those files stand for."""
import random
import struct
import zlib
from dataclasses import dataclass, field, replace
from fractions import Fraction

from checker import Model, Vector, dot, total

DISCOUNTS = [0.0, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-9]


@dataclass
class TinyModel:
    text: str
    exact: Model
    is_observed: bool
    flags: list[str] = field(default_factory=list)


def resealed(certificate: bytes) -> bytes:
    return certificate[:-4] + struct.pack("<I", zlib.crc32(certificate[:-4]))


def normalised(row: list[float]) -> Vector:
    whole = sum(map(Fraction, row))
    return {index: Fraction(chance) / whole for index, chance in enumerate(row) if chance > 0}


def distribution(draw: random.Random, size: int) -> list[float]:
    weights = [draw.choice([0, 0, 1e-13, 1, 2, 7]) for _ in range(size)]
    weights[draw.randrange(size)] = draw.randint(1, 9)
    return [weight / sum(weights) for weight in weights]


def certain(size: int, place: int) -> list[float]:
    return [float(index == place) for index in range(size)]


def tiny_model(seed: int) -> TinyModel:
    draw = random.Random(seed)
    states, actions, is_observed = draw.randint(2, 4), draw.randint(2, 3), seed % 3 == 0
    observations = states if is_observed else draw.randint(1, 2)
    moves = [[certain(states, state) if draw.random() < 0.3 else distribution(draw, states) for state in range(states)]
             for _ in range(actions)]
    sights = [[certain(states, state) if is_observed else distribution(draw, observations) for state in range(states)]
              for _ in range(actions)]
    unit = draw.choice([1, 1, 1e-12, 1e9])
    rewards = [[unit * draw.randint(-99, 99) / 10 for _ in range(states)] for _ in range(actions)]
    if draw.random() < 0.4:
        rewards[-1][draw.randrange(states)] = -1e12 * unit
    start = certain(states, 0) if is_observed else distribution(draw, states)
    discount, has_costs = draw.choice(DISCOUNTS), draw.random() < 0.3

    def line(row: list[float]) -> str:
        return " ".join(map(repr, row))

    lines = [f"discount: {discount!r}", f"values: {'cost' if has_costs else 'reward'}", f"states: {states}",
             f"actions: {actions}", f"observations: {observations}", f"start: {line(start)}"]
    for action in range(actions):
        lines += [f"T: {action}", *map(line, moves[action]), f"O: {action}", *map(line, sights[action])]
        lines += [f"R: {action} : {state} : * : * {-reward if has_costs else reward!r}"
                  for state, reward in enumerate(rewards[action])]
    exact = Model(Fraction(discount), has_costs, observations, [list(map(normalised, rows)) for rows in moves],
                  [list(map(normalised, rows)) for rows in sights], [list(map(Fraction, row)) for row in rewards],
                  [normalised(start)])
    return TinyModel("\n".join(lines) + "\n", exact, is_observed)


def tiny_horizon(seed: int) -> TinyModel:
    draw, model = random.Random(-seed), tiny_model(seed)
    horizon, discount = draw.randint(1, 4), draw.choice([0.0, 0.5, 1.0, 1.0, 1.0])
    flags = ["--horizon", str(horizon), "--discount", repr(discount)]
    terminal: list[Fraction] = []
    if draw.random() < 0.7:
        values = [draw.choice([-1e12, -7.3, 0.1, 1e-12, 5, 1e9]) for _ in model.exact.rewards[0]]
        flags.append("--terminal-values=" + ",".join(map(repr, values)))
        terminal = [Fraction(-value if model.exact.has_costs else value) for value in values]
    exact = replace(model.exact, discount=Fraction(discount), horizon=horizon, terminal=terminal)
    return replace(model, exact=exact, flags=flags)


def brute_force(model: Model, point: Vector, steps: int) -> Fraction:
    """The optimum, from the whole tree of beliefs."""
    if steps == 0:
        return dot(point, model.at_end)
    return max(model.reward(point, action) + model.discount * total(
        brute_force(model, posterior, steps - 1) for posterior in model.posteriors(point, action).values())
        for action in range(len(model.rewards)))


def policy_values(model: Model, policy: list[int]) -> list[Fraction]:
    """Solves V = R + discount x T V by elimination."""
    size = len(policy)
    rows = [[Fraction(state == other) - model.discount * model.transitions[action][state].get(other, 0)
             for other in range(size)] + [model.rewards[action][state]] for state, action in enumerate(policy)]
    for pivot in range(size):
        rows[pivot] = [entry / rows[pivot][pivot] for entry in rows[pivot]]
        for other in set(range(size)) - {pivot}:
            rows[other] = [entry - rows[other][pivot] * known for entry, known in zip(rows[other], rows[pivot])]
    return [row[-1] for row in rows]


def qmdp_value(model: Model) -> Fraction:
    """By policy iteration. Where the state is observed from the start, it is the optimum."""
    actions, policy = range(len(model.rewards)), [0] * len(model.rewards[0])
    while True:
        values = policy_values(model, policy)
        q = [[model.rewards[action][state] + model.discount * dot(model.transitions[action][state], values.__getitem__)
              for action in actions] for state in range(len(policy))]
        if [max(row) for row in q] == values:
            return max(dot(model.starts[0], lambda state: q[state][action]) for action in actions)
        policy = [row.index(max(row)) for row in q]
