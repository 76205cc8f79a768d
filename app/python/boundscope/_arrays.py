"""Between the arrays that people have and the library's matrices. NumPy and SciPy are used only if they are there."""
import array
import itertools
from collections.abc import Mapping, Sized
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _core
from ._core import Error

#: Nested lists or tuples, a NumPy array or what converts to one, a SciPy sparse matrix, or a list of those.
ArrayLike: TypeAlias = Any
Shape: TypeAlias = tuple[int, ...]


def _is_sparse(value: object) -> bool:
    return hasattr(value, "tocsr")


def _is_array(value: object) -> bool:
    """An array of objects, such as one of sparse matrices, counts as a list."""
    return hasattr(value, "__array__") and getattr(getattr(value, "dtype", None), "kind", "") != "O"


def _shape(value: ArrayLike, name: str) -> Shape:
    if hasattr(value, "shape") and (_is_sparse(value) or _is_array(value)):
        return tuple(value.shape)
    if isinstance(value, (str, bytes, Mapping, set)) or value is None:
        raise TypeError(f"{name} must be a number or an array of numbers, not {type(value).__name__}")
    if not isinstance(value, Sized):
        return ()
    items: list[Any] = list(value)  # type: ignore[call-overload]
    if set(map(type, items)) <= {float, int}:
        return (len(items),)
    shapes = [_shape(item, f"{name}[{i}]") for i, item in enumerate(items)]
    for i, shape in enumerate(shapes):
        if shape != shapes[0]:
            hint = " Its transpose would fit." if shape == shapes[0][::-1] else ""
            raise Error(f"{name}[{i}] has the shape {shape}, but {name}[0] has {shapes[0]}.{hint}")
    return (len(items), *shapes[0])


def _as_doubles(value: ArrayLike, name: str) -> Any:
    import numpy

    if numpy.ma.is_masked(value):  # type: ignore[no-untyped-call]
        raise Error(f"{name} has masked entries. Fill them in.")
    plain = numpy.asarray(value)
    if plain.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {plain.dtype}")
    return numpy.require(plain, numpy.float64, ["C", "A"]).reshape(-1)


def _flat(value: ArrayLike, name: str) -> Any:
    """A buffer of the doubles, row by row."""
    if _is_sparse(value):
        return _as_doubles(value.toarray(), name)
    if _is_array(value):
        return _as_doubles(value, name)
    items = list(value)
    numbers = array.array("d")
    if items and _shape(items[0], name):
        for i, item in enumerate(items):
            numbers.frombytes(_flat(item, f"{name}[{i}]").tobytes())
        return numbers
    # NumPy's complex numbers would lose their imaginary part with a mere warning.
    if any("complex" in kind.__name__ for kind in set(map(type, items))):
        raise TypeError(f"{name} must hold real numbers, not complex ones")
    try:
        numbers.extend(items)
    except (TypeError, OverflowError) as problem:
        raise TypeError(f"{name} must hold real numbers: {problem}") from None
    return numbers


def vector(value: ArrayLike, name: str, size: int) -> Any:
    """A buffer of one double for each state."""
    shape = _shape(value, name)
    if shape != (size,) and not (_is_sparse(value) and shape == (1, size)):
        raise Error(f"{name} has the shape {shape}, but ({size},) was expected: one number for each state.")
    return _flat(value, name)


def _matrix(value: ArrayLike, name: str, shape: Shape) -> _core.Matrix:
    if not _is_sparse(value):
        return _core.Matrix.from_dense(shape[0], shape[1], _flat(value, name))
    import numpy

    rows = value.tocsr()
    used = rows.indptr[-1]
    offsets, indices = (numpy.require(one, numpy.int32 if one.dtype == numpy.int32 else numpy.int64, ["C", "A"])
                        for one in (rows.indptr, rows.indices[:used]))
    return _core.Matrix(shape[0], shape[1], offsets, indices, _as_doubles(rows.data[:used], name))


@dataclass(frozen=True)
class _Table:
    name: str
    axes: str
    #: For an array with another number of axes.
    advice: str

    def require(self, shape: Shape, expected: tuple[int | None, ...]) -> None:
        orders = list(itertools.permutations(range(len(shape)))) if len(shape) == len(expected) else []
        fits = [order for order in orders if all(size in (None, shape[axis]) for axis, size in zip(order, expected))]
        if not fits:
            hint = "No transpose would fit." + ("" if orders else " " + self.advice)
        elif fits[0] == orders[0]:
            return
        elif len(shape) == 2:
            hint = f"Its transpose would fit: {self.name}.T"
        else:
            hint = "A transpose would fit: " + " or ".join(f"numpy.transpose({self.name}, {one})" for one in fits)
        sizes = ", ".join("any" if size is None else str(size) for size in expected)
        raise Error(f"{self.name} has the shape {shape}, but ({sizes}) was expected: {self.axes}. {hint}")


_TRANSITIONS = _Table("transitions", "[action][state][next state]", "Give a matrix for each action.")
_OBSERVATIONS = _Table("observations", "[action][next state][observation]",
                       "Give a matrix for each action, also where they are all the same.")
_REWARDS = _Table("rewards", "[state][action]", "Give what each action earns in each state, on average.")


def _sizes(transitions: Shape, rewards: Shape) -> tuple[int | None, int | None]:
    """The numbers of actions and of states that were most likely meant."""
    readings = [(transitions[axis], transitions[axis - 1]) for axis in range(3)
                if len(transitions) == 3 and transitions[axis - 1] == transitions[axis - 2]]
    if readings and (readings[0][0] == transitions[0] or sorted(readings[0]) == sorted(rewards)):
        return readings[0]
    return (rewards[1], rewards[0]) if len(rewards) == 2 else readings[0] if readings else (None, None)


def tables(transitions: ArrayLike, observations: ArrayLike, rewards: ArrayLike) -> _core.Arrays:
    """The three tables, with their shapes checked. The library checks their numbers."""
    shapes = _shape(transitions, "transitions"), _shape(observations, "observations"), _shape(rewards, "rewards")
    actions, states = _sizes(shapes[0], shapes[2])
    _TRANSITIONS.require(shapes[0], (actions, states, states))
    _OBSERVATIONS.require(shapes[1], (actions, states, None))
    _REWARDS.require(shapes[2], (states, actions))
    return _core.Arrays([_matrix(one, f"transitions[{i}]", shapes[0][1:]) for i, one in enumerate(transitions)],
                        [_matrix(one, f"observations[{i}]", shapes[1][1:]) for i, one in enumerate(observations)],
                        _matrix(rewards, "rewards", shapes[2]))


def to_numpy(matrix: _core.Matrix) -> Any:
    import numpy

    return numpy.frombuffer(matrix.dense()).reshape(matrix.rows, matrix.columns)


def to_tables(matrices: list[_core.Matrix], sparse: bool) -> Any:
    """One array with three axes, or a list of SciPy's sparse matrices."""
    import numpy

    if not sparse:
        return numpy.stack([to_numpy(matrix) for matrix in matrices])
    from scipy.sparse import csr_matrix

    return [csr_matrix((numpy.frombuffer(one.values), numpy.frombuffer(one.indices, numpy.intp),
                        numpy.frombuffer(one.offsets, numpy.intp)), (one.rows, one.columns)) for one in matrices]
