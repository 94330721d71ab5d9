import gc
import json
import os
import signal
import subprocess
import time

import plandem
import pytest
from tasks import FLEET, LENGTHS, ROADS, TRIP, by_name, fleet, of_drive, of_go, planner_processes


class Map:
    def __init__(self):
        self.lengths, self.asked, self.trouble = dict(LENGTHS), [], None

    def length(self, a, b):
        if self.trouble:
            self.trouble()
        self.asked.append((a, b))
        return self.lengths[a, b]


def test_steps_changes_and_withdrawn_answers(tmp_path):
    world, cache = Map(), tmp_path / "answers.db"
    with plandem.Session(ROADS, TRIP, estimator=of_go(world.length), cache=cache) as session:
        first = session.solve(time_limit=10)
        assert (first.optimal, first.lower_bound) == (True, 11)
        processes = planner_processes()

        world.lengths["c", "d"], world.asked = 2, []
        assert session.forget("go", "c", ...) == 1
        second = session.solve()
        assert (second.optimal, second.lower_bound, world.asked) == (True, 4, [("c", "d")])

        drive = next(step for step in second.steps if step.name == "go")
        session.advance(second.steps[: second.steps.index(drive) + 1])
        rest = session.solve()
        assert (rest.optimal, rest.expanded, rest.estimator_calls) == (True, 0, [0])
        assert rest.plan == second.plan[second.steps.index(drive) + 1 :]

        world.lengths["c", "b"] = 1
        session.update(add=[("road", "c", "b")], remove="(road c d)", goals=[("at", "d")])
        assert session.solve().plan == ["(go c b)", "(go b d)"]
        assert world.asked == [("c", "d"), ("c", "b")]
        assert plandem.solve(ROADS, session.problem()).plan == ["(go c b)", "(go b d)"]
        assert planner_processes() == processes
    assert plandem.solve(ROADS, TRIP, estimator=of_go(world.length), cache=cache).lower_bound == 4
    assert len(world.asked) == 2


def test_an_answer_that_read_a_static_fact_is_asked_again():
    def toll(van, a, b, state):
        return state.value("toll", a, b) + (("near", a, b) in state)

    problem = fleet("van", "(= (toll a b) 5)")
    with plandem.Session(FLEET, problem, estimator=of_drive(toll)) as session:
        assert session.solve().lower_bound == 5
        session.update(values={("toll", "a", "b"): 2.5}, add=("near", "a", "b"))
        result = session.solve()
        assert (result.lower_bound, result.proven_bound) == (3.5, 3.5)
        session.update(add=[("near", "b", "a")])
        assert session.solve().estimator_calls == [0]


def test_refusals_leave_the_session_as_it_was():
    with plandem.Session(FLEET, fleet("van")) as session:
        before = session.problem()
        for message, call in {
            "unknown object z": lambda: session.update(add=[("loaded", "van"), ("loaded", "z")]),
            "is not a name": lambda: session.update(add=[("road", "a b")]),
            "not a finite": lambda: session.update(values={("toll", "a", "b"): float("inf")}),
            "cannot have been carried out": lambda: session.advance(("drive", "van", "b", "a")),
            "no answers to forget without estimator": lambda: session.forget("drive"),
            "cache is set when a Session starts": lambda: session.solve(cache="late.db"),
            "within needs": lambda: session.solve(within=0.5),
            "there is no flag": lambda: session.solve(speed=2),
            "one call at a time": lambda: session.solve(on_plan=lambda _: session.problem()),
        }.items():
            with pytest.raises(plandem.UsageError, match=message):
                call()
        assert session.problem() == before
        assert session.solve(alg="lazysp").optimal
    with pytest.raises(plandem.UsageError, match="closed"):
        session.solve()


def test_a_session_that_cannot_start_says_why():
    with pytest.raises(plandem.InputError, match="unknown object"):
        plandem.Session(ROADS, TRIP.replace("(at a)", "(at z)"))
    with pytest.raises(plandem.UsageError, match="no action drive"):
        plandem.Session(ROADS, TRIP, estimator=of_drive(by_name))


def test_it_goes_on_after_an_exception_a_time_limit_and_ctrl_c():
    def press():
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(60)

    world = Map()
    with plandem.Session(ROADS, TRIP, estimator=of_go(world.length)) as session:
        world.trouble = lambda: 1 / 0
        with pytest.raises(ZeroDivisionError):
            session.solve()
        world.trouble = lambda: time.sleep(60)
        assert session.solve(time_limit=0.2).status == "timeout"
        world.trouble = press
        assert session.solve().status == "interrupted"
        for process in planner_processes():  # as a terminal does
            if "session" in process.cmdline():
                process.send_signal(signal.SIGINT)
        world.trouble = None
        session.problem()
        assert session.solve().lower_bound == 11


def test_a_function_that_must_share_less_starts_again_from_the_present_state():
    with plandem.Session(FLEET, fleet("van bike"), estimator=of_drive(by_name)) as session:
        session.update(goals=[("at", "van", "b"), ("at", "bike", "b")])
        assert session.solve().lower_bound == 11
        session.advance("(drive van a b)")
        assert session.solve().lower_bound == 1


def test_no_process_outlives_a_session_that_is_dropped_or_dies():
    plandem.Session(ROADS, TRIP, estimator=of_go(Map().length))
    gc.collect()
    assert not planner_processes()
    with plandem.Session(ROADS, TRIP) as session:
        [process] = planner_processes()
        process.kill()
        with pytest.raises(plandem.PlannerError, match="ended"):
            session.solve()


def test_the_protocol_and_forget_from_a_shell(planner, tmp_path):
    files = {"d.pddl": ROADS, "p.pddl": TRIP}
    files["costs.csv"] = "from,to,cost\n" + "".join(
        f"{a},{b},{n}\n" for (a, b), n in LENGTHS.items()
    )
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def run(*words, lines=""):
        command = [planner, *words]
        return subprocess.run(command, cwd=tmp_path, input=lines, capture_output=True, text=True)

    lines = """{"do": "solve"}
        {"do": "advance", "steps": ["(go a b)"]}
        {"do": "update", "ad": ["(rested)"]}
        {"do": "solve", "protocol": 2}
        nonsense
        {"do": "solve", "flags": ["--time-limit=10"]}"""
    flags = "--estimator=table:costs.csv", "--cache=a.db"
    ended = run("session", "d.pddl", "p.pddl", *flags, lines=lines)
    events = map(json.loads, ended.stdout.splitlines())
    results = [event for event in events if event["event"] == "result"]
    assert [result["code"] for result in results] == [0, 0, 0, 36, 36, 36, 0]
    assert (ended.returncode, results[-1]["lower_bound"]) == (0, 6)

    assert run("forget", "a.db", "(go a *)", "(go * b)").stdout == "withdrew 2 answers\n"
    assert json.loads(run("forget", "a.db", "(go a *)", "--json").stdout)["withdrawn"] == 0
    assert run("forget", "a.db", "go", "a", "b").returncode == 36
    assert run("forget", "b.db", "(go a b)").returncode == 33
    assert not (tmp_path / "b.db").exists()
