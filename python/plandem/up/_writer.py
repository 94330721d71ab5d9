"""Writes a Problem as PDDL that means exactly the same.

unified-planning's own writer rounds numbers to ten digits and drops the bounds of types, either
of which could make a plan invalid or a proof wrong.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from unified_planning.exceptions import UPUsageError
from unified_planning.model import (
    Action,
    DurativeAction,
    Effect,
    Fluent,
    FNode,
    Problem,
    TimeInterval,
    Timing,
    Type,
    Variable,
)
from unified_planning.model.fluent import get_all_fluent_exp

from .._errors import UnsupportedError
from ._names import Names

_OPERATORS = {
    "AND": "and",
    "OR": "or",
    "NOT": "not",
    "IMPLIES": "imply",
    "EQUALS": "=",
    "LE": "<=",
    "LT": "<",
    "PLUS": "+",
    "MINUS": "-",
    "TIMES": "*",
    "DIV": "/",
}


def _list(*parts: str) -> str:
    return "(" + " ".join(parts) + ")"


def _number(value: int | Fraction) -> str:
    return str(value) if value.denominator == 1 else f"(/ {value.numerator} {value.denominator})"


def _moment(timing: Timing) -> str:
    if timing.delay != 0 or timing.is_global():
        raise UnsupportedError(f"the time {timing} is neither an action's start nor its end")
    return "at start" if timing.is_from_start() else "at end"


def _moments(interval: TimeInterval) -> list[str]:
    first, last = _moment(interval.lower), _moment(interval.upper)
    if first == last:
        return [first]
    return (
        [first] * (not interval.is_left_open())
        + ["over all"]
        + [last] * (not interval.is_right_open())
    )


class Writer:
    def __init__(self, problem: Problem, names: Names) -> None:
        if len(problem.quality_metrics) > 1:
            raise UnsupportedError("the problem has more than one quality metric")
        self._problem, self._names = problem, names
        self._metric = next(iter(problem.quality_metrics), None)
        self._types = {kind: names.fresh(kind.name) for kind in problem.user_types}
        self._variables: dict[Variable, str] = {}
        self._has_costs = self._metric is not None and (
            self._metric.is_minimize_action_costs()
            or self._metric.is_minimize_sequential_plan_length()
        )
        self._gains: dict[FNode, int | Fraction] = {}
        if self._metric is not None and self._metric.is_oversubscription():
            self._gains = self._metric.goals
        self.preferences = {f"goal-{at}": goal for at, goal in enumerate(self._gains)}
        # Every state of a plan is either before an action's start or end, or at the goal.
        self._invariants = [*map(self._expression, problem.state_invariants), *self._bounds()]

    def domain(self) -> str:
        problem = self._problem
        types = [
            f"{name} - {self._types.get(t.father, 'object')}" for t, name in self._types.items()
        ]
        objects = [f"{self._names[o.name]} - {self._type(o.type)}" for o in problem.all_objects]
        predicates = [self._declare(f) for f in problem.fluents if f.type.is_bool_type()]
        functions = [self._declare(f) for f in problem.fluents if not f.type.is_bool_type()]
        sections = [
            _list(":types", *types),
            _list(":constants", *objects),
            _list(":predicates", *predicates),
            _list(":functions", *functions, "(total-cost)" * self._has_costs),
            *map(self._action, problem.actions),
        ]
        return "\n".join(["(define (domain up)", *sections, ")\n"])

    def problem(self) -> str:
        goals = [*map(self._expression, self._problem.goals), *self._invariants]
        for name, goal in self.preferences.items():
            goals.append(_list("preference", name, self._expression(goal)))
        init = [*self._initial_state(), *self._timed_effects()]
        sections = ["(:init", *init, ")", _list(":goal", _list("and", *goals))]
        return "\n".join(["(define (problem up) (:domain up)", *sections, self._aim(), ")\n"])

    def _aim(self) -> str:
        if self._metric is None:
            return ""
        if self._has_costs:
            return "(:metric minimize (total-cost))"
        if self._metric.is_minimize_makespan():
            return "(:metric minimize (total-time))"
        if self._metric.is_oversubscription():
            gains = [
                _list("*", _number(self._gains[goal]), f"(- 1 (is-violated {name}))")
                for name, goal in self.preferences.items()
            ]
            return _list(":metric maximize", _list("+", "0", *gains))
        if self._metric.is_minimize_expression_on_final_state():
            return _list(":metric minimize", self._expression(self._metric.expression))
        if self._metric.is_maximize_expression_on_final_state():
            return _list(":metric maximize", self._expression(self._metric.expression))
        raise UnsupportedError(f"the metric {self._metric} is not supported")

    def _initial_state(self) -> Iterator[str]:
        problem = self._problem
        values = {}
        for fluent, default in problem.fluents_defaults.items():
            if not default.is_false():
                values.update(dict.fromkeys(get_all_fluent_exp(problem, fluent), default))
        for fluent, value in (values | problem.explicit_initial_values).items():
            if value.is_true():
                yield self._expression(fluent)
            elif not value.is_false():
                yield _list("=", self._expression(fluent), self._expression(value))
        if self._has_costs:
            yield "(= (total-cost) 0)"

    def _timed_effects(self) -> Iterator[str]:
        for timing, effects in self._problem.timed_effects.items():
            for effect in effects:
                is_plain = not (effect.is_conditional() or effect.is_forall())
                if not (is_plain and effect.is_assignment() and effect.value.is_constant()):
                    raise UnsupportedError(f"the timed effect {effect} does more than set a value")
                # No action might come between a breach and its repair.
                name = self._names[effect.fluent.fluent().name]
                if any(f"({name} " in text or f"({name})" in text for text in self._invariants):
                    raise UnsupportedError(
                        f"the timed effect {effect} sets what has invariants or bounds"
                    )
                yield _list("at", str(timing.delay), self._effect(effect))

    def _bounds(self) -> Iterator[str]:
        problem = self._problem
        static = problem.get_static_fluents()
        for fluent in problem.fluents:
            if fluent in static or not (fluent.type.is_int_type() or fluent.type.is_real_type()):
                continue
            lower, upper = fluent.type.lower_bound, fluent.type.upper_bound
            if lower is None and upper is None:
                continue
            for instance in get_all_fluent_exp(problem, fluent):
                if problem.initial_value(instance) is None:
                    raise UnsupportedError(f"{instance} has a bounded type but no initial value")
                for relation, bound in (">=", lower), ("<=", upper):
                    if bound is not None:
                        yield _list(relation, self._expression(instance), _number(bound))

    def _declare(self, fluent: Fluent) -> str:
        if fluent.type.is_user_type():
            raise UnsupportedError(f"the values of the fluent {fluent.name} are objects")
        typed = (f"{self._names['?' + p.name]} - {self._type(p.type)}" for p in fluent.signature)
        return _list(self._names[fluent.name], *typed)

    def _type(self, kind: Type) -> str:
        if not kind.is_user_type():
            raise UnsupportedError(f"a parameter has the type {kind}, which has no objects")
        return self._types[kind]

    def _action(self, action: Action) -> str:
        typed = [f"{self._names['?' + p.name]} - {self._type(p.type)}" for p in action.parameters]
        if isinstance(action, DurativeAction):
            return self._durative_action(action, _list(*typed))
        conditions = [*map(self._expression, action.preconditions), *self._invariants]
        effects = [self._effect(effect) for effect in action.effects]
        if self._has_costs:
            effects.append(_list("increase (total-cost)", self._cost(action)))
        return _list(
            f":action {self._names[action.name]} :parameters {_list(*typed)}",
            f"\n  :precondition {_list('and', *conditions)}",
            f"\n  :effect {_list('and', *effects)}",
        )

    def _durative_action(self, action: DurativeAction, parameters: str) -> str:
        if action.continuous_effects or action.simulated_effects:
            raise UnsupportedError(f"{action.name} has continuous or simulated effects")
        conditions = [
            _list(moment, self._expression(condition))
            for interval, stated in action.conditions.items()
            for moment in _moments(interval)
            for condition in stated
        ]
        for moment in "at start", "at end":
            conditions += [_list(moment, invariant) for invariant in self._invariants]
        effects = [
            _list(_moment(timing), self._effect(effect))
            for timing, stated in action.effects.items()
            for effect in stated
        ]
        if self._has_costs:
            effects.append(_list("at start", _list("increase (total-cost)", self._cost(action))))
        return _list(
            f":durative-action {self._names[action.name]} :parameters {parameters}",
            f"\n  :duration {self._duration(action)}",
            f"\n  :condition {_list('and', *conditions)}",
            f"\n  :effect {_list('and', *effects)}",
        )

    def _duration(self, action: DurativeAction) -> str:
        interval = action.duration
        lower, upper = self._expression(interval.lower), self._expression(interval.upper)
        above = ">" if interval.is_left_open() else ">="
        below = "<" if interval.is_right_open() else "<="
        if (above, lower, below) == (">=", upper, "<="):
            return _list("= ?duration", lower)
        return _list("and", _list(above, "?duration", lower), _list(below, "?duration", upper))

    def _cost(self, action: Action) -> str:
        if self._metric is None or self._metric.is_minimize_sequential_plan_length():
            return "1"
        cost = self._metric.get_action_cost(action)
        if cost is None:
            raise UPUsageError(f"the metric has no cost for {action.name}, and no default")
        return self._expression(cost)

    def _effect(self, effect: Effect) -> str:
        fluent, value = self._expression(effect.fluent), self._expression(effect.value)
        if not effect.fluent.type.is_bool_type():
            verb = "increase" if effect.is_increase() else "decrease"
            text = _list("assign" if effect.is_assignment() else verb, fluent, value)
        elif effect.value.is_bool_constant():
            text = fluent if effect.value.is_true() else _list("not", fluent)
        else:
            text = f"(and (when {value} {fluent}) (when (not {value}) (not {fluent})))"
        if effect.is_conditional():
            text = _list("when", self._expression(effect.condition), text)
        return self._quantify("forall", effect.forall, text) if effect.is_forall() else text

    def _quantify(self, quantifier: str, variables: Iterable[Variable], body: str) -> str:
        typed = (f"{self._variable(one)} - {self._type(one.type)}" for one in variables)
        return _list(quantifier, _list(*typed), body)

    def _variable(self, variable: Variable) -> str:
        if variable not in self._variables:
            self._variables[variable] = self._names.fresh(variable.name, "?")
        return self._variables[variable]

    def _expression(self, node: FNode) -> str:
        parts, kind = [self._expression(arg) for arg in node.args], node.node_type.name
        match kind:
            case "FLUENT_EXP":
                return _list(self._names[node.fluent().name], *parts)
            case "OBJECT_EXP":
                return self._names[node.object().name]
            case "PARAM_EXP":
                return self._names["?" + node.parameter().name]
            case "VARIABLE_EXP":
                return self._variable(node.variable())
            case "BOOL_CONSTANT":
                return "(and)" if node.is_true() else "(or)"
            case "INT_CONSTANT" | "REAL_CONSTANT":
                return _number(node.constant_value())
            case "EXISTS" | "FORALL":
                return self._quantify(kind.lower(), node.variables(), parts[0])
            case "IFF":
                return _list("and", _list("imply", *parts), _list("imply", *reversed(parts)))
        if kind not in _OPERATORS:
            raise UnsupportedError(f"the expression {node} is not supported")
        return _list(_OPERATORS[kind], *parts)
