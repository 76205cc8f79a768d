import gzip
import math
import sys

import pytest
from matplotlib.figure import Figure

import boundscope
from boundscope import Error, Interval, Model
from truth import tiger_arrays


def test_what_is_shown_is_rounded_outward(tiger, solved):
    assert str(Interval(1.99999999, 2.00000001)) == "1.999999 to 2.000001"
    assert str(Interval(-2.00000001, -1.99999999)) == "-2.000001 to -1.999999"
    assert [str(Interval(*ends)) for ends in ((-math.inf, 0.5), (1e-300, math.inf), (math.inf, math.inf))] == [
        "at most 0.5", "at least 1e-300", "inf"]
    assert all("19.37136 to 19.3713" in text for text in (str(solved), repr(solved), solved._repr_html_()))
    assert repr(tiger) == "<Model tiger: 2 states, 3 actions, 2 observations, discount 0.95>"


def test_names_stay_text_in_a_notebook():
    model = Model.from_arrays(**tiger_arrays(), action_names=["<b>", "x", "y"])
    for shown in (model, model.solve().policy.controller(1)):
        assert "&lt;b&gt;" in shown._repr_html_() and "<b>" not in shown._repr_html_()


def test_a_plot_has_the_curve(tiger, solved, tmp_path):
    figure = Figure()
    axes = tiger.bound("tib").plot(solved.plot(figure.subplots()), label="$^$")
    assert [line.get_ydata()[-1] for line in axes.lines] == [solved.lower, solved.upper, tiger.bound("tib").upper]
    assert len(axes.get_legend().get_texts()) == 2
    figure.savefig(tmp_path / "curve.png")


def test_a_plot_names_what_it_misses(solved, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="needs Matplotlib"):
        solved.plot()


def test_the_window_gets_the_model_and_its_objective(tmp_path, monkeypatch):
    stand_in = tmp_path / "boundscope"
    stand_in.write_text(f'#!/bin/sh\n/bin/cp "$1" "{tmp_path}/shown"\n')
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    model = Model.from_arrays(**tiger_arrays(), action_names=["hark", "left", "right"])
    boundscope.show(model.asking(discount=0.123), wait=True)
    shown = gzip.decompress((tmp_path / "shown").read_bytes())
    assert b"actions: hark left right" in shown and b"0.123" in shown

    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(Error, match="no display"):
        boundscope.show(model)
    monkeypatch.setattr("shutil.which", lambda *arguments, **settings: None)
    with pytest.raises(Error, match="not installed"):
        boundscope.show(model)
