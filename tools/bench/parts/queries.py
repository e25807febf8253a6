"""Every mode against the indexes of sdsl-lite and libdivsufsort."""

import json
import subprocess
from collections import defaultdict
from pathlib import Path

from entrants import Entrant
from publish import QUERIES, UNITS, Figures, label_of
from race import Absent, Series, cell, ratio_text, table
from session import Query, Session

PEERS = ["plain", "huff", "rrr63", "hyb", "rlmn", "sada"]
# The peer with the same design as a backend.
COUNTERPARTS = {"ssa": "huff", "af": "hyb", "rlfm": "rlmn", "fmi": "rrr63", "csa": "sada",
                "ccsa": "sada"}
CLASSIC = {"count": Query("count", "counted", "byte", amount=4000),
           "batch": Query("count_batch", "counted", "byte", amount=4000),
           "locate": Query("locate", "located", "result", amount=8000),
           "rare": Query("locate", "rare", "result", amount=800),
           "extract": Query("extract", "extracted", "byte", amount=200)}
COLUMNS = ["size", "build", "peak", *QUERIES]


def measure(session: Session, text: Path,
            subjects: dict[str, tuple[Entrant, str]]) -> dict[str, dict[str, Series]]:
    """Returns the series of each subject in each column."""
    rows: dict[str, dict[str, Series]] = {name: defaultdict(Series) for name in subjects}
    length = text.stat().st_size
    servers = {}
    for name, (entrant, mode) in subjects.items():
        try:
            index = session.index(entrant, text, mode)
        except Absent:
            continue
        servers[name] = session.opened(entrant, text, mode)
        size = max(servers[name].size(), index.path.stat().st_size)
        rows[name].update(size=Series([size / length]), build=Series([index.seconds]),
                          peak=Series([index.peak / length]))
    for column, query in CLASSIC.items():
        asked = {name: server for name, server in servers.items()
                 if column != "batch" or name not in PEERS}
        results = session.race(f"{column} on {text.name}", session.turns(query, text, asked),
                               range(5))
        for name in servers:
            rows[name][column] = results.get(name, rows[name]["count"])
    return rows


def plot(session: Session, results: dict[str, Figures]) -> None:
    def legend(name: str) -> str:
        return f"{name} (peer)" if name in PEERS else name.strip("`")

    for query in QUERIES:
        points = "".join(
            f"{text}: {query}, {UNITS[query]}\t{legend(name)}\t{row['size']}\t{row[query]}\n"
            for text, figures in results.items() for name, row in figures.items() if query in row)
        (session.settings.folder / "results" / f"{query}.svg").write_bytes(
            subprocess.check_output([session.program, "plot"], input=points.encode()))


def queries(session: Session) -> None:
    """Size, build time and query times of every mode and peer, on each text.

    The protocol follows that of Pizza&Chili. Queries run on one thread, with a sample rate of 64.
    There are five rounds. `gn` has its default cache, and the system has cached its file.

    | Column | What is measured | Unit |
    |---|---|---|
    | size | The whole index file, including its samples. | multiple of the text's size |
    | build | One build on all cores, without saving. For plain, only the suffix sort. | seconds |
    | peak | The resident memory of the process that builds. | bytes per text byte |
    | count | 4000 patterns of 20 bytes, with one call each. | ns per pattern byte |
    | batch | The same in one call. A peer has no batches, so its count is used. | as for count |
    | locate | 8000 occurrences of patterns of 5 bytes. A pattern grows until it has at most \
10,000. | ns per occurrence |
    | rare | 800 occurrences of patterns of 40 bytes that have 1 to 3 each. | ns per occurrence |
    | extract | 200 pieces of 512 bytes. | ns per byte |

    The time to locate includes the search, and adding up the positions for a checksum.
    """
    results = {}
    today = session.ours[0]
    for text in session.texts("dna", "english", "proteins", "repetitive", "sources", "strains",
                              "xml"):
        session.section(text.name)
        subjects = {one.name: (one, "") for one in session.entrants(*PEERS) if not one.build}
        pairs = []
        for mode in session.modes():
            subjects[label_of(mode)] = (today, mode)
            pairs.append((label_of(mode), COUNTERPARTS.get(mode.split()[0], "plain")))
            for earlier in session.ours[1:]:
                subjects[f"{label_of(mode)} of {earlier.name}"] = (earlier, mode)
                pairs.append((label_of(mode), f"{label_of(mode)} of {earlier.name}"))
        rows = measure(session, text, subjects)
        session.page += [
            f"{text.stat().st_size} bytes.\n",
            table(["Index", *COLUMNS], ([name, *(cell(row[column]) for column in COLUMNS)]
                                        for name, row in rows.items())),
            table(["Ratio", *COLUMNS],
                  ([f"{ours} over {theirs}", *(ratio_text(rows[ours][column], rows[theirs][column])
                                               for column in COLUMNS)]
                   for ours, theirs in pairs if theirs in rows))]
        results[text.name] = {
            name: {column: series.median() for column, series in row.items() if series.figures}
            for name, row in rows.items()
            if row["size"].figures and not subjects[name][0].is_earlier}
    (session.settings.folder / "results" / "queries.json").write_text(json.dumps(results))
    plot(session, results)
