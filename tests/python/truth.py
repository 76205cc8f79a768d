"""Models as arrays, and their values by NumPy alone."""
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests/fixtures"
TIGER_OPTIMUM = 19.3713684


def tiger_arrays(accuracy=0.85):
    either = [[0.5, 0.5], [0.5, 0.5]]
    return {"transitions": [[[1, 0], [0, 1]], either, either],
            "observations": [[[accuracy, 1 - accuracy], [1 - accuracy, accuracy]], either, either],
            "rewards": [[-1, -100, 10], [-1, 10, -100]], "discount": 0.95}


def random_arrays(seed, states=4, actions=3, observations=2):
    random = numpy.random.default_rng(seed)

    def rows(*shape):
        weights = random.random(shape) * (random.random(shape) < 0.6)
        weights[..., -1] += weights.sum(axis=-1) == 0
        return weights / weights.sum(axis=-1, keepdims=True)

    return {"transitions": rows(actions, states, states), "observations": rows(actions, states, observations),
            "rewards": random.normal(size=(states, actions)) * 10.0 ** random.integers(-3, 6), "discount": 0.8,
            "start": rows(states)}


def joint(arrays):
    """[action][observation][state][next state]"""
    return numpy.einsum("ast,ato->aost", arrays["transitions"], arrays["observations"])


def fib(arrays):
    values = numpy.zeros_like(arrays["rewards"])
    for _ in range(300):
        values = arrays["rewards"] + arrays["discount"] * (joint(arrays) @ values).max(axis=3).sum(axis=1).T
    return (arrays["start"] @ values).max()


def by_tree(arrays, mass, steps, terminal):
    """The optimum over every history. `mass` is a belief times its chance."""
    if steps == 0:
        return mass @ terminal
    return max(mass @ numpy.asarray(arrays["rewards"])[:, action]
               + arrays["discount"] * sum(by_tree(arrays, mass @ step, steps - 1, terminal) for step in outcomes)
               for action, outcomes in enumerate(joint(arrays)))


def controller_value(arrays, controller, start):
    nodes, steps, states = controller.nodes, joint(arrays), len(start)
    chain = numpy.zeros((len(nodes), states, len(nodes), states))
    for number, node in enumerate(nodes):
        for seen, step in enumerate(steps[node.action]):
            chain[number, :, node.links.get(seen, number), :] += step
    rewards = numpy.concatenate([numpy.asarray(arrays["rewards"])[:, node.action] for node in nodes])
    size = len(rewards)
    values = numpy.linalg.solve(numpy.eye(size) - arrays["discount"] * chain.reshape(size, size), rewards)
    return start @ values.reshape(len(nodes), states)[controller.start_nodes[0]]


def script(text, **settings):
    """Runs in an interpreter of its own, and must end well."""
    done = subprocess.run([sys.executable, "-B", "-c", "import boundscope\n" + textwrap.dedent(text)], text=True,
                          timeout=120, **({"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings))
    assert done.returncode == 0, done.stderr
    return done
