"""publish.py RESULTS PART...: writes saved results into docs/results, docs/plots and README.md."""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from entrants import REPOSITORY
from race import rounded, table

# The figure of each subject in each column. The name of a mode is in backquotes, and no peer's is.
Figures = dict[str, dict[str, float]]

UNITS = {"count": "ns per pattern byte", "batch": "ns per pattern byte",
         "locate": "ns per occurrence", "rare": "ns per occurrence", "extract": "ns per byte"}
QUERIES = list(UNITS)
HOW_TO_READ = ("Each figure is the median of its rounds, and lower is better.\n"
               "A ratio is Calzone's figure over the peer's, so Calzone wins below 1×.\n")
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
# The mode, the text and the peer of each row in README.md.
HEADLINES = [("ssa", "dna", "huff"), ("ssa", "sources", "huff"), ("ssa", "proteins", "huff"),
             ("af", "english", "hyb"), ("af", "sources", "hyb"), ("rlfm", "repetitive", "rlmn")]


def label_of(mode: str) -> str:
    return f"`{mode}`"


def page(part: str, method: str, mib: int, tables: str) -> str:
    processor = dict(re.findall(r"(.+?): +(.*)", subprocess.check_output(["lscpu"], text=True)))
    vectors = [name for flag, name in (("avx512f", " with AVX-512"), ("avx2", " with AVX2"))
               if flag in processor.get("Flags", "").split()]
    compiler = subprocess.check_output(["c++", "--version"], text=True).splitlines()[0]
    return f"""# Results: {part}

{method}

These figures are from `make bench PARTS={part}`, with texts cut at {mib} MiB.
The machine had {len(os.sched_getaffinity(0))} cores of {processor.get("Model name")}\
{"".join(vectors[:1])}.
The compiler was {compiler}.
[benchmarks.md](../internals/benchmarks.md) describes the texts and the peers.

{HOW_TO_READ}
{tables}"""


def two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.10g}"


def best_of_ours(figures: Figures, column: str, most_size: float) -> str:
    """Returns the name of the best mode of at most this size, or an empty string."""
    fitting = [name for name, row in figures.items()
               if name.startswith("`") and column in row and row["size"] <= most_size]
    return min(fitting, key=lambda name: figures[name][column], default="")


def goal_table(results: dict[str, Figures]) -> str:
    def cell(figures: Figures, column: str, most_size: float) -> str:
        best = best_of_ours(figures, column, most_size)
        return f"{best} {two_digits(figures[best][column])}" if best else "none"

    return table(["Goal", *results],
                 ([goal, *(cell(figures, column, size) for figures in results.values())]
                  for goal, column, size in GOALS), len(results) + 1)


def typical_table(results: dict[str, Figures]) -> str:
    ordinary = [figures for text, figures in results.items() if text not in REPETITIVE]

    def values(name: str, column: str) -> list[float]:
        return [figures[name][column] for figures in ordinary if column in figures.get(name, {})]

    def row(name: str) -> list[str]:
        return [name, f"{min(values(name, 'size')):.2f} to {max(values(name, 'size')):.2f}",
                *(two_digits(statistics.median(some)) if (some := values(name, column)) else ""
                  for column in ["peak", *QUERIES])]

    names = dict.fromkeys(name for figures in ordinary for name in figures)
    return table(["Index", "size", "peak", *QUERIES],
                 map(row, sorted(names, key=lambda name: statistics.median(values(name, "size")))))


def loss_table(results: dict[str, Figures]) -> str:
    rows = []
    for text, figures in results.items():
        for name, peer in figures.items():
            best = {column: best_of_ours(figures, column, peer["size"])
                    for column in QUERIES if column in peer}
            slower = [f"{column} {figures[ours][column] / peer[column]:.2f}×"
                      for column, ours in best.items()
                      if ours and figures[ours][column] > peer[column]]
            if not name.startswith("`") and (slower or not any(best.values())):
                rows.append([text, name, ", ".join(slower) or "No mode is as small."])
    return table(["Text", "Peer", "Calzone's time over the peer's"], rows, 3)


def headline_table(results: dict[str, Figures]) -> str:
    rows = []
    for mode, text, peer in HEADLINES:
        ours, theirs = (results.get(text, {}).get(name) for name in (label_of(mode), peer))
        if ours and theirs:
            rows.append([label_of(mode), text, peer,
                         f"{rounded(ours['size'])} ({rounded(theirs['size'])})",
                         *(f"{rounded(theirs[column] / ours[column])}×"
                           for column in ("count", "batch", "locate", "extract"))])
    return table(["Backend", "Text", "Peer", "size", "count", "count in a batch", "locate",
                  "extract"], rows, 3)


def replace_block(path: Path, name: str, text: str) -> None:
    """Replaces what stands between <!-- name --> and <!-- end -->."""
    before, rest = path.read_text().split(f"<!-- {name} -->\n")
    path.write_text(f"{before}<!-- {name} -->\n{text}{rest[rest.index('<!-- end -->'):]}")


def publish(saved: Path, parts: list[str]) -> None:
    pages = REPOSITORY / "docs" / "results"
    overview = pages / "README.md"
    for part in parts:
        shutil.copy(saved / f"{part}.md", pages)
    replace_block(overview, "pages", table(
        ["Page", "Subject"], ([f"[{path.stem}]({path.name})", path.read_text().split("\n")[2]]
                              for path in sorted(pages.glob("*.md")) if path != overview), 2))
    if "queries" not in parts:
        return
    results = json.loads((saved / "queries.json").read_text())
    for query in QUERIES:
        shutil.copy(saved / f"{query}.svg", REPOSITORY / "docs" / "plots")
    replace_block(overview, "goals", goal_table(results))
    replace_block(overview, "modes", typical_table(results))
    replace_block(overview, "losses", loss_table(results))
    replace_block(REPOSITORY / "README.md", "speed", headline_table(results))


if __name__ == "__main__":
    publish(Path(sys.argv[1]), sys.argv[2:])
