"""What a comparison found, as a file, a table or a data frame."""

import os
import sys
from typing import Any, Self

from yard_bench.comparison import tables
from yard_bench.comparison.entry import MAX_ENTRY_BYTES
from yard_bench.comparison.objective import Objective, ObjectiveSource
from yard_bench.comparison.records import (
    PORT_FIGURES,
    TRAINING_FIGURES,
    Comparison,
    Figures,
    Run,
    Summary,
    flat,
)
from yard_bench.comparison.statistics import p_values, summarise, summarise_reported
from yard_env import InputError, MissingExtraError
from yard_env.base.errors import is_installed, suggest
from yard_env.base.files import StrPath, csv_text, read_json
from yard_env.base.limits import MAX_FILE_BYTES

_ONLY_IF_FILLED = {*PORT_FIGURES, *TRAINING_FIGURES, "training_run", "yard_objective", "tick_seconds"}


def read_results(path: StrPath) -> Any:
    """What a results file holds, if it is within the size limit, which is lower for an entry."""
    content = read_json(path)
    if isinstance(content, dict) and content.get("entry"):
        cure = "keep it as `yard compare` wrote it, in UTF-8 and without added spaces"
        _require_entry_size(path, os.path.getsize(path), cure)  # noqa: PTH202
    return content


def _require_entry_size(place: StrPath, size: int, cure: str) -> None:
    if size > MAX_ENTRY_BYTES:
        raise InputError(f"{place}: has {size:,} bytes, over an entry's limit of {MAX_ENTRY_BYTES:,}; {cure}")


class Results(Comparison):
    """The results of `compare`. Printing them gives the table."""

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a file of any version. Only `verify` checks its schedules and figures."""
        return cls.from_content(read_results(path), path)

    def require_protocol(self) -> None:
        """Raise `InputError` if these results are an entry, and do not keep to the scoreboard's protocol."""
        if self.entry is None:
            return
        players = [policy for policy, _ in {(run.policy, run.training_run) for run in self.runs}]
        is_altered = self.delay is not None or self.objective is not None
        self.entry.require_protocol([y.set for y in self.yards], self.seeds, players, is_altered=is_altered)
        if failed := next((run for run in self.runs if run.status != "solved"), None):
            raise InputError(
                f"entry: {failed.training_run or failed.policy} has not solved {failed.yard} "
                f"({failed.problem or failed.status}); an entry needs a schedule for every yard"
            )

    def to_json(self) -> str:
        """The text of the file. It is without the schedules if with them it were too large to be read."""
        text = super().to_json()
        if self.entry:
            cure = "its schedules have too many drives and rehandles; save them as plain results instead"
            _require_entry_size("entry", len(text), cure)
        elif len(text) > MAX_FILE_BYTES and any(run.schedule for run in self.runs):
            limit = f"{MAX_FILE_BYTES // 2**20} MB"
            print(f"Leaving out the schedules: with them the results are over {limit}", file=sys.stderr)
            runs = [run.replace(schedule=None) for run in self.runs]
            return self.replace(runs=runs, instances=None).to_json()
        return text

    def row(self, policy: str, set_name: str | None = None) -> Summary:
        """A policy's row of the table. The set may be left out if there is only one."""
        set_name = self._set(set_name)
        rows = {row.policy: row for row in self.rows(set_name)}
        if policy not in rows:
            raise InputError(f"policy: found {policy!r}; {suggest(policy, rows)}")
        return rows[policy]

    def p_values(self, set_name: str | None = None) -> dict[str, float]:
        """For each policy, the p-value of its paired difference from the baseline.

        They are two-sided, and corrected by Holm's method for the number of policies that have one, which are
        those with an interval. The set may be left out if there is only one.
        """
        set_name = self._set(set_name)
        return p_values((run for run in self.runs if run.set == set_name), self.baseline)

    def with_objective(self, objective: ObjectiveSource | None) -> Self:
        """The same runs, compared by another objective. Nothing is played again.

        Args:
            objective: A sum of measures such as "makespan+0.5*driving", a dict of their weights, or a
                function of a run's figures. None stands for each yard's own objective.

        Raises:
            InputError: If it cannot be read, or gives no number on some yard.
        """
        stored, runs = Objective(objective).scored(self.runs)
        summary = summarise(self.yards, runs, self.baseline)
        reported = summarise_reported(self.yards, runs, self.baseline)
        entry = None if stored else self.entry
        return self.replace(entry=entry, objective=stored, runs=runs, summary=summary, reported=reported)

    def to_text(self, width: int = 80) -> str:
        """The tables, with columns that do not fit in `width` carried over to a further table."""
        return tables.as_text(self, width)

    def to_markdown(self) -> str:
        """The tables in Markdown."""
        return tables.as_markdown(self)

    def to_latex(self) -> str:
        """The tables in LaTeX, with corrected p-values. They need no package."""
        return tables.as_latex(self)

    def to_csv(self, *, runs: bool = False) -> str:
        """The table as CSV, or with `runs` a row for each policy, training run, yard and seed."""
        header, rows = self._cells(runs)
        return csv_text(header, (map(row.get, header) for row in rows))

    def to_dataframe(self, *, runs: bool = False) -> Any:
        """What `to_csv` holds, as a pandas `DataFrame`. The table also has the corrected `p_value`."""
        if not is_installed("pandas"):
            raise MissingExtraError(
                "a data frame needs pandas, which is not installed; run: pip install pandas"
            )
        import pandas

        header, rows = self._cells(runs)
        if not runs:
            found = {name: self.p_values(name) for name in {row.set for row in self.summary}}
            header.insert(header.index("interval") + 1, "p_value")
            rows = [row | {"p_value": found[row["set"]].get(row["policy"])} for row in rows]
        # A cell that is left out becomes NaN, which keeps a column of numbers numeric.
        filled = [{key: value for key, value in row.items() if value is not None} for row in rows]
        return pandas.DataFrame(filled, columns=header)

    def _set(self, name: str | None) -> str:
        sets = list(dict.fromkeys(row.set for row in self.summary))
        if name not in sets and (name is not None or len(sets) != 1):
            raise InputError(f"set: found {name!r}; {suggest(name or '', sets)}")
        return name or sets[0]

    def _cells(self, runs: bool) -> tuple[list[str], list[dict[str, Any]]]:
        if runs:
            apart = ("figures", "schedule", "illegal_actions")
            fields = [key for key in (*Run.model_fields, *Figures.model_fields) if key not in apart]
            fields += ["illegal_actions"] * any(run.illegal_actions for run in self.runs)
            fields.append("tick_seconds")
            ticks = {(yard.set, yard.name): {"tick_seconds": yard.tick_seconds} for yard in self.yards}
            rows = [
                dict(run) | (flat(run.figures) if run.figures else {}) | ticks.get((run.set, run.yard), {})
                for run in self.runs
            ]
        else:
            fields, rows = list(Summary.model_fields), list(map(flat, self.summary + (self.reported or ())))
        filled = {key for row in rows for key, value in row.items() if value is not None}
        header = [key for key in fields if key not in _ONLY_IF_FILLED or key in filled]
        header += dict.fromkeys(key for row in rows for key in row if key.startswith("quay_idle_"))
        return header, rows

    def __str__(self) -> str:
        return self.to_text()
