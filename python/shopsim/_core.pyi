from collections.abc import Callable
from os import PathLike
from typing import Any, final

__version__: str

class InputError(ValueError):
    """A fault in a scenario, a file or a setting."""

@final
class Waiting:
    """A waiting job as a dispatch rule sees it. Times are planned ones, in the scenario's unit."""

    job: int
    """Its place in the scenario's list, or among the arrivals; from 0."""
    stage: int
    """The stage that it waits for; from 0."""
    now: float
    since: float
    """When it ended its last operation, or was released."""
    release: float
    time: float
    """Of this operation."""
    work_left: float
    """Of this operation and all later ones."""
    steps_left: float
    total_work: float
    next_time: float
    """Of its next operation; 0 after the last."""
    next_queue: float
    """The work that waits at the stage of its next operation."""
    setup: float
    """What the choosing machine would need for it."""
    due: float | None
    weight: float
    job_type: str | None

@final
class Found:
    readings: list[str]
    warnings: list[str]
    def part(self, name: str) -> str | None: ...
    def write(self, folder: str | PathLike[str], charts: bool) -> list[str]: ...

def study(
    improves: bool,
    scenario: tuple[str, str | None],
    flags: list[str],
    policies: tuple[dict[str, Callable[..., list[int]]], dict[str, Callable[[Waiting], Any]]],
    progress: Callable[[float], None],
    /,
) -> Found: ...
def fit(path: str, set: list[str]) -> Found: ...
def command(arguments: list[str]) -> int: ...
