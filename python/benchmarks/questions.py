"""How many questions a second a trivial function answers, start and search included.

PYTHONPATH=python PLANDEM_BINARY=bin/plandem-go python3 python/benchmarks/questions.py
"""

import resource
import time

import plandem

PLACES = 250

DOMAIN = """(define (domain hops) (:predicates (at ?a) (visited ?a))
  (:action hop :parameters (?a ?b) :precondition (at ?a)
    :effect (and (not (at ?a)) (at ?b) (visited ?b))))"""


def problem(places: int, goals: int) -> str:
    names = [f"p{number}" for number in range(places)]
    goal = " ".join(f"(visited {name})" for name in names[-goals:])
    return f"""(define (problem tour) (:domain hops) (:objects {" ".join(names)})
      (:init (at p0)) (:goal (and {goal})))"""


def by_action(a: str, b: str) -> plandem.Answer:
    return plandem.exactly(1)


def by_state(a: str, b: str, state: plandem.State) -> plandem.Answer:
    return plandem.exactly(1 + (("visited", a) in state))


def processor_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def main() -> None:
    for function in by_action, by_state:
        estimator = plandem.Estimator("trivial")
        estimator.level("hop")(function)
        began, used = time.perf_counter(), processor_seconds()
        # This algorithm asks about every edge that it sees.
        result = plandem.solve(DOMAIN, problem(PLACES, 2), estimator=estimator, alg="eiucs")
        wall, used = time.perf_counter() - began, processor_seconds() - used
        [calls] = result.estimator_calls
        print(
            f"{function.__name__}: {calls} questions in {wall:.2f} s: {calls / wall:,.0f} a second, "
            f"{calls / used:,.0f} for each second of processor time"
        )


if __name__ == "__main__":
    main()
