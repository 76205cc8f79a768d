import pickle
import threading

import numpy
import pytest
from matplotlib.figure import Figure

from boundscope import Error, Model
from test_goals import WALK
from truth import by_tree, tiger_arrays


def test_a_horizon_is_swept(tiger):
    seen = []
    sweep = tiger.sweep("horizon", (1, 4), precision=1e-9, on_point=seen.append)
    assert [point.at for point in sweep.points] == [1, 2, 3, 4] and sorted(seen) == sweep.points
    for point in sweep.points:
        value = by_tree(tiger_arrays(), numpy.array([0.5, 0.5]), point.at, numpy.zeros(2))
        assert (point.lower, point.upper) == pytest.approx((value, value)) and point.stop == "converged"
    assert "listen" in repr(pickle.loads(pickle.dumps(sweep))) and "listen" in sweep._repr_html_()
    assert list(sweep.plot(Figure().subplots()).lines[1].get_ydata()) == [point.upper for point in sweep.points]


def test_a_constant_is_swept_also_after_pickling():
    walk = Model.parse(WALK, constants={"N": 3, "p": 0.5}, property='Rmin=? [F "goal"]')
    points = pickle.loads(pickle.dumps(walk)).sweep("p", (0.25, 0.75), steps=2, precision=1e-8).points
    assert [point.upper for point in points] == pytest.approx([12, 6, 4])


def test_a_bundled_models_parameter_is_a_blend_too(tiger):
    blended = Model.from_arrays(**tiger_arrays(0.6)).sweep(Model.from_arrays(**tiger_arrays(0.9)), steps=3)
    varied = tiger.sweep("accuracy", (0.6, 0.9), steps=3)
    assert [point.lower for point in blended.points] == pytest.approx([point.lower for point in varied.points], 2e-3)
    with pytest.raises(Error, match="no number 'accuracy'"):
        tiger.asking(start=[0.9, 0.1]).sweep("accuracy", (0.6, 0.9))
    with pytest.raises(Error, match="objective"):
        tiger.sweep(tiger.asking(discount=0.5))


def test_a_stopped_sweep_resumes(tmp_path):
    stop, later = threading.Event(), []
    settings = {"steps": 3, "results": tmp_path / "sweep.csv", "timeout": 0.3, "precision": 1e-12}
    hallway = Model.open("hallway")
    first = hallway.sweep("discount", (0.9, 0.96), on_point=lambda point: stop.set(), stop=stop, **settings)
    whole = hallway.sweep("discount", (0.9, 0.96), on_point=later.append, **settings)
    assert first.points and later and len(whole.points) == 4
    assert sorted(point[:4] for point in first.points + later) == [point[:4] for point in whole.points]
