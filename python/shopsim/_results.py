"""What the commands give back."""

import json
import os
import warnings
from typing import TYPE_CHECKING, Any

from ._core import Found, InputError
from ._frames import frame

if TYPE_CHECKING:
    from pandas import DataFrame


class ShopWarning(UserWarning):
    """What the command line would print as a warning."""


def warn(lines: list[str], depth: int = 3) -> None:
    for line in lines:
        warnings.warn(line, ShopWarning, stacklevel=depth)


class _Outcome:
    def __init__(self, found: Found, readings: list[str]) -> None:
        self._found = found
        self.readings: list[str] = readings
        """How each table was read."""

    def __repr__(self) -> str:
        return self._part("text")

    def _repr_html_(self) -> str | None:
        return self._found.part("html")

    def write(self, folder: str | os.PathLike[str], *, charts: bool = True) -> None:
        """Writes the command's files."""
        warn(self._found.write(folder, charts))

    def _part(self, name: str, lack: str = "") -> str:
        text = self._found.part(name)
        if text is None:
            raise InputError(lack)
        return text

    def _frame(self, name: str, lack: str = "") -> "DataFrame":
        return frame(self._part(name, lack))


class Results(_Outcome):
    """What `run` found. It prints as the command does, and in a notebook shows the answer, table and main chart."""

    @property
    def best(self) -> str | None:
        """The best policy, on average over the cells; with `decide`, that of the chosen design, if any."""
        return self._found.part("best")

    def to_dict(self) -> dict[str, Any]:
        """As results.json."""
        return dict(json.loads(self._part("results.json")))

    def summary(self) -> "DataFrame":
        """A row for each cell, policy and metric."""
        return self._frame("summary.csv")

    def schedule(self) -> "DataFrame":
        """A row for each operation of the traced replications."""
        return self._frame("schedule.csv")

    def jobs(self) -> "DataFrame":
        """Each listed job's completion, and its chance of being late."""
        return self._frame("jobs.csv")

    def replications(self) -> "DataFrame":
        """Every replication's metrics."""
        return self._frame("replications.csv", "so many values are kept only if asked for; run with raw=True")

    def plan(self) -> "DataFrame":
        """The operations of each plan, at planned times."""
        return self._frame("plan.csv", "no policy makes a plan; add one such as {'schedule': 'optimize'}")


class Improvements(_Outcome):
    """What `improve` found."""

    def to_dict(self) -> dict[str, Any]:
        """As improvements.json."""
        return dict(json.loads(self._part("improvements.json")))

    def summary(self) -> "DataFrame":
        """A row for each change, the best first."""
        return self._frame("improvements.csv")


class Fits(_Outcome):
    """What `fit` found."""

    @property
    def times(self) -> str:
        """A scenario with the fitted times, which `run` takes."""
        return self._part("times.yaml")

    @property
    def model(self) -> str | None:
        """From an event log, a scenario that keeps running, with its routes and arrivals."""
        return self._found.part("model.yaml")

    def summary(self) -> "DataFrame":
        """A row for each distribution that was tried."""
        return self._frame("fits.csv")
