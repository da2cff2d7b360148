"""What a comparison found, as a file, a table or CSV."""

from yard_bench.comparison import tables
from yard_bench.comparison.records import (
    PORT_FIGURES,
    TRAINING_FIGURES,
    Comparison,
    Figures,
    Run,
    Summary,
    flat,
)
from yard_env import InputError
from yard_env.base.errors import suggest
from yard_env.base.files import csv_text

_ONLY_IF_FILLED = {*PORT_FIGURES, *TRAINING_FIGURES, "training_run"}


class Results(Comparison):
    """The results of `compare`. Printing them gives the table."""

    def row(self, policy: str, set_name: str | None = None) -> Summary:
        """A policy's row of the table. The set may be left out if there is only one."""
        sets = list(dict.fromkeys(row.set for row in self.summary))
        if set_name not in sets and (set_name is not None or len(sets) > 1):
            raise InputError(f"set: found {set_name!r}; {suggest(set_name or '', sets)}")
        rows = {row.policy: row for row in self.summary if set_name in (None, row.set)}
        if policy not in rows:
            raise InputError(f"policy: found {policy!r}; {suggest(policy, rows)}")
        return rows[policy]

    def to_text(self, width: int = 80) -> str:
        """The tables, with columns that do not fit in `width` carried over to a further table."""
        return tables.as_text(self, width)

    def to_markdown(self) -> str:
        """The tables in Markdown."""
        return tables.as_markdown(self)

    def to_csv(self, *, runs: bool = False) -> str:
        """The table as CSV, or with `runs` a row for each policy, training run, yard and seed."""
        if runs:
            fields = [key for key in (*Run.model_fields, *Figures.model_fields) if key != "figures"]
            fields.remove("illegal_actions")
            fields += ["illegal_actions"] * any(run.illegal_actions for run in self.runs)
            rows = [dict(run) | (flat(run.figures) if run.figures else {}) for run in self.runs]
        else:
            fields, rows = list(Summary.model_fields), list(map(flat, self.summary))
        filled = {key for row in rows for key, value in row.items() if value is not None}
        header = [key for key in fields if key not in _ONLY_IF_FILLED or key in filled]
        header += dict.fromkeys(key for row in rows for key in row if key.startswith("quay_idle_"))
        return csv_text(header, (map(row.get, header) for row in rows))

    def __str__(self) -> str:
        return self.to_text()
