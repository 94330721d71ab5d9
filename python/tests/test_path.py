import dataclasses
import functools
import math
import random
import runpy
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import plandem
import pytest
from conftest import ROOT
from scipy.sparse import coo_array

DIAMOND = [("s", ("a", 1), 1), (("a", 1), "t", 1), ("s", 2, 2), (2, "t", 2)]


def jammed(u, v):
    return 9 if v == ("a", 1) else 2


@dataclasses.dataclass(frozen=True)
class Place:
    name: str


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_gets_dijkstras_optimum(kind):
    dice, graph = random.Random(1), kind()
    nodes = [1, "1", "A b", "a B", (1, 2), frozenset({3}), object(), *range(2, 20)]
    for _ in range(150):
        lower = dice.uniform(1, 9)
        graph.add_edge(*dice.sample(nodes, 2), lower=lower, live=lower * dice.uniform(1, 3))

    def best(u, v):
        edges = graph[u][v].values() if graph.is_multigraph() else [graph[u][v]]
        return min(edge["live"] for edge in edges)

    def by_key(u, v, key):
        return (graph[u][v][key] if graph.is_multigraph() else graph[u][v])["live"]

    for level in best, by_key:
        route = plandem.shortest_path(graph, 1, nodes[6], lower="lower", levels=[level])
        assert route.optimal
        assert route.path == nx.dijkstra_path(graph, 1, nodes[6], weight="live")
        assert route.lower_bound == pytest.approx(sum(level(*edge) for edge in route.edges))
        assert 0 < route.estimator_calls[0] < 75


def test_a_matrix_has_its_zeros_and_repeats_as_edges():
    matrix = coo_array(([0, 5, 4, 9], ([0, 1, 1, 0], [1, 2, 2, 2])), shape=(4, 4))
    route = plandem.shortest_path(matrix, 0, 2)
    assert (route.path, route.lower_bound) == ([0, 1, 2], 4)
    nowhere = plandem.shortest_path(matrix, 0, 3)
    assert (nowhere.status, nowhere.path) == ("unsolvable", None)


def test_the_benchmark_takes_no_more_calls_than_its_loop(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["roads.py", "--edges", "9000", "--flat", "--batch", "4"])
    assert runpy.run_path(str(ROOT / "benchmarks/graphs/roads.py"))["main"]() == 0


def test_levels_replies_and_callbacks():
    def rough(u, v):
        return plandem.at_least(1)

    def live(u, v):
        others = {(2, "t"): plandem.exactly(3, data="told"), ("no", "edge"): 1}
        return plandem.exactly(jammed(u, v), also=others)

    seen = []
    route = plandem.shortest_path(DIAMOND, "s", "t", levels=[rough, live], on_plan=seen.append)
    assert (route.path, route.lower_bound, route.steps[1].data) == (["s", 2, "t"], 5, "told")
    assert route.plan == ["(edge s 2)", "(edge 2 t)"]
    assert route.estimator_calls[1] == 3
    assert [plan.path for plan in seen] == [["s", ("a", 1), "t"], route.path]


def test_a_heuristic_spares_calls_where_edges_have_no_bounds():
    grid = nx.grid_2d_graph(9, 9)
    solve = functools.partial(plandem.shortest_path, grid, (4, 4), (8, 4), levels=[lambda u, v: 1])
    blind, guided = solve(), solve(heuristic=lambda node: math.dist(node, (8, 4)))
    assert blind.lower_bound == guided.lower_bound == 4
    assert guided.estimator_calls[0] < blind.estimator_calls[0] / 2


def test_processes_and_budgets():
    with ProcessPoolExecutor(2) as pool:
        assert plandem.shortest_path(DIAMOND, "s", "t", levels=[jammed], executor=pool).optimal
    route = plandem.shortest_path(DIAMOND, "s", "t", levels=[jammed], max_calls=2)
    assert (route.optimal, route.upper_bound, route.proven_bound) == (False, 11, 4)


def test_a_cache_knows_nodes_and_lambdas_again(tmp_path):
    rows = [(Place("s"), 1, 1), (1, "t", 1), (Place("s"), "1", 1.5), ("1", "t", 1)]
    solve = functools.partial(plandem.shortest_path, source=Place("s"), target="t")
    levels, cache = [lambda u, v: 5 if v == 1 else 2], tmp_path / "answers.db"
    assert solve(rows, levels=levels, cache=cache).estimator_calls == [4]
    again = solve(rows[::-1], levels=levels, cache=cache)
    assert (again.path, again.estimator_calls) == ([Place("s"), "1", "t"], [0])
    assert solve(rows, levels=[lambda u, v: 7], cache=cache).lower_bound == 14
    with pytest.raises(plandem.UsageError, match="could not know <object"):
        solve([*rows, (object(), "t", 1)], levels=levels, cache=cache)


def test_a_table_knows_nodes_by_their_text(tmp_path):
    (tmp_path / "live.csv").write_text("from,to,cost\nA,7,3\n7,B,4\n")
    estimator = f"table:{tmp_path / 'live.csv'}"
    route = plandem.shortest_path([("A", 7), (7, "B")], "A", "B", estimator=estimator)
    assert (route.path, route.lower_bound) == (["A", 7, "B"], 7)


def test_a_contradiction_names_the_nodes():
    with pytest.raises(plandem.EstimatorError, match=r"\(edge 's' \('a', 1\)\)"):
        plandem.shortest_path(DIAMOND, "s", "t", levels=[lambda u, v: 0.5])


@pytest.mark.parametrize(
    ("graph", "keywords", "message"),
    [
        ([("s", "x", 1)], {}, "the target 't' is not a node"),
        ([("s", "t", -1)], {}, r"\('s', 't'\) has the lower bound -1"),
        ([("s", "t", math.nan)], {}, "has the lower bound nan"),
        ([("s", "t", "3")], {}, "has the lower bound '3'"),
        ([("s", "t", 1), ("s", "t")], {}, "edge 1 of the graph"),
        ([("s", ["t"], 1)], {}, "edge 0 of the graph"),
        ({"s": ["t"]}, {}, "not a dict"),
        (coo_array([[0, -2], [0, 0]]), {}, r"\(0, 1\) has the lower bound -2"),
        (coo_array([[0, 2]]), {}, "must be square"),
        (nx.Graph([("s", "t", {"km": 1})]), {"lower": "min"}, r"no attribute 'min', only \['km'\]"),
        (DIAMOND, {"lower": "km"}, "lower names an edge attribute"),
        (DIAMOND, {"levels": jammed}, "levels needs a list"),
        (DIAMOND, {"heuristic": lambda node: 1}, "returned 1 for the target"),
    ],
)
def test_faults_are_named(graph, keywords, message):
    with pytest.raises(plandem.UsageError, match=message):
        plandem.shortest_path(graph, "s", "t", **keywords)


def test_no_library_of_graphs_is_needed():
    script = (
        "import sys, plandem; assert plandem.shortest_path([(0, 1, 2)], 0, 1).optimal;"
        "assert not {'numpy', 'scipy', 'networkx'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
