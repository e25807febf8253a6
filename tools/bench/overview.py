#!/usr/bin/python3
"""overview.py RESULTS HARDWARE: prints the page from which a user chooses a backend."""

import csv
import re
import statistics
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

QUERIES = ["count", "batch", "locate", "rare", "extract"]
# The typical figures leave out these texts, which are made of versions of one text.
REPETITIVE = {"repetitive", "strains"}
ANY_SIZE = float("inf")
# A goal, the column that it minimises, and the largest size that it allows.
GOALS = [("Smallest", "size", ANY_SIZE),
         ("Fastest count, within half of the text's size", "count", 0.5),
         ("Fastest count, within the text's size", "count", 1),
         ("Fastest batch of counts, within the text's size", "batch", 1),
         ("Fastest locate, within the text's size", "locate", 1),
         ("Fastest extract, within the text's size", "extract", 1),
         ("Fastest locate, within 2.5 times the text's size", "locate", 2.5),
         ("Fastest count of all", "count", ANY_SIZE),
         ("Fastest locate of all", "locate", ANY_SIZE)]
SUBJECTS = {"queries": "Size, build time and query times of every mode and peer, on each text",
            "building": "Builds on one and two threads, against libdivsufsort",
            "sorting": "The suffix sorter on hard texts",
            "budget": "Builds within a memory budget",
            "growth": "Builds of 2 GiB within a memory budget",
            "lengths": "`ssa` on 20 MiB, 200 MiB and 2 GiB",
            "threads": "Queries from several threads",
            "disk": "`gn` on disk",
            "changes": "Adding and removing documents in `dyn`",
            "tree": "The suffix tree",
            "succinct": "Bit vectors and sequences",
            "search": "`calzone grep` against ripgrep",
            "genome": "Reads against bowtie and bwa",
            "stores": "The stored texts",
            "shards": "Shards, batches and threads in the command",
            "corpus": "JSON Lines, spans, duplicates and updates",
            "python": "The Python package and Dask"}


class Entrant(NamedTuple):
    name: str
    is_peer: bool
    figures: dict[str, float]

    def label(self) -> str:
        return self.name if self.is_peer else f"`{self.name}`"


Results = dict[str, list[Entrant]]


def read_entrants(path: Path) -> list[Entrant]:
    with path.open() as file:
        return [Entrant(row.pop("name"), row.pop("peer") == "1",
                        {column: float(value) for column, value in row.items() if value != "NaN"})
                for row in csv.DictReader(file, delimiter="\t")]


def rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]], align: str = "---") -> str:
    lines = [head, ["---"] + [align] * (len(head) - 1), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def best_of_ours(entrants: list[Entrant], column: str, most_size: float) -> Entrant | None:
    fitting = [one for one in entrants
               if not one.is_peer and column in one.figures and one.figures["size"] <= most_size]
    return min(fitting, key=lambda one: one.figures[column]) if fitting else None


def goal_table(results: Results) -> str:
    def cell(entrants: list[Entrant], column: str, most_size: float) -> str:
        best = best_of_ours(entrants, column, most_size)
        return f"{best.label()} {rounded(best.figures[column])}" if best else "none"

    return table(["Goal", *results],
                 ([goal, *(cell(entrants, column, size) for entrants in results.values())]
                  for goal, column, size in GOALS))


def typical_table(results: Results, texts: list[str]) -> str:
    by_label: dict[str, list[Entrant]] = {}
    for text in texts:
        for one in results[text]:
            by_label.setdefault(one.label(), []).append(one)

    def median(same: list[Entrant], column: str) -> float:
        return statistics.median([one.figures[column] for one in same if column in one.figures]
                                 or [float("nan")])

    def row(label: str, same: list[Entrant]) -> list[str]:
        sizes = [one.figures["size"] for one in same]
        return [label, f"{min(sizes):.2f} to {max(sizes):.2f}",
                *(rounded(median(same, column)).replace("nan", "")
                  for column in ["peak", *QUERIES])]

    ordered = sorted(by_label.items(), key=lambda item: median(item[1], "size"))
    return table(["Index", "size", "peak", *QUERIES], (row(*item) for item in ordered), "--:")


def losses(results: Results) -> str:
    rows = []
    for text, entrants in results.items():
        for peer in (one for one in entrants if one.is_peer):
            best = {column: best_of_ours(entrants, column, peer.figures["size"])
                    for column in QUERIES if column in peer.figures}
            slower = [f"{column} {ours.figures[column] / peer.figures[column]:.2f}×"
                      for column, ours in best.items()
                      if ours and ours.figures[column] > peer.figures[column]]
            if not any(best.values()):
                rows.append([text, peer.name, "No mode is as small."])
            elif slower:
                rows.append([text, peer.name, ", ".join(slower)])
    return table(["Text", "Peer", "Calzone's time over the peer's"], rows) if rows else "None."


def page_table(folder: Path) -> str:
    def row(part: str) -> list[str]:
        report = "".join(path.read_text() for path in (folder / part).glob("*.md"))
        targets = len(re.findall(r"\([≤≥] [\d.]+\)|\| (?:met|missed) \|", report))
        missed = report.count("missed")
        return [f"[{part}]({part}.md)", SUBJECTS[part],
                f"{missed} of {targets}" if targets else ""]

    return table(["Page", "Subject", "Targets missed"],
                 (row(part) for part in SUBJECTS if (folder / part).is_dir()))


def main(folder: Path, hardware: str) -> None:
    results = {path.stem: read_entrants(path) for path in sorted(folder.glob("queries/*.tsv"))}
    ordinary = [text for text in results if text not in REPETITIVE]
    print(f"""# Choosing a backend

These figures are from `make bench-all`, on {hardware}.
[benchmarks.md](../benchmarks.md) describes the texts, the peers and the protocol.
[`calzone compare`](../command.md#compare) measures the backends on your own text.

A size is a multiple of the text's size. Times are in nanoseconds: per pattern byte for count and
batch, per occurrence for locate and rare, and per byte for extract. The peak is the memory of a
build, in bytes per text byte.

## By goal

Each cell gives the best mode for the goal, and its size or its time. The benchmark's noise is about
a quarter, so check [the full tables](queries.md) for a close second.

{goal_table(results)}

## By mode

The table gives the range of the sizes, and the median of each other figure, over these texts:
{", ".join(ordinary)}. Names in plain type are [peers](../benchmarks.md#peers).

{typical_table(results, ordinary)}

## Where a peer wins

The table lists each query for which a peer is faster than every mode that is at most as large.
It covers the indexes above. The pages below have the comparisons with other programs.

{losses(results)}

## All results

{page_table(folder)}""")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
