"""Prints the package's public names and signatures, one fact a line.

To record a release, run it with that release's package on PYTHONPATH.
"""

import dataclasses
import inspect

import plandem
import plandem.up


def signature_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    for place, parameter in enumerate(parameters):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name} takes {parameter.kind.description} arguments"
            continue
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} at {place}"
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            yield f"{name} needs {parameter.name}"
        else:
            yield f"{name} defaults {parameter.name} to {parameter.default!r}"
    if inspect.iscoroutinefunction(function):
        yield f"{name} is async"


def class_facts(name, kind):
    for base in kind.__mro__[1:-1]:
        if not base.__name__.startswith("_"):
            yield f"{name} is a {base.__name__}"
    if dataclasses.is_dataclass(kind):
        yield from (f"{name} has {field.name}" for field in dataclasses.fields(kind))
    if kind is not plandem.State:  # which only the package makes
        yield from signature_facts(name, kind)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("plandem")]
    protocols = "__contains__", "__iter__", "__len__"
    for member in {member for base in ours for member in vars(base)}:
        if not member.startswith("_") or member in protocols:
            yield f"{name} has {member}"
            if inspect.isfunction(getattr(kind, member)):
                yield from signature_facts(f"{name}.{member}", getattr(kind, member))


def facts():
    found = set()
    for module in plandem, plandem.up:
        for name in module.__all__:
            value = getattr(module, name)
            found.add(f"{module.__name__} has {name}")
            if inspect.isclass(value):
                found.update(class_facts(name, value))
            elif callable(value):
                found.update(signature_facts(name, value))
    return found


if __name__ == "__main__":
    print(*sorted(facts()), sep="\n")
