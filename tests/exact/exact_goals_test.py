"""Holds the command line, which is the first argument, against the exact checker under goals."""
import json
import random
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import checker
import goal_checker
from tiny_models import certain, normalised, resealed

CLI = sys.argv.pop(1)
PROPERTIES = ['Pmax=? [ !"bad" U "goal" ]', 'Pmin=? [ !"bad" U "goal" ]', 'Rmin=? [ F "goal" ]', 'Rmax=? [ F "goal" ]']


def tiny_goal(seed):
    """A DRN text, and what it stands for. State 0 is the start, 1 the goal, and 2 is bad."""
    draw = random.Random(seed)
    kind, states, actions = seed % 4, draw.randint(5, 6), 2 + seed % 2
    is_probability = kind < 2
    sights = [0, 1, 1] + [draw.choice([1, 1, 2]) for _ in range(states - 4)] + [2]

    def row():
        chances = [0.0] * states
        for place, chance in zip(draw.sample(range(1, states), 3), draw.choice([(.1, .9), (.5, .25, .25), (.3, .7)])):
            chances[place] = chance
        return chances

    moves = []
    for _ in range(actions):
        habit, restart = draw.randrange(2 if kind == 3 else 0, 4), row()
        moves.append([row() if state == 0 or habit > 1 else restart if habit else certain(states, state)
                      for state in range(states)])
    rewards = [[draw.choice([0, 0, 1, 2.5]) for _ in range(states)] for _ in range(actions)]
    lines = ["@type: POMDP", "@parameters", "", "@reward_models", "r", "@nr_states", str(states), "@model"]
    for state in range(states):
        lines.append(f"state {state} {{{sights[state]}}} [0] " + {0: "init", 1: "goal", 2: "bad"}.get(state, ""))
        for action in range(actions):
            lines.append(f"\taction a{action} [{rewards[action][state]}]")
            lines += [f"\t\t{then} : {chance}" for then, chance in enumerate(moves[action][state]) if chance]

    ends = [0, 1, 2 * is_probability] + [0] * (states - 3)
    sign = 0 if is_probability else -1 if kind == 2 else 1
    model = checker.Model(
        Fraction(1), kind in (1, 2), 4 + is_probability,
        [[normalised(certain(states, state) if ends[state] else own) for state, own in enumerate(rows)]
         for rows in moves],
        [[{2 + ends[state] if ends[state] else sights[state]: Fraction(1)} for state in range(states)]] * actions,
        [[Fraction(sign * reward * (not end)) for reward, end in zip(own, ends)] for own in rewards],
        [{0: Fraction(1)}])
    return "\n".join(lines) + "\n", goal_checker.Goal(model, kind, ends)


class GoalsTest(unittest.TestCase):
    def setUp(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path, self.certificate = folder / "tiny.drn", folder / "tiny.certificate"

    def open(self, seed):
        text, self.goal = tiny_goal(seed)
        self.path.write_text(text)
        self.flags = ["--property", PROPERTIES[self.goal.kind]]

    def proven(self, command, *flags):
        """The interval, which the exact checker has accepted; or None for an infinite value."""
        self.certificate.unlink(missing_ok=True)
        done = subprocess.run([CLI, command, self.path, "--json", "--threads", "1", "--certificate", self.certificate,
                               *self.flags, *map(str, flags)], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        result = json.loads(done.stdout)
        if not self.certificate.exists():
            self.assertEqual(result["results"][0]["value"] if command == "bounds" else result["lower"], "inf")
            return None
        ends = goal_checker.check(self.goal, self.certificate.read_bytes())
        if command == "bounds":
            self.assertEqual(ends[not self.goal.model.has_costs], float(result["results"][0]["value"]))
        else:
            self.assertEqual(ends, (float(result["lower"]), float(result["upper"])))
        return ends

    def test_bounds_and_solvers_are_proven(self):
        finite = 0
        for seed in range(48):
            self.open(seed)
            with self.subTest(seed=seed):
                self.proven("bounds", "--bound", ["qmdp", "fib", "tib", "ctib", "etib", "otib"][seed // 4 % 6])
                self.proven("solve", "--solver", "sarsop", "--max-iterations", 6)
                ends = self.proven("solve", "--max-iterations", 4)
                finite += ends is not None
                if self.goal.kind == goal_checker.MOST_REWARD:
                    self.assertEqual(ends is None, self.goal.may_miss())
        self.assertGreater(finite, 30)

    def test_verify_accepts_no_change_that_exact_arithmetic_refuses(self):
        refusals = 0
        for seed in range(8):
            self.open(seed)
            if not self.proven("solve", "--max-iterations", 3):
                continue
            valid = self.certificate.read_bytes()
            for place in range(len(checker.FIRST_LINE), len(valid) - 4, len(valid) // 60 | 1):
                changed = resealed(valid[:place] + bytes([valid[place] ^ 1 << place % 7]) + valid[place + 1:])
                self.certificate.write_bytes(changed)
                code = subprocess.run([CLI, "verify", self.path, self.certificate, *self.flags],
                                      capture_output=True).returncode
                self.assertIn(code, (0, 3))
                refusals += code == 3
                if code == 0:
                    goal_checker.check(self.goal, changed)
        self.assertGreater(refusals, 100)


if __name__ == "__main__":
    unittest.main()
