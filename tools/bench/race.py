"""Taking turns at a job, and the tables that show the outcome."""

import math
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Absent(Exception):
    """An entrant cannot do the job. This is not a failure."""


class Sample(NamedTuple):
    figure: float
    # All entrants must have the same answer in a round. None is not compared.
    answer: object = None


# Does one entrant's turn of the round with this number.
Turn = Callable[[int], Sample]


@dataclass
class Series:
    """An entrant's figure in each round. An absent entrant has none."""
    figures: list[float] = field(default_factory=list)
    differs: bool = False

    def median(self) -> float:
        return statistics.median(self.figures)


def race(turns: Mapping[str, Turn], rounds: Iterable[int],
         seconds: float = math.inf) -> dict[str, Series]:
    """Runs rounds until they or the seconds are used up. The order reverses in every round."""
    results = {name: Series() for name in turns}
    present = list(turns)
    start = time.monotonic()
    for done, number in enumerate(rounds):
        answers = {}
        for name in present[::-1 if number % 2 else 1]:
            try:
                figure, answers[name] = turns[name](number)
                results[name].figures.append(figure)
            except Absent as reason:
                print(f"  {name} is absent: {reason}", file=sys.stderr)
                present.remove(name)
        compared = [name for name in present if answers[name] is not None]
        for name in compared:
            results[name].differs |= answers[name] != answers[compared[0]]
        # Whoever goes first may pay for fresh memory, so a short job gets a second round.
        if time.monotonic() - start > (seconds if done > 0 else max(seconds, 5)):
            break
    return results


def rounded(value: float) -> str:
    """Returns at least three digits."""
    return f"{value:.{3 if value < 1 else 2 if value < 10 else 1 if value < 100 else 0}f}"


def ratio_text(ours: Series, theirs: Series) -> str:
    """Returns the median of the rounds' ratios. Many rounds also give its standard error."""
    ratios = [one / other for one, other in zip(ours.figures, theirs.figures) if other > 0]
    if not ratios:
        return ""
    median = statistics.median(ratios)
    if len(ratios) < 9 or median == 0:
        return f"{rounded(median)}×"
    low, _, high = statistics.quantiles(ratios)
    return f"{rounded(median)}× ±{0.93 * (high - low) / math.sqrt(len(ratios)) / median:.1%}"


def cell(series: Series, ours: Series | None = None) -> str:
    if not series.figures:
        return "absent"
    ratio = ratio_text(ours, series) if ours else ""
    return (rounded(series.median()) + (f" ({ratio})" if ratio else "")
            + (" **other answers**" if series.differs else ""))


def table(head: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """Returns Markdown. The columns after the text columns are aligned to the right."""
    rule = ["---" if at < text_columns else "--:" for at in range(len(head))]
    return "".join("| " + " | ".join(text.replace("|", "\\|") for text in line) + " |\n"
                   for line in [head, rule, *rows])


class Jobs:
    """A table with a row for each job and a column for each entrant. Calzone comes first."""

    def __init__(self) -> None:
        self.rows: dict[tuple[str, str], dict[str, Series]] = {}

    def add(self, job: str, unit: str, results: Mapping[str, Series]) -> None:
        """Adds a row, or more rounds to an existing row."""
        for name, more in results.items():
            series = self.rows.setdefault((job, unit), {}).setdefault(name, Series())
            series.figures += more.figures
            series.differs |= more.differs

    def __str__(self) -> str:
        names = list(dict.fromkeys(name for row in self.rows.values() for name in row))

        def cells(row: dict[str, Series]) -> list[str]:
            return [cell(row[name], row.get(names[0]) if name != names[0] else None)
                    if name in row else "" for name in names]

        return table(["Job", "Unit", *names],
                     ([*key, *cells(row)] for key, row in self.rows.items()), 2)
