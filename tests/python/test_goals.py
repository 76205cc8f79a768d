import math
import pickle

import numpy
import pytest

from boundscope import Error, Goal, Model, ModelWarning, Question

# From the bank, "wade" arrives with 0.6 and drowns with 0.1, and "swim" does so with 0.3 and 0.2.
RIVER = {"transitions": [[[0.3, 0.6, 0.1], [0, 1, 0], [0, 0, 1]], [[0.5, 0.3, 0.2], [0, 1, 0], [0, 0, 1]]],
         "observations": numpy.ones((2, 3, 1)), "rewards": [[3, 2], [0, 0], [0, 0]],
         "state_names": ["bank", "across", "drowned"], "start": "bank"}

WALK = """pomdp
observables done endobservables
const int N;
const double p;
module walk
  x : [0..N] init 0;
  done : bool init false;
  [go] !done -> p : (x'=min(x+1,N)) & (done'=x+1=N) + 1-p : true;
  [rest] done -> true;
endmodule
rewards "steps" [go] true : 1; endrewards
label "goal" = done;
"""


@pytest.mark.parametrize("goal, costs, value", [
    (Goal(Question.MOST_PROBABILITY, "across", "drowned"), False, 6 / 7),
    (Goal("least-probability", [1]), False, 3 / 5),
    (Goal("least-cost", ["across", "drowned"]), True, 2 / 0.5),
    (Goal("most-reward", numpy.array([False, True, True])), False, 3 / 0.7),
    (Goal("total", [1, 2]), False, 3 / 0.7),
    (Goal("least-cost", "across"), True, math.inf),
])
def test_each_question_has_its_answer(goal, costs, value):
    model = Model.from_arrays(**RIVER, goal=goal, costs=costs)
    for same in (model, Model.from_arrays(**model.arrays()), pickle.loads(pickle.dumps(model))):
        assert same.solve(precision=1e-8).interval == pytest.approx((value, value))


def test_a_goal_is_asked_of_any_model_and_proven(tmp_path):
    river = Model.from_arrays(**RIVER, discount=0.5)
    result = river.solve(reach="across", avoid="drowned", precision=1e-8, certificate=tmp_path / "proof")
    assert result.interval == pytest.approx((6 / 7, 6 / 7)) and "probability" in str(result)
    assert river.verify(tmp_path / "proof", reach=1, avoid=2) == result.interval
    assert river.solve(discount=1, precision=1e-8).lower == pytest.approx(3 / 0.7)

    result.policy.save(tmp_path / "river.json")
    for policy in (result.model.load_policy(tmp_path / "river.json"), pickle.loads(pickle.dumps(result.policy))):
        assert policy.is_controller and policy.value == pytest.approx(6 / 7) and policy.ask().action == 0
        assert policy.ask(history=[(0, "arrived")]).has_ended
        assert abs(policy.simulate(1000).arrived - 857) < 50


@pytest.mark.parametrize("change, message", [
    ({"goal": Goal("least-cost", 1)}, "model of costs"),
    ({"goal": Goal("most-reward", 1, 2)}, "only a probability"),
    ({"goal": Goal("most-reward", 1), "rewards": [[1, -1], [0, 0], [0, 0]]}, r"rewards\[0\]\[1\].*below 0"),
    ({"goal": Goal("total", 1), "discount": 0.9}, "no discount"),
    ({"goal": Goal("best", 1)}, "no question 'best'"),
])
def test_a_goal_without_meaning_is_refused(change, message):
    with pytest.raises(Error, match=message):
        Model.from_arrays(**RIVER | change)


def test_constants_and_properties_are_taken(tmp_path):
    (tmp_path / "walk.prism").write_text(WALK)
    (tmp_path / "walk.props").write_text('"sure": Pmax=? [F "goal"];\n"quick": Rmin=? [F "goal"];\n')
    constants = {"N": numpy.int64(3), "p": 0.25}
    for walk in (Model.open(tmp_path / "walk.prism", constants=constants, property="quick"),
                 Model.parse(WALK, constants=constants, property='Rmin=? [F "goal"]')):
        assert walk.solve(precision=1e-8).interval == pytest.approx((12, 12))
        assert walk.labels["goal"] == [3] and not walk.is_available(0, "rest")
    with pytest.warns(ModelWarning, match="no property"):
        assert Model.parse(WALK, constants=constants).solve(reach="goal").lower == pytest.approx(1, rel=1e-3)
    with pytest.raises(Error, match="'p'|p .double."):
        Model.parse(WALK, constants={"N": 3})
