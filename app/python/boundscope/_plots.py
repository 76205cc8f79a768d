"""Drawing with Matplotlib, which is imported only here, and only when it is needed."""
import math
from collections.abc import Iterable
from typing import Any


def axes_for(axes: Any, x_title: str, y_title: str) -> Any:
    """The given axes, or those of a new figure, with their titles."""
    if axes is None:
        try:
            from matplotlib import pyplot
        except ImportError as problem:
            raise ImportError("Plotting needs Matplotlib: pip install matplotlib, "
                              "or apt install python3-matplotlib") from problem
        axes = pyplot.subplots()[1]
    axes.set_xlabel(literal(x_title))
    axes.set_ylabel(literal(y_title))
    return axes


def literal(text: str) -> str:
    """So that a name with dollar signs is not read as a formula."""
    return text.replace("$", r"\$")


def finite(values: Iterable[float]) -> list[float]:
    """With gaps where a value cannot be drawn."""
    return [value if math.isfinite(value) else math.nan for value in values]


def band(axes: Any, places: list[float], lowers: Iterable[float], uppers: Iterable[float], label: str,
         as_steps: bool) -> None:
    """The sides that are known, in one colour, and the space between them."""
    sides = finite(lowers), finite(uppers)
    style: dict[str, Any] = {"label": literal(label), "drawstyle": "steps-post" if as_steps else "default",
                             "marker": "o", "markersize": 3, "markevery": [-1] if as_steps else None}
    for side in sides:
        if not all(map(math.isnan, side)):
            style |= {"color": axes.plot(places, side, **style)[0].get_color(), "label": None}
    if "color" in style:
        axes.fill_between(places, *sides, step="post" if as_steps else None, color=style["color"], alpha=0.15,
                          linewidth=0)
        axes.legend()
