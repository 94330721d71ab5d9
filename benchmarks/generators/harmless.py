"""Rewrites a task as a modeller might, and so that its best plans stay the best."""

import argparse
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TypeAlias

from files import save

Tree: TypeAlias = "list[str | Tree]"

AMPLE = "1000000"
SCALE = 1000
SECTIONS = [
    ":domain",
    ":requirements",
    ":types",
    ":constants",
    ":objects",
    ":predicates",
    ":functions",
    ":init",
    ":goal",
    ":metric",
]
"""In the order that PDDL gives them. Actions and axioms follow."""


def parse(text: str) -> Tree:
    open_lists: list[Tree] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", text).lower()):
        if token == "(":
            open_lists.append([])
        elif token != ")":
            open_lists[-1].append(token)
        elif len(open_lists) > 1:
            closed = open_lists.pop()
            open_lists[-1].append(closed)
    top = open_lists[0]
    if len(open_lists) > 1 or not top or isinstance(top[0], str):
        raise ValueError("a file is not one list in balanced parentheses")
    return top[0]


def spell(tree: "str | Tree") -> str:
    return tree if isinstance(tree, str) else f"({' '.join(map(spell, tree))})"


def lists(tree: Tree, head: str) -> Iterator[Tree]:
    """The lists at any depth that start with a word."""
    for item in tree:
        if isinstance(item, list):
            if item[:1] == [head]:
                yield item
            yield from lists(item, head)


def section(tree: Tree, name: str) -> Tree:
    """The section of that name, which is added if there is none."""
    for found in lists(tree, name):
        return found
    earlier = SECTIONS[: SECTIONS.index(name)]
    added: Tree = [name]
    tree.insert(2 + sum(part[0] in earlier for part in tree[2:]), added)
    return added


def conjoin(action: Tree, key: str, text: str) -> None:
    if key not in action:
        at = action.index(":effect") if ":effect" in action else len(action)
        action[at:at] = [key, []]
    at = action.index(key) + 1
    action[at] = ["and", action[at], parse(text)] if action[at] else parse(text)


@dataclass
class Task:
    domain: Tree
    problem: Tree
    table: str = ""

    def actions(self) -> list[Tree]:
        return list(lists(self.domain, ":action"))

    def require(self, requirement: str) -> None:
        requirements = section(self.domain, ":requirements")
        if requirement not in requirements:
            requirements.append(requirement)

    def add_number(self, name: str, value: str) -> None:
        section(self.domain, ":functions").insert(1, [name])
        section(self.problem, ":init").append(["=", [name], value])

    def has_costs(self) -> bool:
        return any(lists(self.problem, ":metric"))

    def state_costs(self) -> None:
        """Writes out that each step costs 1, unless the task has costs."""
        if self.has_costs():
            return
        self.require(":action-costs")
        self.add_number("total-cost", "0")
        for action in self.actions():
            conjoin(action, ":effect", "(increase (total-cost) 1)")
        section(self.problem, ":metric").extend(["minimize", ["total-cost"]])


def limit(task: Task, name: str, start: str, condition: str, effect: str) -> None:
    task.require(":numeric-fluents")
    task.add_number(name, start)
    for action in task.actions():
        conjoin(action, ":precondition", condition)
        conjoin(action, ":effect", effect)


def counter(task: Task) -> None:
    """Every step adds wear, whose limit no sensible plan comes near."""
    limit(task, "wear", "0", f"(< (wear) {AMPLE})", "(increase (wear) 1)")


def stock(task: Task) -> None:
    """Every step takes from a stock that never runs out."""
    limit(task, "stock", AMPLE, "(>= (stock) 2.5)", "(decrease (stock) 2.5)")


def named_goal(task: Task) -> None:
    """The goal is one derived predicate."""
    task.require(":derived-predicates")
    objects, goal = section(task.problem, ":objects"), section(task.problem, ":goal")
    task.problem.remove(objects)
    constants = section(task.domain, ":constants")
    # Names without a type must come last, or they would take the next one.
    at = 1 if "-" in objects[-2:-1] else len(constants)
    constants[at:at] = objects[1:]
    section(task.domain, ":predicates").append(["all-done"])
    task.domain.append([":derived", ["all-done"], goal[1]])
    goal[1] = ["all-done"]


def conditional_cost(task: Task) -> None:
    """Steps cost more after an alarm, which no good plan raises."""
    task.state_costs()
    task.require(":conditional-effects")
    section(task.domain, ":predicates").append(["alarm-raised"])
    for action in task.actions():
        conjoin(action, ":effect", "(when (alarm-raised) (increase (total-cost) 5))")
    effect = "(and (alarm-raised) (increase (total-cost) 1))"
    task.domain.append(parse(f"(:action raise-alarm :parameters () :effect {effect})"))


def scaled_costs(task: Task) -> None:
    """Costs are in a unit a thousand times as small."""
    task.state_costs()
    priced = set()
    for increase in lists(task.domain, "increase"):
        amount = increase[2]
        if increase[1] != ["total-cost"]:
            continue
        if isinstance(amount, str):
            increase[2] = str(Decimal(amount) * SCALE)
        else:
            priced.add(spell(amount[0]))
    for value in lists(section(task.problem, ":init"), "="):
        if value[1][0] in priced:
            value[2] = str(Decimal(spell(value[2])) * SCALE)


def table(task: Task) -> None:
    """A table, costs.csv, repeats that each step costs 1."""
    if task.has_costs():
        raise ValueError("table needs a task without action costs")
    task.table = "action,level,lower,upper\n"
    for action in task.actions():
        parameters = spell(action[action.index(":parameters") + 1])
        task.table += f"({action[1]}{' *' * parameters.count('?')}),1,1,1\n"


CHANGES: dict[str, Callable[[Task], None]] = {
    change.__name__.replace("_", "-"): change
    for change in (counter, stock, named_goal, conditional_cost, scaled_costs, table)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("out", "domain", "problem"):
        parser.add_argument(name, type=Path)
    parser.add_argument("change", choices=CHANGES)
    options = parser.parse_args()
    try:
        paths = options.domain, options.problem
        domain, problem = (parse(path.read_text("utf-8-sig", "replace")) for path in paths)
        task = Task(domain, problem)
        CHANGES[options.change](task)
        files = {
            "domain.pddl": "(" + "\n".join(map(spell, domain)) + ")\n",
            "problem.pddl": "(" + "\n".join(map(spell, problem)) + ")\n",
        }
        if task.table:
            files["costs.csv"] = task.table
        save(options.out, files)
    except (OSError, ValueError) as fault:
        parser.exit(1, f"harmless.py: {fault}\n")


if __name__ == "__main__":
    main()
