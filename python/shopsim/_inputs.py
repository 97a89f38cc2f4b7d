"""From Python's values to a scenario's text, flags and files."""

import datetime
import json
import os
import sys
import tempfile
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

from ._core import InputError

FLAGS = {"replications", "seed", "objective", "seconds", "spread", "instance", "trace", "threads", "engine"}
REPEATED_FLAGS = {"policy", "realization"}
SWITCHES = {"raw", "no_racing"}


def _is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def _length(time: datetime.timedelta) -> str:
    return f"{time.total_seconds()} sec"


def _for_file(value: object) -> object:
    return _length(value) if isinstance(value, datetime.timedelta) else value


class Inputs(AbstractContextManager["Inputs"]):
    """A DataFrame is read as the file that it would be, which lasts as long as this does."""

    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._tables = 0

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, InputError):
            error.args = tuple(self.tidy([str(error)]))
        if self._folder:
            self._folder.cleanup()

    def tidy(self, lines: list[str]) -> list[str]:
        """Leaves the passing folder out of messages."""
        return [line.replace(self._folder.name + os.sep, "") if self._folder else line for line in lines]

    def path(self, table: Any) -> str:
        if not _is_frame(table):
            return os.fsdecode(table)
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="shopsim-")
        self._tables += 1
        path = os.path.join(self._folder.name, f"DataFrame{self._tables if self._tables > 1 else ''}.csv")
        # An index of plain numbers only counts rows; any other names the jobs.
        has_ids = any(table.index.names) or table.index.dtype.kind not in "iu"
        table = table.apply(lambda own: own.map(_for_file, na_action="ignore") if own.dtype.kind in "mO" else own)
        table.to_csv(path, index=has_ids, index_label=[name or "job" for name in table.index.names])
        return path

    def scenario(self, source: Any) -> tuple[str, str | None]:
        """A path, and the text if that is in no file."""
        if isinstance(source, str) and ("\n" in source or source.startswith("{")):
            return "scenario.yaml", source
        if not isinstance(source, Mapping):
            return self.path(source), None
        jobs = source.get("jobs")
        if _is_frame(jobs) or isinstance(jobs, list | tuple) and jobs and all(map(_is_frame, jobs)):
            source = {**source, "jobs": {"file": jobs}}
        # A line for each key lets a message show the place.
        return "scenario.yaml", self._text(source, indent=1)

    def setting(self, name: str, value: object) -> str:
        return f"{name}={self._text(value)}"

    def flags(self, settings: Mapping[str, Any]) -> list[str]:
        flags = []
        for name, value in settings.items():
            if name in SWITCHES:
                flags += [f"--{name.replace('_', '-')}"] if value else []
            elif name in FLAGS | REPEATED_FLAGS:
                values = value if name in REPEATED_FLAGS and isinstance(value, list | tuple) else [value]
                words = [own if isinstance(own, str) else self._text(own) for own in values if own is not None]
                flags += [f"--{name}={word}" for word in words]
            else:
                flags.append(f"--set={self.setting(name, value)}")
        return flags

    def _text(self, value: object, indent: int | None = None) -> str:
        return json.dumps(value, default=self._plain, ensure_ascii=False, indent=indent)

    def _plain(self, value: Any) -> object:
        if _is_frame(value) or isinstance(value, os.PathLike):
            return self.path(value)
        if isinstance(value, datetime.timedelta):
            return _length(value)
        if isinstance(value, datetime.date | datetime.time):
            return str(value)
        if isinstance(value, Mapping):
            return dict(value)
        if isinstance(value, range):
            return list(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        raise InputError(f"a scenario cannot hold {value!r}; use numbers, text, lists, dicts, dates or DataFrames")
