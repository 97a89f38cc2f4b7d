"""What a sequence written in Python is shown."""

import operator
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ._core import InputError


class _Job(NamedTuple):
    times: list[float]
    eligible: list[list[int]]
    route: list[list[tuple[int, float]]]
    work: float
    release: float
    due: float | None
    weight: float
    job_type: str | None


class Plan:
    """The shop and its jobs as they are known before the run.

    Jobs, stages and machines count from 0, and times are planned ones in the scenario's unit.
    """

    def __init__(self, machines: list[int], jobs: list[tuple[Any, ...]], is_routed: bool) -> None:
        self._machines, self._jobs = machines, [_Job(*job) for job in jobs]
        self.jobs: int = len(jobs)
        self.stages: int = len(machines)
        self.is_routed: bool = is_routed

    def __repr__(self) -> str:
        return f"<Plan of {self.jobs} jobs and {self.stages} stages>"

    def machines(self, stage: int) -> int:
        return self._machines[stage]

    def eligible(self, job: int, stage: int) -> list[int]:
        """The machines of a stage that may run the job on its first visit."""
        return self._jobs[job].eligible[stage]

    def time(self, job: int, stage: int) -> float:
        """0 if it skips the stage. On a route, the time to be expected there over all visits."""
        return self._jobs[job].times[stage]

    def work(self, job: int) -> float:
        """Its time over all stages."""
        return self._jobs[job].work

    def route(self, job: int) -> list[list[tuple[int, float]]]:
        """For each step, the stages that may do it, with the time there."""
        return self._jobs[job].route

    def release(self, job: int) -> float:
        return self._jobs[job].release

    def due(self, job: int) -> float | None:
        return self._jobs[job].due

    def weight(self, job: int) -> float:
        return self._jobs[job].weight

    def job_type(self, job: int) -> str | None:
        return self._jobs[job].job_type

    def sorted_by(self, key: Callable[[int], Any]) -> list[int]:
        """All jobs by rising key, ties in listed order."""
        return sorted(range(self.jobs), key=key)


def ordering(name: str, function: Callable[[Plan], Iterable[int]]) -> Callable[..., list[int]]:
    def order(*fields: Any) -> list[int]:
        plan = Plan(*fields)
        given = function(plan)
        jobs = list(given) if isinstance(given, Iterable) else []
        numbers = [operator.index(job) for job in jobs if hasattr(job, "__index__")]
        if len(jobs) != plan.jobs or sorted(numbers) != list(range(plan.jobs)):
            wanted = f"each of the numbers 0 to {plan.jobs - 1} once"
            raise InputError(f"the sequence `{name}` gave {given!r:.80}; it must give {wanted}")
        return numbers

    return order
