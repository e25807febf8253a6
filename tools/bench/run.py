"""Measures Calzone and its peers in one run. See docs/internals/benchmarks.md."""

import argparse
import inspect
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import publish
from entrants import Entrant, Failure, earlier_entrant
from parts import builds, commands, kinds, large, package, queries, structures
from race import Absent
from session import Session

# Each part, and the MiB at which its texts are cut. A part's docstring becomes its method.
PARTS: dict[Callable[[Session], None], int] = {
    queries.queries: 48, kinds.kinds: 16,
    builds.building: 48, builds.sorting: 48, builds.budget: 200,
    structures.threads: 48, structures.disk: 48, structures.changes: 32, structures.tree: 32,
    structures.succinct: 48, structures.stores: 48,
    commands.search: 200, commands.genome: 32, commands.shards: 48, commands.corpus: 48,
    large.memory: 520, large.damage: 1, package.python: 48}


def parse_settings() -> argparse.Namespace:
    def absolute(path: str) -> Path:
        return Path(path).resolve()

    def positive(number: str) -> int:
        if int(number) < 1:
            raise ValueError
        return int(number)

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=absolute, help="the folder that make has filled")
    parser.add_argument("folder", type=absolute, help="for texts, indexes and results")
    parser.add_argument("--parts", nargs="+", choices=[part.__name__ for part in PARTS])
    for name in "--texts", "--indexes", "--peers":
        parser.add_argument(name, nargs="+", default=[])
    parser.add_argument("--mib", type=positive, help="cut every text at this many MiB")
    parser.add_argument("--against", help="a commit, or a tree that is already built")
    parser.add_argument("--publish", action="store_true", help="write the results into the manual")
    return parser.parse_args()


def measure(session: Session, part: Callable[[Session], None]) -> bool:
    """Prints the part's page. Returns whether it is complete and right, and has been saved."""
    start = time.monotonic()
    problems = len(session.problems)
    session.mib = PARTS[part]
    session.page = []
    try:
        part(session)
    except (Absent, Failure, OSError, subprocess.CalledProcessError) as failure:
        session.problems.append(f"{part.__name__} failed: {failure}")
    finally:
        session.close()
    tables = "\n".join(str(piece) for piece in session.page if getattr(piece, "rows", True))
    print(f"# {part.__name__}, in {time.monotonic() - start:.0f} seconds\n\n{tables}", flush=True)
    if len(session.problems) > problems:
        return False
    (session.settings.folder / "results" / f"{part.__name__}.md").write_text(publish.page(
        part.__name__, inspect.getdoc(part) or "", session.settings.mib or session.mib, tables))
    return True


def main() -> None:
    settings = parse_settings()
    os.environ["LC_ALL"] = "C.UTF-8"
    (settings.folder / "results").mkdir(parents=True, exist_ok=True)
    ours = [Entrant("Calzone", settings.build)]
    if settings.against:
        ours.append(earlier_entrant(settings.against, settings.folder))
    print(publish.HOW_TO_READ)
    with tempfile.TemporaryDirectory(prefix="scratch.", dir=settings.folder) as scratch:
        session = Session(settings, ours, Path(scratch))
        saved = [part.__name__ for part in PARTS
                 if part.__name__ in (settings.parts or [part.__name__]) and measure(session, part)]
    session.problems += [f"no chosen part has the peer {name}"
                         for name in settings.peers if name not in session.known_peers]
    if settings.publish:
        publish.publish(settings.folder / "results", saved)
    if session.problems:
        sys.exit("\n".join(dict.fromkeys(session.problems)))


if __name__ == "__main__":
    main()
