"""The tables of docs/results/scoreboard.md, from the entries in scoreboard/. Each is verified first."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from urllib.parse import quote

from yard_bench import SET_NAMES, Results, load_set, verify
from yard_bench.comparison.layout import markdown_text, printable
from yard_env import InputError, YardError
from yard_env.base.files import files_under, write_text

ROOT = Path(__file__).resolve().parent.parent
PAGE, ENTRIES = ROOT / "docs" / "results" / "scoreboard.md", ROOT / "scoreboard"
MARK = "<!-- benchmarks/scoreboard_page.py writes all that follows. -->\n"
TRACKS = ("shortlist", "options", "open")


def best_known(name: str, entries: Sequence[Results]) -> dict[str, float]:
    """The set's record for each yard, or without records the best run of any entry."""
    found = defaultdict(list)
    for run in (run for results in entries for run in results.runs):
        found[run.yard].append(run.figures.objective)
    return {case.instance.name: case.best_known or min(found[case.instance.name]) for case in load_set(name)}


def text(words: str) -> str:
    return markdown_text(printable(words))


def link(label: str, address: str) -> str:
    """A path is one from the repository's root."""
    return f"[{text(label)}]({'../../' * ('://' not in address)}{quote(address, safe=':/?#@=&%+')})"


def cells(path: str, results: Results, best: dict[str, float]) -> dict[str, str]:
    entry, (row,) = results.entry, results.summary
    gap = fmean(100 * (run.figures.objective / best[run.yard] - 1) for run in results.runs)
    spread = f"{row.training_best:,.0f} to {row.training_worst:,.0f}" if row.training_runs else ""
    found = {
        "Track": entry.track,
        "Method": link(row.policy, path),
        "Objective": f"{row.objective:,.1f}",
        "Three runs": spread,
        "% over best": f"{gap:z.2f}".replace("-", "−"),
    }
    if row.mean_turn_time:
        found |= {"Turn time": f"{row.mean_turn_time:,.1f}", "95th pct.": f"{row.p95_turn_time:,.1f}"}
    return found | {"Seconds": f"{row.seconds:,.3f}"}


def accounts(entries: Sequence[Results]) -> str:
    """What the authors say of their methods. Entries that say the same share a line."""
    sets = defaultdict(list)
    for results in entries:
        entry, method = results.entry, text(results.summary[0].policy)
        account = f"{text(entry.budget)} Release {text(results.version)}. {link('Code', entry.code)}"
        sets[method, account].append(f"`{results.yards[0].set}`")
    return "".join(
        f"- **{method}** on {', '.join(sets[method, account])}: {account}\n"
        for method, account in sorted(sets)
    )


def table(name: str, entries: dict[str, Results]) -> str:
    def rank(path: str) -> tuple[int, float]:
        return TRACKS.index(entries[path].entry.track), entries[path].summary[0].objective

    best = best_known(name, list(entries.values()))
    rows = [cells(path, entries[path], best) for path in sorted(entries, key=rank)]
    rule = [":--", ":--", *["--:"] * (len(rows[0]) - 2)]
    return "".join(f"| {' | '.join(line)} |\n" for line in (rows[0], rule, *(row.values() for row in rows)))


def tables(folder: Path = ENTRIES) -> str:
    sets = defaultdict(dict)
    for file in files_under(folder):
        results = verify(file).results
        if not results.entry:
            raise InputError(f"{file}: is no entry; write it with `yard compare --entry`")
        if "://" not in (code := results.entry.code) and not (ROOT / code).exists():
            raise InputError(f"{file}: entry, code: the repository has no {code}; add it, or give an address")
        sets[results.yards[0].set][file.relative_to(folder.parent).as_posix()] = results
    names = [name for name in SET_NAMES if name in sets]
    sections = {f"`{name}`": table(name, sets[name]) for name in names}
    sections["Budgets and code"] = accounts([results for name in names for results in sets[name].values()])
    return "".join(f"\n### {heading}\n\n{body}" for heading, body in sections.items())


def page() -> str:
    return PAGE.read_text("utf-8").partition(MARK)[0] + MARK + tables()


if __name__ == "__main__":
    try:
        write_text(PAGE, page(), overwrite=True)
    except YardError as error:
        sys.exit(str(error))
