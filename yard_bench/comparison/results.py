"""What a comparison found, as a file, a table or a data frame."""

import os
import sys
import textwrap
from collections.abc import Iterable
from html import escape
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
from yard_env.base.display import counted, html_table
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
    """What `compare` found. Printing it gives the table, and so does leaving it last in a notebook's cell.

    Attributes:
        summary: The rows of the table, one for each set and policy. `row` picks one.
        runs: What each policy did on each yard with each seed.
        yards: The yards that were played, with their bounds and best known objectives.
        baseline: The policy that the others are paired with.
        seeds: The seeds that were played.
        version: The release of yard-env that made the results.

    Example:
        >>> from yard_bench import compare
        >>> results = compare("rail", ["greedy", "random"], first=3)
        >>> results
        <Results of greedy, random on 3 yards of rail>
        >>> results.row("random").wins
        0
    """

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a results file of any version. Only `verify` checks its schedules and figures.

        Args:
            path: A file that `save` or `yard compare` wrote.

        Returns:
            The results.

        Raises:
            InputError: If the file cannot be read, is too large, or does not hold results.
        """
        return cls.from_content(read_results(path), path)

    def require_protocol(self) -> None:
        """Check that an entry keeps to the scoreboard's protocol. Other results always pass.

        Raises:
            InputError: If these results are an entry that breaks the protocol, or leaves a yard unsolved.
        """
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
        """Convert the results to JSON.

        Returns:
            The text of their file. The schedules are left out if they would make it too large to be read.

        Raises:
            InputError: If the results are an entry that is over the size limit for entries.
        """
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
        """Pick one policy's row of the table.

        Args:
            policy: The policy's label.
            set_name: The set. It may be left out if there is only one.

        Returns:
            The row. Its fields include the mean `objective` and `makespan`, the `difference` from the
            baseline with its `interval` and `difference_percent`, and the number of `wins`.

        Raises:
            InputError: If there is no such policy or set.
        """
        set_name = self._set(set_name)
        rows = {row.policy: row for row in self.rows(set_name)}
        if policy not in rows:
            raise InputError(f"policy: found {policy!r}; {suggest(policy, rows)}")
        return rows[policy]

    def p_values(self, set_name: str | None = None) -> dict[str, float]:
        """Test whether each policy differs from the baseline.

        Args:
            set_name: The set. It may be left out if there is only one.

        Returns:
            The p-value of the paired difference, for each policy that has an interval. They are two-sided,
            and corrected by Holm's method for the number of those policies.

        Raises:
            InputError: If there is no such set.
        """
        set_name = self._set(set_name)
        return p_values((run for run in self.runs if run.set == set_name), self.baseline)

    def with_objective(self, objective: ObjectiveSource | None) -> Self:
        """The same runs, compared by another objective. Nothing is played again.

        Args:
            objective: A sum of measures such as "makespan+0.5*driving", a dict of their weights, or a
                function of a run's figures. None stands for each yard's own objective.

        Returns:
            New results, whose table is of that objective.

        Raises:
            InputError: If it cannot be read, or gives no number on some yard.
        """
        stored, runs = Objective(objective).scored(self.runs)
        summary = summarise(self.yards, runs, self.baseline)
        reported = summarise_reported(self.yards, runs, self.baseline)
        entry = None if stored else self.entry
        return self.replace(entry=entry, objective=stored, runs=runs, summary=summary, reported=reported)

    def to_text(self, width: int = 80) -> str:
        """Lay the tables out as plain text, as `print` does.

        Args:
            width: The most characters in a line. Columns that do not fit follow in a further table.

        Returns:
            The tables and their notes.
        """
        return tables.as_text(self, width)

    def to_markdown(self) -> str:
        """Lay the tables out in Markdown.

        Returns:
            The tables and their notes.
        """
        return tables.as_markdown(self)

    def to_latex(self) -> str:
        """Lay the tables out in LaTeX, with corrected p-values.

        Returns:
            A table for each set. They need no LaTeX package.
        """
        return tables.as_latex(self)

    def to_csv(self, *, runs: bool = False) -> str:
        """Convert the table, or every run, to CSV.

        Args:
            runs: Whether to give a row for each policy, training run, yard and seed, in place of the table.

        Returns:
            The text of a CSV file.
        """
        header, rows = self._cells(runs)
        return csv_text(header, (map(row.get, header) for row in rows))

    def to_dataframe(self, *, runs: bool = False) -> Any:
        """Convert the table, or every run, to a pandas data frame.

        Args:
            runs: Whether to give a row for each policy, training run, yard and seed, in place of the table.

        Returns:
            What `to_csv` holds. The table also has the corrected `p_value`.

        Raises:
            MissingExtraError: If pandas is not installed.
        """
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

    def __repr__(self) -> str:
        def listed(names: Iterable[str]) -> str:
            return textwrap.shorten(", ".join(dict.fromkeys(names)), 80, placeholder=" ...")

        policies, sets = listed(row.policy for row in self.summary), listed(row.set for row in self.summary)
        return f"<Results of {policies} on {counted(len(self.yards), 'yard')} of {sets}>"

    def _repr_html_(self) -> str:
        parts = []
        for section in tables.sections(self):
            columns = section.main + section.extra
            rows = zip(*(column.cells for column in columns), strict=True)
            parts.append(html_table(section.title, rows, [each.heading for each in columns], section.notes))
        return "".join(parts) + f"<p><small>{escape(tables.legend(self))}</small></p>"
