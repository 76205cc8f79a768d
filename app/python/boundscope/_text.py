"""How numbers and tables are shown, in a terminal and in a notebook."""
import decimal
import html
import math
from collections.abc import Sequence


def _rounded(value: float, digits: int, rounding: str) -> str:
    if not math.isfinite(value):
        return str(value)
    return f"{float(decimal.Context(digits, rounding).create_decimal(value)):.{digits}g}"


def lower_text(value: float, digits: int = 7) -> str:
    """Rounded down, so that what is shown is a bound too."""
    return _rounded(value, digits, decimal.ROUND_FLOOR)


def upper_text(value: float, digits: int = 7) -> str:
    """Rounded up, so that what is shown is a bound too."""
    return _rounded(value, digits, decimal.ROUND_CEILING)


def interval_text(lower: float, upper: float) -> str:
    if lower == upper and math.isinf(lower):
        return str(lower)
    if lower == -math.inf:
        return "unknown" if upper == math.inf else f"at most {upper_text(upper)}"
    return f"at least {lower_text(lower)}" if upper == math.inf else f"{lower_text(lower)} to {upper_text(upper)}"


def duration_text(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def plain_table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(rows: Sequence[Sequence[str]], has_header: bool = False) -> str:
    """The titles are in the first row if there is a header, and otherwise in the first column."""
    def cell(text: str, is_title: bool) -> str:
        tag = "th" if is_title else "td"
        return f'<{tag} style="text-align: left">{html.escape(text)}</{tag}>'

    lines = ("".join(cell(text, (i if has_header else j) == 0) for j, text in enumerate(row))
             for i, row in enumerate(rows))
    # These classes keep notebooks from reading a name with dollar signs as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'
