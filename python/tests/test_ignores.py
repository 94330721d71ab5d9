"""An answer serves another object, or another problem, only where it holds."""

import sys
from collections import Counter
from datetime import timedelta

import plandem
import pytest
from plandem import _reads
from plandem._options import in_seconds
from styles import IS_BIKE
from tasks import FLEET, by_name, fleet, of_drive


def cost(estimator, problem, domain=FLEET, **options):
    result = plandem.solve(domain, problem, estimator=estimator, **options)
    assert result.optimal or result.status == "unsolvable"
    return result.lower_bound


@pytest.mark.parametrize("takes_state", [False, True], ids=["action", "edge"])
@pytest.mark.parametrize("is_bike", IS_BIKE.values(), ids=IS_BIKE)
def test_every_use_of_a_name_is_seen(is_bike, takes_state, tmp_path):
    def price(van, a, b):
        return 1 if is_bike(van) else 10

    estimator = of_drive((lambda van, a, b, state: price(van, a, b)) if takes_state else price)
    assert cost(estimator, fleet("truck"), cache=tmp_path / "cache") == 10
    assert cost(estimator, fleet("truck bike"), cache=tmp_path / "cache") == 1
    assert sys.gettrace() is None


@pytest.mark.parametrize("style", ["==", "set", "str", "f-string", "enum", "join"])
@pytest.mark.parametrize("vans", ["truck bike", "bike truck"])
def test_without_a_cache(style, vans):
    estimator = of_drive(lambda van, a, b, state: 1 if IS_BIKE[style](van) else 10)
    result = plandem.solve(FLEET, fleet(vans), estimator=estimator)
    assert (result.plan, result.lower_bound) == (["(drive bike a b)"], 1)


def test_vans_share_an_answer_that_reads_through_them():
    def load(van, state):
        return (("loaded", van) in state) + state.value("toll", "a", "b", default=0)

    estimator = of_drive(
        lambda van, a, b: plandem.at_least(1), lambda van, a, b, state: 5 + load(van, state)
    )
    result = plandem.solve(FLEET, fleet("u v w x", "(loaded u) (loaded v)"), estimator=estimator)
    assert (result.lower_bound, result.estimator_calls, result.warnings) == (5, [1, 2], [])


def test_a_name_in_a_log_line_is_warned_of_once_and_nothing_is_asked_twice(caplog):
    asked = Counter()

    def line(van, a, b):
        asked["line"] += 1
        return plandem.at_least(1)

    def route(van, a, b):
        asked[f"{van} drives"] += 1
        return 5

    result = plandem.solve(FLEET, fleet("u v"), estimator=of_drive(line, route), time_limit="1m")
    assert result.lower_bound == 5 and asked == {"line": 1, "u drives": 1, "v drives": 1}
    assert result.warnings == caplog.messages
    [warning] = result.warnings
    assert warning.startswith("route uses the name of the object in ?v")


def test_two_ignored_parameters_that_are_compared():
    estimator = of_drive(lambda van, a, b: 9 if a == b else 2, ignores=["?a", "?b"])
    assert cost(estimator, fleet("u", "(road a a)")) == 2


def test_starting_again_exceeds_no_budget():
    estimator = of_drive(lambda van, a, b: plandem.at_least(1), by_name, price=1)
    with pytest.raises(plandem.UsageError, match="by_name needs a real str.*max_spend.*ignores"):
        plandem.solve(FLEET, fleet("truck bike"), estimator=estimator, max_spend=9)
    assert cost(of_drive(by_name, price=1), fleet("truck bike"), max_spend=9) == 1


@pytest.mark.parametrize("options", [{}, {"anytime": True}, {"within": 1.01}, {"alg": "lazy"}])
def test_starting_again_late_in_a_search(options):
    problem = fleet("truck bike", "(road a c) (road a d)", "c d")
    estimator = of_drive(
        lambda van, a, b: plandem.between(1, 20),
        lambda van, a, b: by_name(van, a, b) if b == "d" else 5,
    )
    result = plandem.solve(FLEET, problem, estimator=estimator, **options)
    assert (result.lower_bound, result.steps[0].args[0]) == (1, "bike")
    assert "started again" in result.warnings[-1]


def test_the_time_that_is_left_is_known_in_every_spelling():
    times = [90, "90", "1m30s", "1.5 M", "90000ms", "0.025h", timedelta(seconds=90)]
    assert set(map(in_seconds, times)) == {90} and in_seconds("2d") == 172_800


def test_a_functions_own_type_error_is_raised():
    with pytest.raises(TypeError, match="NoneType"):
        cost(of_drive(lambda van, a, b: 1 + None), fleet("u"))


def toll(a, b, state):
    return state.value("toll", a, b, default=0)


@pytest.mark.parametrize(
    "function",
    [
        lambda van, a, b, state: toll(a, b, state) + (10 if f"(loaded {van})" in state else 1),
        lambda van, a, b, state: toll(a, b, state) + (10 if ("loaded", van) in set(state) else 1),
        lambda van, a, b, state: (
            plandem.infeasible() if toll(a, b, state) or f"(loaded {van})" in state else 1
        ),
    ],
)
@pytest.mark.parametrize("loaded", ["truck", "bike"])
def test_an_undefined_number_hides_no_other_read(function, loaded):
    assert cost(of_drive(function), fleet("truck bike", f"(loaded {loaded})")) == 1


def test_a_cached_answer_that_read_an_undefined_number(tmp_path):
    def function(van, a, b, state):
        return plandem.infeasible() if ("near", a, b) in state else 1 + toll(a, b, state)

    estimator, cache = of_drive(function, ignores=[]), tmp_path / "cache"
    for init, expected in ("", 1), ("(near a b)", None), ("(= (toll a b) 4)", 5):
        assert cost(estimator, fleet("truck", init), cache=cache) == expected


@pytest.mark.parametrize("facts_change", [False, True], ids=["static", "changing"])
@pytest.mark.parametrize("ignores", [[], ["?v"]])
def test_more_facts_than_a_given_can_list(facts_change, ignores, tmp_path):
    places = [f"q{number}" for number in range(101)]
    near = " ".join(f"(near {a} {b})" for a in places for b in places)
    assert near.count("(") > _reads.MOST_LITERALS
    domain = FLEET.replace("(at ?v ?b)", "(at ?v ?b) (near ?a ?b)") if facts_change else FLEET
    estimator = of_drive(
        lambda van, a, b, state: 1 if ("loaded", van) in set(state) else 10, ignores=ignores
    )
    options = {"domain": domain, "cache": tmp_path / "cache"}
    unloaded = fleet("truck bike", near, " ".join(places))
    loaded = fleet("truck bike", f"(loaded bike) {near}", " ".join(places))
    assert cost(estimator, unloaded, **options) == 10
    assert cost(estimator, loaded, **options) == cost(estimator, loaded, domain) == 1
    assert plandem.solve(problem=loaded, estimator=estimator, **options).estimator_calls == [0]


@pytest.mark.filterwarnings("ignore:the domain has no predicate")
@pytest.mark.parametrize("view", [lambda state: state, set])
def test_a_predicate_that_only_a_later_domain_has(view, tmp_path):
    estimator = of_drive(lambda van, a, b, state: 1 + (("closed", b) in view(state)))
    later = FLEET.replace("(loaded ?v - van)", "(loaded ?v - van) (closed ?p - place)")
    assert cost(estimator, fleet("u"), cache=tmp_path / "cache") == 1
    assert cost(estimator, fleet("u", "(closed b)"), later, cache=tmp_path / "cache") == 2


def test_a_batch_that_reads_static_facts_from_its_first_state(tmp_path):
    sizes = []

    def function(vans, starts, ends, state):
        sizes.append(len(vans))
        return [1 + (("near", "a", "b") in state[0])] * len(vans)

    estimator = of_drive(function, ignores=[], batch=8)
    for init, expected in ("", 1), ("(near a b)", 2):
        options = {"cache": tmp_path / "cache", "alg": "eiucs"}
        assert cost(estimator, fleet("u v w", init), **options) == expected
    assert max(sizes) > 1
