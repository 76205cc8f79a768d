import math
import os
import pty
import signal
import threading

import numpy
import pytest

import boundscope
from boundscope import Bound, Error, Model, Solver, Stop
from truth import TIGER_OPTIMUM, by_tree, joint, random_arrays, script, tiger_arrays

# Far from closing in any time that a test has.
ENDLESS = {"precision": 1e-9, "timeout": 60}


@pytest.fixture(scope="module")
def hallway():
    return Model.open("hallway")


@pytest.mark.parametrize("solver", Solver)
def test_a_solver_closes_in_on_the_optimum(tiger, solver):
    result = tiger.solve(solver, init=Bound.TIB, precision=1e-5, absolute=True)
    assert result.lower - 1e-7 <= TIGER_OPTIMUM <= result.upper + 1e-7 <= result.lower + 1.1e-5
    assert result.stop is Stop.CONVERGED and result.stop == "converged"
    assert result.method.lower() == f"{solver} from tib"
    seconds, lowers, uppers = map(list, zip(*result.curve))
    assert (seconds, lowers, uppers) == (sorted(seconds), sorted(lowers), sorted(uppers, reverse=True))
    assert result.curve[-1] == (result.seconds, result.lower, result.upper)


@pytest.mark.parametrize("bound", Bound)
def test_a_bound_fills_one_side(tiger, bound):
    result = tiger.bound(bound)
    assert result.lower == -math.inf and TIGER_OPTIMUM < result.upper < 189.1
    assert result.method == bound.name and result.upper == tiger.bound(bound.name).upper
    with pytest.raises(Error, match="only a solver"):
        result.policy


@pytest.mark.parametrize("seed", range(5))
def test_an_objective_is_carried(seed):
    arrays = random_arrays(seed)
    terminal, start = arrays["rewards"][:, 0] * 3, numpy.array([0.1, 0.2, 0.3, 0.4])
    asked = Model.from_arrays(**arrays).asking(horizon=3, terminal_values=terminal)
    result = asked.solve(discount=1, start=start, precision=1e-9)
    assert result.interval == pytest.approx([by_tree(arrays | {"discount": 1}, start, 3, terminal)] * 2, rel=1e-7)
    assert (result.model.horizon, result.model.discount, asked.discount) == (3, 1, 0.8)
    assert asked.bound(horizon=math.inf).upper == Model.from_arrays(**arrays).bound().upper


@pytest.mark.parametrize("seed", range(5))
def test_beliefs_follow_bayes(seed):
    arrays = random_arrays(seed, observations=3)
    model = Model.from_arrays(**arrays)
    for action, outcomes in enumerate(joint(arrays)):
        masses = model.start @ outcomes
        assert model.observation_chances(model.start, action) == pytest.approx(masses.sum(axis=1))
        for seen in numpy.flatnonzero(masses.sum(axis=1)):
            assert model.update(arrays["start"], action, seen) == pytest.approx(masses[seen] / masses[seen].sum())


def test_an_impossible_observation_is_named():
    sure = Model.from_arrays(**tiger_arrays(1), state_names=["l", "r"], observation_names=["left", "right"])
    assert sure.update({"l": 0.5, "r": 0.5}, 0, "right") == [0, 1]
    with pytest.raises(Error, match="'right' cannot follow"):
        sure.update("l", 0, "right")


@pytest.mark.parametrize("call, message", [
    (lambda tiger: Model.open("tigre"), "Did you mean 'tiger'"),
    (lambda tiger: Model.open(os.fsdecode(b"\xff.pomdp")), r"\\xff.pomdp.*no such file"),
    (lambda tiger: Model.parse("states: 2\nactions: 0"), "text:2:"),
    (lambda tiger: Model.open("tiger", constants={"N": 1}), "only PRISM and DRN"),
    (lambda tiger: tiger.bound("best"), "no bound 'best'; there are qmdp"),
    (lambda tiger: tiger.solve("tib"), "no solver"),
    (lambda tiger: tiger.solve(precision=0), "precision"),
    (lambda tiger: tiger.solve(timeout=math.nan), "time limit"),
    (lambda tiger: tiger.solve(threads=-1), "threads"),
    (lambda tiger: tiger.solve(horizon=0), "horizon"),
    (lambda tiger: tiger.solve(discount=1), "horizon"),
    (lambda tiger: tiger.solve(terminal_values=[1, 2]), "horizon"),
    (lambda tiger: tiger.solve(reach=[]), "no state"),
    (lambda tiger: tiger.solve(reach=2), "from 0 to 1"),
    (lambda tiger: tiger.update([0.5, 0.4], 0, 0), "sum to 0.9"),
    (lambda tiger: tiger.update([1.5, -0.5], 0, 0), "-0.5 for state 1"),
    (lambda tiger: tiger.update([1, math.nan], 0, 0), "nan for state 1"),
    (lambda tiger: tiger.update([1, 0], "lisen", 0), "Did you mean 'listen'"),
    (lambda tiger: tiger.update([1, 0], -1, 0), "action must be from 0 to 2"),
])
def test_misuse_is_an_error(tiger, call, message):
    with pytest.raises(Error, match=message):
        call(tiger)


def test_a_certificate_proves_its_own_question_only(tiger, tmp_path):
    path = tmp_path / "tiger.certificate"
    result = tiger.solve(horizon=4, certificate=path)
    assert tiger.verify(path, horizon=4) == result.model.verify(path) == result.interval
    with pytest.raises(Error):
        tiger.verify(path, horizon=5)
    with pytest.raises(Error):
        Model.from_arrays(**tiger_arrays(0.9)).verify(path, horizon=4)


def test_limits_end_a_run(hallway):
    assert hallway.solve(precision=1e-9, timeout=0.05).stop is Stop.TIME_LIMIT
    assert hallway.solve(max_iterations=1).stop is Stop.ITERATION_LIMIT


def test_the_callback_runs_on_the_calling_thread_and_sees_the_end(tiger):
    seen = []
    result = tiger.solve(on_progress=lambda now: seen.append((threading.get_ident(), now)))
    assert seen[-1] == (threading.get_ident(), result.curve[-1])


def test_an_exception_in_the_callback_comes_through_intact(hallway):
    mine, calls = LookupError("mine"), []

    def fail(now):
        calls.append(now)
        raise mine

    with pytest.raises(LookupError) as caught:
        hallway.solve(on_progress=fail, **ENDLESS)
    assert caught.value is mine and caught.traceback[-1].name == "fail" and len(calls) == 1


def test_another_thread_runs_meanwhile_and_can_stop_it(hallway):
    begun, stop = threading.Event(), threading.Event()
    threading.Thread(target=lambda: begun.wait() and stop.set(), daemon=True).start()
    assert hallway.solve(on_progress=lambda now: begun.set(), stop=stop, **ENDLESS).stop is Stop.CANCELLED


def ctrl_c_once_there_is_a_policy():
    """A callback. The signal comes from another thread, while the caller waits in the library."""
    timer = threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT])
    return lambda now: now.lower > 0.1 and timer.ident is None and timer.start()


@pytest.fixture
def usual_ctrl_c():
    """A job in the background begins with the signal ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_gives_the_result_so_far(hallway, usual_ctrl_c):
    result = hallway.solve(on_progress=ctrl_c_once_there_is_a_policy(), **ENDLESS)
    assert result.stop is Stop.CANCELLED and 0.1 < result.lower <= 1.031 and 1.019 <= result.upper < 2
    assert result.policy.value == pytest.approx(result.lower, rel=1e-6)


def test_ctrl_c_can_end_a_loop(hallway, usual_ctrl_c):
    with pytest.raises(KeyboardInterrupt) as caught:
        hallway.solve(on_progress=ctrl_c_once_there_is_a_policy(), raise_on_interrupt=True, **ENDLESS)
    assert isinstance(caught.value, boundscope.Interrupted) and caught.value.result.lower > 0.1


def test_ctrl_c_ends_a_load_that_waits(tmp_path, usual_ctrl_c):
    os.mkfifo(tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe", os.O_RDWR)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        Model.open(tmp_path / "pipe")
    os.close(writer)


def test_progress_shows_on_a_terminal_only():
    run = 'boundscope.Model.open("hallway").solve(precision=1e-9, timeout=1)'
    assert script(run).stderr == ""
    reader, terminal = pty.openpty()
    script(run, stderr=terminal)
    os.close(terminal)
    shown = os.read(reader, 65536).decode()
    os.close(reader)
    assert " s  " in shown and shown.endswith(" \r") and "\n" not in shown


def test_python_may_end_during_a_run_on_a_daemon_thread():
    script("""
        import threading, time
        class Lingering:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)
        begun, time.lingering = threading.Event(), Lingering()
        threading.Thread(target=boundscope.Model.open("hallway").solve, daemon=True,
                         kwargs={"precision": 1e-9, "on_progress": lambda now: begun.set()}).start()
        begun.wait()
        """)
