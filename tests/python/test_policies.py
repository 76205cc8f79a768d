import numpy
import pytest

from boundscope import Error, Model
from truth import TIGER_OPTIMUM, controller_value, random_arrays, tiger_arrays

HALF = numpy.array([0.5, 0.5])


def test_a_policy_is_asked_by_belief_or_by_history(tiger, solved):
    policy = solved.policy
    assert [policy.action(belief) for belief in ([0.99, 0.01], HALF.astype("float32"), tiger.states[1])] == [2, 0, 1]
    assert type(policy.action(HALF)) is int
    advice = policy.ask(history=[("listen", 0), (0, tiger.observations[0])])
    sure = 0.85 ** 2 / (0.85 ** 2 + 0.15 ** 2)
    assert advice.action == 2 and advice.belief == pytest.approx([sure, 1 - sure])
    assert advice.value == pytest.approx(110 * sure - 100 + 0.95 * TIGER_OPTIMUM)
    assert policy.value == pytest.approx(TIGER_OPTIMUM) == max(HALF @ vector.values for vector in policy.vectors())


def test_with_a_horizon_the_steps_to_go_matter(tiger):
    policy = tiger.solve(horizon=3, discount=1, precision=1e-9).policy
    assert policy.ask(HALF, steps_to_go=1)[:2] == (0, pytest.approx(-1))
    assert policy.ask(history=[(0, 0)] * 3).has_ended
    with pytest.raises(Error, match="from 1 to 3"):
        policy.action(HALF, 4)


def test_costs_stay_costs():
    arrays = tiger_arrays()
    result = Model.from_arrays(**arrays | {"rewards": -numpy.array(arrays["rewards"])}, costs=True).solve()
    policy = result.policy
    assert policy.value == pytest.approx(result.upper) == min(HALF @ vector.values for vector in policy.vectors())
    assert policy.ask().value == pytest.approx(result.upper) and policy.simulate(200).mean < 0
    intervals, _ = result.action_intervals([1, 0])
    assert intervals[2].lower <= -10 - 0.95 * TIGER_OPTIMUM <= intervals[2].upper < 0


def test_an_action_is_proven_best(tiger):
    result = tiger.solve(init="otib", precision=1e-7)
    intervals, best = result.action_intervals([1, 0])
    assert best is None or best == 2
    for action, reward in ((1, -100), (2, 10)):
        assert intervals[action].lower - 1e-6 <= reward + 0.95 * TIGER_OPTIMUM <= intervals[action].upper
    assert result.action_intervals(HALF).proven_best == 0


def test_a_simulation_is_seeded_and_near_the_value(solved):
    estimate = solved.policy.simulate(4000, seed=1)
    assert abs(estimate.mean - TIGER_OPTIMUM) < 4 * estimate.standard_error < 3 and estimate.episodes == 4000
    assert estimate == solved.policy.simulate(4000, seed=1, threads=1) != solved.policy.simulate(4000, seed=2)
    with pytest.raises(Error, match="episodes"):
        solved.policy.simulate(0)


def test_a_greedy_policy_promises_nothing(tiger):
    greedy = tiger.bound("qmdp").greedy_policy()
    assert greedy.value is None and greedy.ask(HALF)[:2] == (0, None)
    with pytest.raises(Error, match="QMDP and FIB"):
        tiger.bound("tib").greedy_policy()


@pytest.mark.parametrize("seed", range(4))
def test_a_controller_earns_what_it_says_in_any_model(seed):
    arrays, other = random_arrays(seed), random_arrays(seed + 100)
    controller = Model.from_arrays(**arrays).solve(max_iterations=20).policy.controller(3, timeout=0.2)
    assert controller.is_controller and controller.size <= 3
    for held, policy in ((arrays, controller), (other, controller.applied_to(Model.from_arrays(**other)))):
        assert policy.value == pytest.approx(controller_value(held, controller, held["start"]), rel=1e-6)


def test_vectors_promise_nothing_in_another_model(solved):
    moved = solved.policy.applied_to(Model.from_arrays(**tiger_arrays(0.6)))
    assert moved.value is None and moved.simulate(100).mean < 0
    with pytest.raises(Error, match="2, 3 and 2"):
        solved.policy.applied_to(Model.open("hallway"))


@pytest.mark.parametrize("ending", ["policy", "alpha", "pg", "json"])
def test_a_saved_policy_loads(tiger, solved, tmp_path, ending):
    path = tmp_path / f"tiger.{ending}"
    (solved.policy.controller(5) if ending in ("pg", "json") else solved.policy).save(path)
    loaded = tiger.load_policy(path)
    assert loaded.value == pytest.approx(TIGER_OPTIMUM) and loaded.ask(history=[(0, 1), (0, 1)]).action == 1
    with pytest.raises(Error, match=f"tiger.{ending}"):
        Model.open("hallway").load_policy(path)


def test_a_policy_for_another_horizon_is_refused(tiger, tmp_path):
    tiger.solve(horizon=3).policy.save(tmp_path / "tiger.steps")
    assert tiger.load_policy(tmp_path / "tiger.steps", horizon=3).action(HALF, 1) == 0
    with pytest.raises(Error, match="horizon of 3"):
        tiger.load_policy(tmp_path / "tiger.steps")
