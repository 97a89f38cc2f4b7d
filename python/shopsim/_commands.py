"""`run`, `improve` and `fit`."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, Union

from . import _core
from ._inputs import Inputs
from ._policies import Plan, ordering
from ._progress import Progress
from ._results import Fits, Improvements, Results, warn

if TYPE_CHECKING:
    import pandas

Source = Union[str, os.PathLike[str], Mapping[str, Any], "pandas.DataFrame"]
Sequences = Mapping[str, Callable[[Plan], Iterable[int]]]
Rules = Mapping[str, Callable[[_core.Waiting], float]]
Kind = TypeVar("Kind", Results, Improvements)


def run(
    scenario: Source,
    *,
    sequences: Sequences | None = None,
    dispatch: Rules | None = None,
    progress: bool = True,
    **settings: Any,
) -> Results:
    """Compares policies, as `shopsim run` does.

    `scenario` is a path, a dict, a scenario's text or a DataFrame of jobs. `sequences` and `dispatch` add policies by
    name. Each setting is a flag of the command, such as `replications=500` or `policy=["spt", "edd"]`, or else a factor
    or a key, as for `--set`.
    """
    return _study(Results, scenario, sequences, dispatch, progress, settings)


def improve(
    scenario: Source,
    *,
    sequences: Sequences | None = None,
    dispatch: Rules | None = None,
    progress: bool = True,
    **settings: Any,
) -> Improvements:
    """Ranks single changes to the shop, as `shopsim improve` does. It takes what `run` takes."""
    return _study(Improvements, scenario, sequences, dispatch, progress, settings)


def fit(history: Union[str, os.PathLike[str], "pandas.DataFrame"], **settings: Any) -> Fits:
    """Fits distributions to logged times, and a model to an event log, as `shopsim fit` does."""
    out, charts = settings.pop("out", None), not settings.pop("no_charts", False)
    with Inputs() as inputs:
        found = _core.fit(inputs.path(history), [inputs.setting(name, value) for name, value in settings.items()])
        fits = Fits(found, inputs.tidy(found.readings))
        warn(inputs.tidy(found.warnings))
    if out is not None:
        fits.write(out, charts=charts)
    return fits


def _study(
    kind: type[Kind],
    scenario: Source,
    sequences: Sequences | None,
    dispatch: Rules | None,
    shows_progress: bool,
    settings: dict[str, Any],
) -> Kind:
    orders = {name: ordering(name, function) for name, function in (sequences or {}).items()}
    rules, out, charts = dict(dispatch or {}), settings.pop("out", None), not settings.pop("no_charts", False)
    with Inputs() as inputs, Progress(shows_progress) as progress:
        source, flags = inputs.scenario(scenario), inputs.flags(settings)
        found = _core.study(kind is Improvements, source, flags, (orders, rules), progress.show)
        inputs.check(found.readings)
        outcome, warnings = kind(found, inputs.tidy(found.readings)), inputs.tidy(found.warnings)
    warn(warnings, depth=4)
    if out is not None:
        outcome.write(out, charts=charts)
    return outcome
