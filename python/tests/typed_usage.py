"""Uses the package as the manual does, for `make lint` to check with mypy --strict."""

import plandem

roads = plandem.Estimator("roads", version="1")


@roads.level("drive", latency=2.0)
def both_ways(a: str, b: str) -> plandem.Answer:
    back = plandem.at_most(3, data=[[0, 0]])
    return plandem.at_most(3, also={(b, a): back})


@roads.function("travel")
def row(a: str, b: str, state: plandem.State) -> plandem.Answer:
    if state.compare(("clock",), "<", 120) or ("closed", ...) in state:
        return plandem.exactly(1, also=[plandem.Also(2, args=(b, a), function="drain")])
    return plandem.exactly(1, also={(a, place): 2.5 for (place,) in state.find("open", ...)})


def live_minutes(u: int, v: int) -> plandem.Answer:
    return plandem.exactly(4, also={(v, u): plandem.exactly(4), (u, u): plandem.infeasible()})


def route() -> plandem.Route:
    return plandem.shortest_path([(1, 2, 3.0)], 1, 2, levels=[live_minutes])


def plan_again() -> plandem.Result:
    with plandem.Session("domain.pddl", "problem.pddl", estimator=roads) as session:
        result = session.solve(time_limit=10)
        session.advance(result.steps[:4])
        session.update(add=[("closed", "b")], values={("clock",): 47})
        session.forget("travel", "a", ...)
        return session.solve(max_calls=[None, 500])
