"""From a DataFrame to the CSV file that holds the same."""

import csv
import datetime
import numbers
import sys
from typing import Any


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def as_time(value: Any) -> str | None:
    """A date or a length of time, as shopsim reads one."""
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M") and not value.shape:
        value = value.astype("timedelta64[us]" if value.dtype.kind == "m" else "datetime64[us]").item()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".rstrip("0").rstrip(".")
    return str(value) if isinstance(value, datetime.date | datetime.time) else None


def _is_compound(value: object) -> bool:
    return isinstance(value, list | tuple | dict | sys.modules["pandas"].Interval) or getattr(value, "ndim", 0) > 0


def _cell(value: Any) -> object:
    # One gap turns a column of whole numbers into floats, and ids must not change by that.
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    return as_time(value) or (value.tolist() if hasattr(value, "tolist") else value)


def _headers(frame: Any) -> list[str]:
    """A bare number over a column could be taken for a time, so it becomes a stage's name."""
    headers, is_counted = [], list(frame.columns) == list(range(frame.shape[1]))
    for label, kind in zip(frame.columns, frame.dtypes, strict=True):
        if not isinstance(label, numbers.Real):
            headers.append(" ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label))
        elif kind.kind == "O":
            headers.append("")
        else:
            headers.append(f"S{1 + sum(map(bool, headers)) if is_counted else label}")
    return headers


def write_table(frame: Any, path: str) -> list[str]:
    """Gives the headers of the columns whose cells hold more than one value."""
    columns = list(zip(_headers(frame), (own for _, own in frame.items()), strict=True))
    taken = {header for header, _ in columns}
    for level in reversed(range(frame.index.nlevels)):
        labels = frame.index.get_level_values(level)
        # Plain numbers with no name only count the rows.
        if labels.dtype.kind not in "iu" if labels.name is None else str(labels.name) not in taken:
            columns.insert(0, ("" if labels.name is None else str(labels.name), labels))
    cells = [["" if gap else _cell(value) for value, gap in zip(own, own.isna(), strict=True)] for _, own in columns]
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([[header for header, _ in columns], *zip(*cells, strict=True)])
    return [header for header, own in columns if own.dtype.kind == "O" and any(map(_is_compound, own))]
