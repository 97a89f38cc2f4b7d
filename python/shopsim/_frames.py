"""From a CSV file's text to a DataFrame."""

import io
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame, Series

NAMES = {"policy", "job", "stage", "machine", "metric", "type", "change", "target", "time"}
COUNTS = {"cell", "replication", "step", "samples", "rank"}


def _typed(column: "Series[str]", is_factor: bool) -> "Series":
    if column.name not in NAMES:
        kinds = [int, float] if is_factor or column.name in COUNTS else [float]
        for kind in kinds:
            try:
                return column.astype(kind)
            except (ValueError, OverflowError):
                pass
        if column.isin(["true", "false"]).all():
            return column == "true"
    # The file guards text that a spreadsheet would run, which a DataFrame has no need of.
    return column.str.replace(r"^'( *[-=+@\t\r])", r"\1", regex=True)


def frame(text: str) -> "DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError("this needs pandas; `pip install pandas`, or use write()") from error
    # Read as text, ids keep their zeros and numbers their last digit.
    table = pandas.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, na_values=[""])
    names = list(table.columns)
    factors = names[: names.index("policy")] if "policy" in names else []
    return pandas.DataFrame({name: _typed(table[name], name in factors) for name in names})
