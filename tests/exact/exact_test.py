"""Holds the command line, which is the first argument, against exact arithmetic on tiny models."""
import json
import math
import re
import struct
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import checker
from tiny_models import brute_force, qmdp_value, resealed, tiny_horizon, tiny_model

CLI = sys.argv.pop(1)


def choices(command, flag):
    """From the help, so that a new bound or solver is covered at once."""
    text = subprocess.run([CLI, command, "--help"], capture_output=True, text=True, check=True).stdout
    return [key for key in re.search(flag + r"[^{\n]*\{(.*?)\}", text)[1].split(",") if key != "all"]


BOUNDS, SOLVERS = choices("bounds", "--bound"), choices("solve", "--solver")


class ExactTest(unittest.TestCase):
    def setUp(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path, self.certificate = folder / "tiny.pomdp", folder / "tiny.certificate"

    def open(self, seed, make=tiny_model):
        self.model = make(seed)
        self.path.write_text(self.model.text)
        self.sign = -1 if self.model.exact.has_costs else 1

    def proven(self, command, *flags):
        """The result, and its interval as rewards, which the exact checker has accepted."""
        done = subprocess.run([CLI, command, self.path, "--json", "--threads", "1", "--certificate", self.certificate,
                               *self.model.flags, *map(str, flags)], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        result = json.loads(done.stdout)
        ends = checker.check(self.model.exact, self.certificate.read_bytes())
        if command == "bounds":
            (result,) = result["results"]
            self.assertEqual(ends[self.sign > 0], result["value"])
        else:
            self.assertEqual(ends, (result["lower"], result["upper"]))
        return (result, *sorted(self.sign * end for end in ends))

    def test_bounds_are_proven_and_converge(self):
        for seed in range(36):
            self.open(seed)
            loosest = qmdp_value(self.model.exact)
            for bound in BOUNDS:
                with self.subTest(seed=seed, bound=bound):
                    result, _, upper = self.proven("bounds", "--bound", bound)
                    self.assertEqual(result["stop"], "converged")
                    self.assertLessEqual(Fraction(upper) - loosest, Fraction(1e-4) * abs(Fraction(upper)))
                    if bound == "qmdp" or self.model.is_observed:
                        self.assertGreaterEqual(upper, loosest)
                    self.proven("bounds", "--bound", bound, "--max-iterations", seed % 5)

    def test_solvers_are_proven_and_close_on_an_observed_model(self):
        for seed in range(100, 136):
            self.open(seed)
            for solver in SOLVERS:
                with self.subTest(seed=seed, solver=solver):
                    start = ["--init", BOUNDS[seed % len(BOUNDS)], "--init-points", ["corners", "all"][seed // 6 % 2]]
                    steps = 3000 if self.model.is_observed else 3
                    result, lower, upper = self.proven("solve", "--solver", solver, *start, "--max-iterations", steps)
                    if self.model.is_observed:
                        self.assertEqual(result["stop"], "converged")
                        self.assertTrue(lower <= qmdp_value(self.model.exact) <= upper)
                    if result["stop"] == "converged":
                        self.assertLessEqual(Fraction(upper) - Fraction(lower), Fraction(1e-3) * abs(Fraction(lower)))

    def test_horizons_are_proven_and_close_on_brute_force(self):
        for seed in range(200, 250):
            self.open(seed, tiny_horizon)
            optimum = brute_force(self.model.exact, self.model.exact.starts[0], self.model.exact.horizon)
            for bound in BOUNDS:
                with self.subTest(seed=seed, bound=bound):
                    result, _, upper = self.proven("bounds", "--bound", bound)
                    self.assertEqual(result["stop"], "converged")
                    self.assertGreaterEqual(upper, optimum)
                    self.proven("bounds", "--bound", bound, "--max-iterations", seed % 3)
            for solver in SOLVERS:
                with self.subTest(seed=seed, solver=solver):
                    start = ["--init", BOUNDS[seed % len(BOUNDS)], "--init-points", ["corners", "all"][seed // 6 % 2]]
                    self.proven("solve", "--solver", solver, *start, "--max-iterations", 1)
                    result, lower, upper = self.proven("solve", "--solver", solver, *start, "--precision", 1e-7,
                                                       "--max-iterations", 3000)
                    self.assertTrue(lower <= optimum <= upper)
                    self.assertEqual(result["stop"], "converged")

    def test_verify_accepts_no_change_that_exact_arithmetic_refuses(self):
        for seed, make in ((4, tiny_model), (5, tiny_horizon)):
            self.open(seed, make)
            self.change_each_byte()

    def change_each_byte(self):
        self.proven("solve", "--max-iterations", 2, "--precision", "1e-9")
        valid, refusals = self.certificate.read_bytes(), 0
        for place in range(len(checker.FIRST_LINE), len(valid) - 4, max(len(valid) // 250, 1)):
            changed = resealed(valid[:place] + bytes([valid[place] ^ 1 << place % 8]) + valid[place + 1:])
            self.certificate.write_bytes(changed)
            code = subprocess.run([CLI, "verify", self.path, self.certificate, *self.model.flags],
                                  capture_output=True).returncode
            self.assertIn(code, (0, 3))
            refusals += code == 3
            if code == 0:
                checker.check(self.model.exact, changed)
        self.assertGreater(refusals, 50)

    def test_the_exact_checker_refuses_a_claim_that_is_too_tight(self):
        self.open(3)
        _, lower, upper = self.proven("solve", "--precision", "1e-9")
        optimum, valid = qmdp_value(self.model.exact), self.certificate.read_bytes()
        for claim, false in ((lower, math.nextafter(float(optimum), math.inf)),
                             (upper, math.nextafter(float(optimum), -math.inf))):
            with self.assertRaises(checker.Refused):
                changed = valid.replace(struct.pack("<d", claim), struct.pack("<d", false), 1)
                checker.check(self.model.exact, resealed(changed))


if __name__ == "__main__":
    unittest.main()
