"""How far a run may share answers, which it narrows when a call shows that it must."""

from ._call import Reply, Rung
from ._reads import MOST_LITERALS


class Sharing:
    """The planner fixes what is ignored when it starts, so to narrow that it must start again."""

    def __init__(self) -> None:
        self.heeded: set[tuple[str, str]] = set()
        """The actions or functions, and their variables, that are taken out of ignores."""
        self.per_task = False
        """Whether cached answers are kept to this task."""
        self.restart = ""
        """Why the planner must start again, if it must."""
        self.warnings: list[str] = []
        self._warned: set[tuple[str, str]] = set()

    def admits(self, rung: Rung, subject: str, reply: Reply) -> bool:
        """Whether the planner, as it was started, would use the reply only where it holds."""
        name = rung.level.name
        if reply.unlisted and (rung.ignored or rung.task.cached and not self.per_task):
            self.heeded.update((subject, variable) for variable in rung.ignored.values())
            self.per_task = rung.task.cached
            self._start_again(
                f"{name} read more than {MOST_LITERALS} changing facts, so its answers serve one "
                "state of one task, whatever ignores says"
            )
            return False
        for variable in reply.named:
            use = "needs a real str" if reply.needs_str else "uses the name of the object"
            message = (
                f"{name} {use} in {variable}, so its answers are not shared between objects, "
                f"although ignores lists {variable} for {subject}"
            )
            if variable in reply.keyed:
                message += (
                    ". A dict's key uses the name: write also=[plandem.Also(answer, args=(...))]"
                    " in place of the dict"
                )
            if not rung.level.reads_state:  # its replies have no "given"
                self.heeded.add((subject, variable))
                self._start_again(message)
            elif (subject, variable) not in self._warned:
                self._warned.add((subject, variable))
                self.warnings.append(message)
        return rung.level.reads_state or not reply.named

    def version(self, own: str, task_id: str) -> str:
        """Keeps narrow answers apart in a cache, where a run that ignores more would share them."""
        words = [f"heeding {variable} of {name}" for name, variable in sorted(self.heeded)]
        if self.per_task:
            words.append(f"for the task {task_id}")
        return " ".join([str(own), *words])

    def _start_again(self, reason: str) -> None:
        if not self.restart:
            self.restart = reason
            self.warnings.append(reason + "; the search started again")
