import pickle
import random

import pytest

from boundscope import Error, Model, Policy
from truth import FIXTURES, TIGER_OPTIMUM, script


def again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("name", ["tiger", "rocksample-5-3", FIXTURES / "rover.pomdpx", FIXTURES / "machine.pomdp"])
@pytest.mark.filterwarnings("ignore:The fully observed")
def test_a_model_comes_back_whole(name, tmp_path):
    model = Model.open(name).asking(discount=0.9, horizon=4)
    for label, one in (("first", model), ("second", again(model))):
        one.save(tmp_path / f"{label}.pomdp")
    assert (tmp_path / "first.pomdp").read_text() == (tmp_path / "second.pomdp").read_text()
    assert again(model).bound("tib").interval == model.bound("tib").interval


def test_a_policy_comes_back_whole(tiger, solved):
    by_steps = tiger.solve(horizon=3, terminal_values=[5, 0]).policy
    for policy in (solved.policy, solved.policy.controller(5), by_steps, tiger.bound().greedy_policy()):
        copy = again(policy)
        assert (copy.vectors(), copy.nodes, copy.value) == (policy.vectors(), policy.nodes, policy.value)
        assert copy.simulate(50) == policy.simulate(50)


def test_a_result_keeps_all_but_its_tables(tiger, solved):
    for result in (solved, tiger.bound()):
        copy = again(again(result))
        assert (str(copy), copy.curve, copy.interval) == (str(result), result.curve, result.interval)
        with pytest.raises(Error, match="pickled"):
            copy.bound_at([1, 0])
    assert again(solved).policy.action([1, 0]) == 2


def test_pickles_of_version_1_load():
    model, policy, result = pickle.loads((FIXTURES / "tiger-1.pickle").read_bytes())
    assert model.horizon == 3 and model.solve(precision=1e-9).lower == pytest.approx(7.72)
    assert policy.size == 5 and policy.value == pytest.approx(TIGER_OPTIMUM)
    assert result.lower == pytest.approx(TIGER_OPTIMUM) and result.policy.action([1, 0]) == 2


def test_damaged_bytes_are_refused_or_harmless(solved):
    whole, chance = solved.policy.controller(5).__getstate__(), random.Random(1)
    blank = Policy.__new__(Policy)
    with pytest.raises(Error, match="later release"):
        blank.__setstate__(whole.replace(b"policy 1", b"policy 2"))
    for size in range(len(whole)):
        with pytest.raises(Error):
            blank.__setstate__(whole[:size])
        try:
            blank.__setstate__(whole[:size] + bytes([chance.choice([0, 1, 2, 255])]) + whole[size + 1:])
        except Error:
            continue
        assert blank.simulate(2, steps=5).episodes == 2


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes_can_solve(method):
    script(f"""
        import multiprocessing
        model = boundscope.Model.open("rocksample-5-3")
        here = model.bound("etib")
        with multiprocessing.get_context("{method}").Pool(1) as pool:
            assert pool.apply(model.bound, ["etib"]).upper == here.upper
            assert pool.apply(model.solve).policy.value <= here.upper
        """)
