"""The choices that there are. Each is also its string, which can be given in its place."""
from enum import StrEnum


class Bound(StrEnum):
    """The informed bounds, roughly from loosest to tightest."""

    QMDP = "qmdp"
    FIB = "fib"
    TIB = "tib"
    CTIB = "ctib"
    ETIB = "etib"
    OTIB = "otib"


class Solver(StrEnum):
    """The solvers, which give a policy and both ends of an interval."""

    SARSOP = "sarsop"
    REFINE = "refine"


class Stop(StrEnum):
    """Why a computation ended. Each of these leaves a sound result."""

    CONVERGED = "converged"
    TIME_LIMIT = "time-limit"
    ITERATION_LIMIT = "iteration-limit"
    MEMORY_LIMIT = "memory-limit"
    CANCELLED = "cancelled"
    PRECISION_LIMIT = "precision-limit"


class Question(StrEnum):
    """What is asked about reaching a goal."""

    MOST_PROBABILITY = "most-probability"
    LEAST_PROBABILITY = "least-probability"
    LEAST_COST = "least-cost"
    MOST_REWARD = "most-reward"
    TOTAL = "total"
