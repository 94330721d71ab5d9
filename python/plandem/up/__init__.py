"""The planner as an engine of unified-planning. It needs the extra "up".

Register it with factory.add_engine("plandem", "plandem.up", "PlandemEngine").
"""

try:
    from ._engine import PlandemEngine
except ModuleNotFoundError as error:
    if error.name != "unified_planning":
        raise
    raise ModuleNotFoundError(
        'plandem.up needs unified-planning: install plandem with its extra, as in ".[up]"',
        name=error.name,
    ) from None

__all__ = ["PlandemEngine"]
