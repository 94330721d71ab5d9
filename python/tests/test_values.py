"""What functions return, and what callers pass, in the forms that other libraries give them."""

import array
import inspect
import os
import subprocess
import sys

import numpy
import plandem
import pytest
from plandem._answer import to_answer, to_answers
from tasks import ROADS, TRIP, of_go


class Frame:
    """Like a data frame, it has no tolist, and iterating gives the labels of its columns."""

    def __init__(self, rows):
        self.rows = rows

    def __array__(self):
        return numpy.array(self.rows)

    def __iter__(self):
        return iter(range(len(self.rows[0])))


@pytest.mark.parametrize("costs", [[7], [7, 8, 9]])
@pytest.mark.parametrize(
    "form",
    [
        tuple,
        iter,
        numpy.array,
        lambda costs: dict(enumerate(costs)).values(),
        lambda costs: array.array("d", costs),
        lambda costs: numpy.array(costs, dtype=numpy.float32).reshape(-1, 1),
        lambda costs: numpy.array(costs).squeeze(),
        lambda costs: list(numpy.array(costs).reshape(-1, 1)),
        lambda costs: Frame([[cost] for cost in costs]),
    ],
)
def test_forms_of_a_batch(form, costs):
    assert to_answers(form(costs), len(costs), "model") == list(map(plandem.exactly, costs))


@pytest.mark.parametrize(
    "returned",
    [
        {0: 7, 1: 7},
        {0: 7, 1: 7}.keys(),
        {0: 7, 1: 7}.items(),
        {7, 8},
        "78",
        b"78",
        7,
        None,
        numpy.array(7),
        numpy.array([[1, 2], [3, 4]]),
        numpy.array([[1, 2]]),
        numpy.array([True, False]),
        numpy.array(["7", "8"]),
        numpy.array([7j, 8j]),
        numpy.array([7, 8], dtype="timedelta64[ns]"),
        numpy.array([7, numpy.nan]),
        numpy.ma.array([7, 8], mask=[False, True]),
        Frame([[1, 2], [3, 4]]),
    ],
    ids=repr,
)
def test_anything_else_is_refused_by_the_functions_name(returned):
    with pytest.raises((TypeError, ValueError), match="^model returned"):
        to_answers(returned, 2, "model")


def test_a_prediction_for_one_row():
    for returned in numpy.array([7.0]), numpy.array([[7]]), numpy.int8(7):
        assert to_answer(returned, "model") == plandem.exactly(returned) == plandem.exactly(7)
    with pytest.raises(TypeError, match="^model returned"):
        to_answer(numpy.array([7, 8]), "model")


def test_a_dict_ends_the_run():
    def by_row(starts, ends):
        return dict.fromkeys(range(len(starts)), 7)

    with pytest.raises(ValueError, match=r"^by_row returned \{0: 7"):
        plandem.solve(ROADS, TRIP, estimator=of_go(by_row, batch=4))


def test_numpy_numbers_as_options():
    level = {"batch": numpy.int64(4), "latency": numpy.float32(1), "price": numpy.int32(2)}
    result = plandem.solve(
        ROADS,
        TRIP,
        estimator=of_go(lambda starts, ends: numpy.full((len(starts), 1), 7), **level),
        estimator_concurrency=numpy.int64(2),
        max_calls=numpy.array([50]),
        time_limit=numpy.int64(60),
        anytime=numpy.True_,
        first_plan=numpy.False_,
    )
    assert (result.optimal, result.lower_bound) == (True, 15)
    assert result.spent == 2 * result.estimator_calls[0]


PYTHON_314 = sys.executable if sys.version_info >= (3, 14) else os.environ.get("PYTHON314")


@pytest.mark.skipif(not PYTHON_314, reason="set PYTHON314 to the path of a Python 3.14 or later")
def test_annotations_that_only_a_type_checker_can_resolve():
    program = f"""
        import functools, plandem

        def line(a: Place, b: geo.Place[int]) -> Bounds:
            return plandem.at_least(1)

        class Model:
            def __call__(self, scale: int | Scale, a: str, b: str, state: State) -> float:
                return scale

        estimator = plandem.Estimator("typed")
        estimator.level("go")(functools.cache(line))
        estimator.level("go")(functools.partial(Model(), 5))
        print(plandem.solve({ROADS!r}, {TRIP!r}, estimator=estimator).lower_bound)
    """
    output = subprocess.check_output([PYTHON_314, "-c", inspect.cleandoc(program)])
    assert float(output) == 11
