"""What a sweep gives."""
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import _plots, _text
from .enums import Stop


class SweepPoint(NamedTuple):
    """The optimal value at one place of a sweep lies between `lower` and `upper`.

    stop: None where the model could not be made or run, and then `remark` says why.
    action, is_proven: the name of the best action at the first real choice, and whether it is proven best.
    unchanged: what the policy for the unchanged model earns here at least, or costs at most.
    """

    at: float
    lower: float
    upper: float
    stop: Stop | None
    action: str
    is_proven: bool
    unchanged: float | None
    remark: str

    def __str__(self) -> str:
        return f"at {self.at:g}: {_text.interval_text(self.lower, self.upper)}"


def sweep_point(at: float, lower: float, upper: float, stop: str, *rest: Any) -> SweepPoint:
    return SweepPoint(at, lower, upper, Stop(stop) if stop else None, *rest)


@dataclass(frozen=True, repr=False)
class Sweep:
    """The `points` of a sweep over `varied`, in order. pandas.DataFrame(sweep.points) makes a table of them."""

    varied: str
    value_noun: str
    minimises: bool
    points: list[SweepPoint]

    def plot(self, axes: Any = None) -> Any:
        """Draws the band and the unchanged policy with Matplotlib, on the given axes or new ones, and returns them.

        Only the marked points are certified. A dotted line shows where the best first action changes.
        """
        axes = _plots.axes_for(axes, self.varied, self.value_noun.capitalize())
        places = [point.at for point in self.points]
        _plots.band(axes, places, (point.lower for point in self.points), (point.upper for point in self.points),
                    "Optimum", as_steps=False)
        unchanged = [(point.at, point.unchanged) for point in self.points if point.unchanged is not None]
        if unchanged:
            axes.plot([at for at, _ in unchanged], _plots.finite(value for _, value in unchanged), "x--",
                      label="Unchanged policy")
            axes.legend()
        for before, after in zip(self.points, self.points[1:]):
            if before.action and after.action and before.action != after.action:
                axes.axvline((before.at + after.at) / 2, color="grey", linestyle=":")
        return axes

    def _rows(self) -> list[tuple[str, ...]]:
        promise_text = _text.upper_text if self.minimises else _text.lower_text
        return [(self.varied, f"Optimal {self.value_noun}", "Unchanged policy", "First action", "Stop"), *(
            (f"{point.at:g}", _text.interval_text(point.lower, point.upper),
             "" if point.unchanged is None else promise_text(point.unchanged),
             point.action + " (proven)" * point.is_proven, point.stop or point.remark) for point in self.points)]

    def __repr__(self) -> str:
        return _text.plain_table(self._rows())

    def _repr_html_(self) -> str:
        return _text.html_table(self._rows(), has_header=True)
