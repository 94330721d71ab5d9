"""The planner's messages, for someone who has written no PDDL and typed no command."""

import re

# The translation's files are gone by the time that anyone reads of them.
_POSITION = re.compile(r"(?<![\w/\\.-])(?:domain|problem)\.pddl(?::\d+){0,2}: ")
_MENTION = re.compile(r" \(?(?:at|in|see) (?:domain|problem)\.pddl(?::\d+){0,2}\)?")
# Nearly every float is such a cost, as the exact fraction that it is, and no result changes.
_ROUNDING = "costs are rounded down to"


def for_engine(message: str) -> str:
    """An empty result means that the message is of no use."""
    if _ROUNDING in message:
        return ""
    message = _MENTION.sub("", _POSITION.sub("", message))
    return re.sub(r"\btime_limit\b", "timeout", message)
