import math

import numpy
import pytest
from scipy import sparse

from boundscope import Error, Model, ModelWarning
from truth import FIXTURES, TIGER_OPTIMUM, fib, random_arrays, script, tiger_arrays

TABLES = ["transitions", "observations", "rewards"]


def each_matrix(make):
    return lambda table: make(table) if table.ndim == 2 else [make(matrix) for matrix in table]


def as_objects(table):
    return table if table.ndim == 2 else numpy.array([sparse.csr_matrix(matrix) for matrix in table], dtype=object)


def in_halves(matrix):
    """Each entry twice, and the columns descending."""
    plain = sparse.csr_matrix(matrix[:, ::-1])
    return sparse.csr_matrix((numpy.repeat(plain.data / 2, 2), numpy.repeat(matrix.shape[1] - 1 - plain.indices, 2),
                              2 * plain.indptr), matrix.shape)


def with_long_indices(matrix):
    rows = sparse.csr_matrix(matrix)
    rows.indices, rows.indptr = rows.indices.astype("int64"), rows.indptr.astype("int64")
    return rows


FORMS = {
    "lists": numpy.ndarray.tolist,
    "fortran": numpy.asfortranarray,
    "backwards": lambda table: table[..., ::-1].copy()[..., ::-1],
    "big-endian": lambda table: table.astype(">f8"),
    "long": lambda table: table.astype(numpy.longdouble),
    "single": lambda table: table.astype(numpy.float32),
    "boxed": lambda table: table.astype(object),
    "rows": each_matrix(tuple),
    "objects": as_objects,
    "long indices": each_matrix(with_long_indices),
    "halves": each_matrix(in_halves),
    **{kind.__name__: each_matrix(kind) for kind in (sparse.csr_matrix, sparse.csc_matrix, sparse.coo_array,
                                                     sparse.lil_matrix, sparse.dok_matrix, sparse.dia_matrix)},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_model(form):
    arrays = random_arrays(1)
    back = Model.from_arrays(**arrays | {name: FORMS[form](arrays[name]) for name in TABLES}).arrays()
    for name in TABLES:
        numpy.testing.assert_allclose(back[name], arrays[name], rtol=1e-6 if form == "single" else 1e-15)


@pytest.mark.parametrize("seed", range(10))
def test_the_axes_mean_what_they_say(seed):
    arrays = random_arrays(seed, *numpy.random.default_rng(seed).integers(1, 6, size=3))
    assert Model.from_arrays(**arrays).bound("fib", precision=1e-10).upper == pytest.approx(fib(arrays), rel=1e-8)
    as_costs = Model.from_arrays(**arrays | {"rewards": -arrays["rewards"]}, costs=True)
    assert as_costs.bound("fib", precision=1e-10).interval == (pytest.approx(-fib(arrays), rel=1e-8), math.inf)


def test_a_large_model_stays_sparse():
    states = 100_000
    shift = sparse.eye(states, k=1) + sparse.eye(states, k=1 - states)
    model = Model.from_arrays([shift, sparse.eye(states)], [sparse.eye(states)] * 2, numpy.ones((states, 2)), 0.5)
    assert (model.arrays(sparse=True)["transitions"][0] != shift).nnz == 0
    assert model.update({states - 1: 1}, 0, 0)[0] == 1


@pytest.mark.parametrize("name", [FIXTURES / "rover.pomdpx", FIXTURES / "machine.pomdp", "rocksample-5-3"])
@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_model_is_made_again_of_its_arrays(name, is_sparse):
    model = Model.open(name)
    again = Model.from_arrays(**model.arrays(sparse=is_sparse))
    assert (again.states, again.actions, again.costs) == (model.states, model.actions, model.costs)
    assert again.bound("tib").interval == pytest.approx(model.bound("tib").interval, rel=1e-9)


def test_what_is_seen_at_the_start_counts():
    seeing = Model.from_arrays(**tiger_arrays(), start_observations=[7, 3])
    assert seeing.solve(precision=1e-7).lower == pytest.approx(10 + 0.95 * TIGER_OPTIMUM)
    assert Model.from_arrays(**seeing.arrays()).solve(precision=1e-7).lower == pytest.approx(10 + 0.95 * TIGER_OPTIMUM)


@pytest.mark.parametrize("table, order, message", [
    ("transitions", (1, 0, 2), r"shape \(4, 3, 4\), but \(3, 4, 4\) was expected.*\(transitions, \(1, 0, 2\)\)"),
    ("transitions", (1, 2, 0), r"shape \(4, 4, 3\), but \(3, 4, 4\) was expected.*\(transitions, \(2, 0, 1\)\)"),
    ("observations", (0, 2, 1), r"shape \(3, 2, 4\), but \(3, 4, any\) was expected.*\(observations, \(0, 2, 1\)\)"),
    ("rewards", (1, 0), r"shape \(3, 4\), but \(4, 3\) was expected: \[state\]\[action\]. Its transpose would fit"),
    ("transitions", (0, 2, 1), r"transitions\[0\]\[0\].*looks transposed"),
])
def test_a_transpose_is_suggested(table, order, message):
    arrays = random_arrays(1)
    with pytest.raises(Error, match=message):
        Model.from_arrays(**arrays | {table: arrays[table].transpose(order)})


@pytest.mark.parametrize("change, message", [
    ({"rewards": numpy.zeros((5, 3))}, r"\(2, 3\) was expected.*No transpose would fit"),
    ({"rewards": numpy.zeros((3, 2, 2))}, "on average"),
    ({"transitions": numpy.eye(2)}, r"\(3, 2, 2\) was expected.*a matrix for each action"),
    ({"transitions": sparse.eye(2)}, "a matrix for each action"),
    ({"transitions": []}, r"shape \(0,\)"),
    ({"observations": numpy.zeros((3, 2, 0))}, "observations, not 0"),
    ({"rewards": [[1, 2, 3], [1, 2]]}, r"rewards\[1\] has the shape \(2,\), but rewards\[0\] has \(3,\)"),
    ({"rewards": [[0, 0, 0], [0, 0, -math.inf]]}, r"rewards\[1\]\[2\].*large finite penalty"),
    ({"rewards": numpy.ma.masked_equal([[0, 0, 0], [0, 0, 1]], 1)}, "masked"),
    ({"observations": [numpy.eye(2), numpy.eye(2), [[1, 0], [0.5, 0.4]]], "action_names": ["a", "b", "c"]},
     r"^observations\[2\]\[1\]: the observations of action 'c' on entering state '1' sum to 0.9, not 1"),
    ({"transitions": [numpy.eye(2), [[1.5, -0.5], [0, 1]], numpy.eye(2)]}, r"transitions\[1\]\[0\].*-0.5"),
    ({"transitions": [numpy.eye(2), numpy.eye(2), [[1, 0], [math.nan, 1]]]}, r"transitions\[2\]\[1\].*nan"),
    ({"start": [0.5, 0.4]}, "start.*sum to 0.9"),
    ({"start": [1, math.nan]}, "start.*nan"),
    ({"start": [1]}, r"start has the shape \(1,\)"),
    ({"start_observations": [1]}, "start_observations has 1 number"),
    ({"discount": 1.5}, "discount is 1.5"),
    ({"discount": math.nan}, "discount is nan"),
    ({"horizon": 10 ** 9}, "horizon"),
    ({"state_names": ["a", "a"]}, "two states are named 'a'"),
    ({"action_names": ["a"]}, "1 action name for 3 actions"),
    ({"observation_names": ["a", ""]}, "observation 1 is empty"),
])
def test_a_fault_is_named(change, message):
    with pytest.raises(Error, match=message):
        Model.from_arrays(**tiger_arrays() | change)


@pytest.mark.parametrize("change", [
    {"rewards": [["1", 2, 3], [1, 2, 3]]}, {"rewards": numpy.ones((2, 3), complex)}, {"rewards": None},
    {"rewards": [[numpy.complex64(1j), 2, 3], [1, 2, 3]]}, {"rewards": sparse.csr_matrix(numpy.ones((2, 3), complex))},
    {"rewards": numpy.full((2, 3), "1")}, {"discount": "0.9"}, {"state_names": "ab"}, {"horizon": 2.5}])
def test_another_type_is_refused(change):
    with pytest.raises(TypeError, match=next(iter(change))):
        Model.from_arrays(**tiger_arrays() | change)


def test_rows_that_are_a_little_off_are_scaled_with_a_warning():
    with pytest.warns(ModelWarning, match=r"observations\[0\]\[0\].*0.999, and were scaled") as caught:
        model = Model.from_arrays(**tiger_arrays() | {"observations": numpy.full((3, 2, 3), 0.333)})
    assert caught[0].filename == __file__
    assert model.observation_chances([1, 0], 0) == pytest.approx([1 / 3] * 3, rel=1e-15)


def test_the_model_keeps_its_own_copy():
    arrays = random_arrays(2)
    model, before = Model.from_arrays(**arrays), arrays["rewards"].copy()
    arrays["rewards"][:] = 0
    model.arrays()["rewards"][:] = 0
    assert (model.arrays()["rewards"] == before).all()


def test_lists_need_no_numpy():
    script(f"""
        import sys
        result = boundscope.Model.from_arrays(**{tiger_arrays()}).solve()
        assert result.policy.action([0.99, 0.01]) == 2 and str(result) and "numpy" not in sys.modules
        """)


@pytest.mark.parametrize("ending", ["pomdp", "pomdpx", "pomdp.gz"])
def test_a_saved_model_opens_with_its_objective(tmp_path, ending):
    arrays = random_arrays(3)
    Model.from_arrays(**arrays).asking(discount=0.5).save(tmp_path / f"saved.{ending}")
    back = Model.open(tmp_path / f"saved.{ending}").arrays()
    assert back["discount"] == 0.5
    for name in [*TABLES, "start"]:
        numpy.testing.assert_allclose(back[name], arrays[name], rtol=1e-12)


def test_what_a_file_cannot_keep_is_warned_of(tmp_path, tiger):
    with pytest.warns(ModelWarning, match="terminal values"):
        tiger.asking(horizon=2, terminal_values=[1, 2]).save(tmp_path / "tiger.pomdp")
    assert Model.open(tmp_path / "tiger.pomdp").horizon == 2
