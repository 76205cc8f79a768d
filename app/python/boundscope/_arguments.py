"""From what a caller may give to what the library takes, with errors that name the argument."""
import array
import difflib
import numbers
import operator
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

from . import _arrays
from ._core import Error, Options

Path: TypeAlias = str | os.PathLike[str]
#: A state, an action or an observation, by its number or its name.
Item: TypeAlias = SupportsIndex | str
#: A state or a label, several of them, or True or False for each state.
States: TypeAlias = Item | Iterable[Item]
#: One probability for each state, a dictionary of those that are not 0, or one state's name.
Belief: TypeAlias = _arrays.ArrayLike


class ModelWarning(UserWarning):
    """Something that was read in a way that may not be meant, or that a file could not keep."""


def warn(messages: Iterable[str]) -> None:
    """At the line of the first caller outside the package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)


def count(value: SupportsIndex, name: str, least: int = 0, most: int = 2 ** 63 - 1) -> int:
    if not isinstance(value, SupportsIndex) or isinstance(value, bool):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not least <= operator.index(value) <= most:
        raise Error(f"{name} must be from {least} to {most}, not {value}")
    return operator.index(value)


def optional_count(value: SupportsIndex | None, name: str, least: int = 0) -> int | None:
    return None if value is None else count(value, name, least)


def threads(value: int | None) -> int:
    return count(value or 0, "threads", most=65536)


def number(value: SupportsFloat, name: str) -> float:
    if not isinstance(value, SupportsFloat) or isinstance(value, numbers.Complex) and value.imag:
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def optional_number(value: SupportsFloat | None, name: str) -> float | None:
    return None if value is None else number(value, name)


def key(value: str, name: str) -> str:
    if not isinstance(value, str) or not value:
        raise TypeError(f"{name} must be a name or a member of its enum, not {value!r}")
    return value.lower()


def start_key(init: str | None) -> str:
    return "" if init is None else key(init, "init")


def _is_truth(value: object) -> bool:
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"


class Items:
    """A model's states, actions or observations. Their names are fetched only when one is needed."""

    def __init__(self, noun: str, size: int, fetch_names: Callable[[], Iterable[str]]) -> None:
        self._noun = noun
        self._size = size
        self._fetch_names = fetch_names

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self._fetch_names())

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    def one(self, item: Item) -> int:
        if not isinstance(item, str):
            return count(item, f"the {self._noun}", most=self._size - 1)
        if item in self._numbers:
            return self._numbers[item]
        # Comparing with very many would make the error slow to come.
        near = difflib.get_close_matches(item, self.names[:10_000], 1)
        raise Error(f"there is no {self._noun} {item!r}." + (f" Did you mean {near[0]!r}?" if near else ""))

    def several(self, items: States, labels: Mapping[str, list[int]]) -> list[int]:
        is_one = isinstance(items, str) or not isinstance(items, Iterable)
        given: list[Any] = [items] if is_one else list(items)  # type: ignore[arg-type]
        if len(given) == self._size and all(map(_is_truth, given)):
            return [i for i, is_in in enumerate(given) if is_in]
        return [i for item in given for i in (labels[item] if item in labels else [self.one(item)])]

    def values(self, given: _arrays.ArrayLike, name: str) -> Any:
        """A buffer with a double for each item, from those or from a dictionary of the ones that are not 0."""
        if not isinstance(given, Mapping):
            return _arrays.vector(given, name, self._size)
        dense = array.array("d", bytes(8 * self._size))
        for item, value in given.items():
            dense[self.one(item)] += number(value, f"{name}[{item!r}]")
        return dense

    def belief(self, given: Belief, name: str = "the belief") -> Any:
        return self.values({given: 1} if isinstance(given, str) else given, name)


def run_options(bound: str, solver: str, precision: float | None, absolute: bool, timeout: float | None,
                memory: int | None, max_iterations: int | None, thread_count: int | None, seed: int) -> Options:
    return Options(bound, solver, optional_number(precision, "precision"), bool(absolute),
                   optional_number(timeout, "timeout"), optional_count(memory, "memory", 1),
                   optional_count(max_iterations, "max_iterations"), threads(thread_count), count(seed, "seed"))
