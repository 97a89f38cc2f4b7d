"""From Python's values to a scenario's text, flags and files."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any

from ._core import InputError
from ._tables import as_time, is_frame, write_table

FLAGS = {"replications", "seed", "objective", "seconds", "spread", "instance", "trace", "threads", "engine"}
REPEATED_FLAGS = {"policy", "realization"}
SWITCHES = {"raw", "no_racing"}


class Inputs(AbstractContextManager["Inputs"]):
    """A DataFrame is read as the file that it would be, which lasts as long as this does."""

    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._tables = 0
        self._compounds: list[str] = []

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, InputError):
            error.args = tuple(self.tidy([str(error)]))
        if self._folder:
            self._folder.cleanup()

    def tidy(self, lines: list[str]) -> list[str]:
        """Leaves the passing folder out of messages."""
        return [line.replace(self._folder.name + os.sep, "") if self._folder else line for line in lines]

    def check(self, readings: list[str]) -> None:
        """Lists in cells can be routes. Any others were meant as times, and must not be passed over."""
        for header in self._compounds:
            if any(f"`{header}`" in reading.partition("left out:")[2] for reading in readings):
                fix = f"give bounds as `{header} min` and `{header} max`, and distributions in a list of jobs"
                raise InputError(f"the column `{header}` has several values in a cell; {fix}")

    def path(self, table: Any) -> str:
        if not is_frame(table):
            if not isinstance(table, str | bytes | os.PathLike):
                raise InputError(f"a {type(table).__name__} cannot be read; give a path, a dict or a DataFrame")
            return os.fsdecode(table)
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="shopsim-")
        self._tables += 1
        path = os.path.join(self._folder.name, f"DataFrame{self._tables if self._tables > 1 else ''}.csv")
        self._compounds += write_table(table, path)
        return path

    def scenario(self, source: Any) -> tuple[str, str | None]:
        """A path, and the text if that is in no file."""
        if isinstance(source, str) and ("\n" in source or ": " in source and not os.path.exists(source)):
            return "scenario.yaml", source
        if isinstance(source, list | tuple):
            source = {"jobs": source}
        if not isinstance(source, Mapping):
            return self.path(source), None
        jobs = source.get("jobs")
        if is_frame(jobs) or isinstance(jobs, list | tuple) and jobs and all(map(is_frame, jobs)):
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
                is_many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
                values = value if name in REPEATED_FLAGS and is_many else [value]
                words = [own if isinstance(own, str) else self._text(own) for own in values if own is not None]
                flags += [f"--{name}={word}" for word in words]
            else:
                flags.append(f"--set={self.setting(name, value)}")
        return flags

    def _text(self, value: object, indent: int | None = None) -> str:
        return json.dumps(self._plain(value), ensure_ascii=False, indent=indent)

    def _plain(self, value: Any) -> object:
        if is_frame(value) or isinstance(value, os.PathLike):
            return self.path(value)
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Mapping):
            return {str(self._plain(key)): self._plain(own) for key, own in value.items()}
        if time := as_time(value):
            return time
        if getattr(value, "shape", None) == ():
            return value.item()
        if isinstance(value, list | tuple | range) or hasattr(value, "tolist"):
            return [self._plain(own) for own in value]
        raise InputError(f"a scenario cannot hold {value!r}; use numbers, text, lists, dicts, dates or DataFrames")
