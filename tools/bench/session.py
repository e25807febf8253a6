"""What a part of the benchmark uses: texts, indexes, and races of queries and of commands."""

import ctypes
import functools
import math
import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import texts
from entrants import Entrant, Server
from race import Absent, Jobs, Sample, Series, Turn, race

# A query without an amount gets enough work to keep its first entrant busy for this long.
TURN_SECONDS = 0.012


class Query(NamedTuple):
    name: str  # in queries.cpp
    workload: str  # in tools/measure/workload.hpp
    per: str  # "byte" of the patterns, "pattern", "result", or "call" for the whole turn
    options: str = ""
    amount: int = 0
    # Changes each drawn piece. An empty result drops the piece.
    edit: Callable[[bytes], bytes] = bytes
    callers: int = 1

    def unit(self) -> str:
        return "ms" if self.per == "call" else f"ns per {self.per}"

    def turn_factor(self) -> int:
        """Waking a thread takes a time that varies widely, so turns with threads are longer."""
        return 4 if "threads=" in self.options else 1


class Index(NamedTuple):
    path: Path
    seconds: float
    peak: int


class Session:
    def __init__(self, settings: Namespace, ours: list[Entrant], scratch: Path) -> None:
        self.settings = settings
        # Today's Calzone, and any earlier commit.
        self.ours = ours
        self.scratch = scratch
        # The working folder of the current section. It starts empty.
        self.folder = scratch / "section"
        self.program = settings.build / "bin" / "calzone-bench"
        self.mib = 0
        self.page: list[str | Jobs] = []
        self.problems: list[str] = []
        self.known_peers: set[str] = set()
        self._jobs = Jobs()
        self._servers: list[Server] = []
        self._drawers: dict[Path, Server] = {}
        self._indexes: dict[Path, Index] = {}
        self._amounts: dict[tuple[Path, Query], int] = {}

    def texts(self, *defaults: str) -> list[Path]:
        """Returns the chosen texts of the defaults' kind (plain, .fa or .d), or the defaults."""
        kind = {".fa", ".d"}.intersection
        names = [name for name in self.settings.texts
                 if kind([Path(name).suffix]) == kind([Path(defaults[0]).suffix])]
        mib = self.settings.mib or self.mib
        paths = [self.scratch / f"{mib} MiB" / name for name in names or defaults]
        for path in paths:
            if not path.exists():
                texts.cut(path.name, self.settings.folder / "texts", mib * texts.MIB, path)
        return paths

    def modes(self, *defaults: str) -> list[str]:
        """Returns the chosen modes, or else the defaults, or else all modes."""
        mode_at = ctypes.CDLL(self.settings.build / "lib" / "libcalzone.so").calzone_mode_at
        mode_at.restype = ctypes.c_char_p
        every: list[str] = []
        while mode := mode_at(ctypes.c_size_t(len(every))):
            every.append(mode.decode())
        return list(self.settings.indexes or defaults or every)

    def entrants(self, *peers: str) -> list[Entrant]:
        """Returns ours, and the chosen ones among these peers."""
        self.known_peers.update(peers)
        return self.ours + [Entrant(name) for name in peers
                            if name in (self.settings.peers or peers)]

    def section(self, title: str) -> None:
        """Starts a table under a heading."""
        print(f"measuring {title}", file=sys.stderr)
        self.close()
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        self._jobs = Jobs()
        self._amounts.clear()
        self.page += [f"## {title}\n", self._jobs]

    def close(self) -> None:
        for server in self._servers:
            server.close()
        self._servers.clear()
        self._drawers.clear()

    def own(self, server: Server) -> Server:
        """Closes the server at the end of the section."""
        self._servers.append(server)
        return server

    def server(self, entrant: Entrant, opening: Iterable[object] = (), subject: str = "") -> Server:
        """`opening` is a text, an index and options. Calzone's default subject is an index."""
        words = ([subject or "index", entrant.build / "lib" / "libcalzone.so"] if entrant.build
                 else [subject or entrant.name])
        return self.own(Server(entrant, [self.program, *words], list(opening)))

    def index(self, entrant: Entrant, text: Path, mode: str) -> Index:
        """Builds an index in a process of its own, once in a run. A peer ignores the mode."""
        path = text.with_name(f"{text.name} {entrant.name} {mode if entrant.build else ''}")
        if path not in self._indexes or not path.exists():
            with closing(self.server(entrant)) as server:
                seconds = float(server.ask("build", text, path, f"index={mode}")[0])
                self._indexes[path] = Index(path, seconds, server.peak())
        return self._indexes[path]

    def opened(self, entrant: Entrant, text: Path, mode: str, options: str = "",
               subject: str = "") -> Server:
        """Returns a server for an index. If the index is absent, so are its queries."""
        try:
            path = self.index(entrant, text, mode).path
        except Absent as reason:
            return AbsentServer(entrant, str(reason))
        return self.server(entrant, [text, path, options], subject)

    def draw(self, text: Path, workload: str, amount: int, seed: int) -> list[tuple[int, bytes]]:
        """Returns pieces of the text with their starts. No entrant's index is touched."""
        if text not in self._drawers:
            self._drawers[text] = self.own(Server(self.ours[0], [self.program, "draw", text]))
        numbers = [int(word) for word in self._drawers[text].ask(workload, amount, seed)]
        data = contents(text)
        return [(start, data[start:start + length])
                for start, length in zip(numbers[::2], numbers[1::2])]

    def turns(self, query: Query, text: Path, servers: Mapping[str, Server],
              count_pages: bool = False) -> dict[str, Turn]:
        """Returns a turn of the query for each server. Each round has new patterns."""
        @functools.cache
        def work(amount: int, seed: int) -> tuple[Path, list[bytes]]:
            pieces = [(start, edited) for start, piece
                      in self.draw(text, query.workload, amount, seed)
                      if (edited := query.edit(piece))]
            path = self.folder / f"work {amount} {seed}"
            path.write_text("".join(f"{start} {piece.hex()}\n" for start, piece in pieces))
            return path, [piece for _, piece in pieces]

        def ask(server: Server, amount: int, seed: int) -> tuple[float, Sample]:
            path, patterns = work(amount, seed)
            if len(patterns) < query.callers:
                raise Absent("the text has too few suitable patterns")
            seconds, results, checksum, pages = server.ask("run", query.name, query.options, path,
                                                           query.callers)
            units = {"byte": sum(map(len, patterns)), "pattern": len(patterns),
                     "result": max(int(results), 1), "call": 1e6}[query.per]
            figure = int(pages) / len(patterns) if count_pages else float(seconds) * 1e9 / units
            return float(seconds), Sample(figure, (results, checksum))

        def calibrated(server: Server) -> int:
            amount, wanted = 64, TURN_SECONDS * query.turn_factor()
            while (seconds := ask(server, amount, 0)[0]) < wanted / 4 and amount < 2**22:
                amount *= 4
            return max(32, min(int(amount * wanted / seconds), 4 * amount))

        def turn(server: Server, number: int) -> Sample:
            key = (text, query)
            if key not in self._amounts:
                self._amounts[key] = query.amount or calibrated(server)
            amount = self._amounts[key]
            work(amount, 2 * number + 2)
            # On a virtual machine, the first calls after a pause are slow.
            if amount >= 4 and work(amount // 4, 2 * number + 1)[1][query.callers - 1:]:
                ask(server, amount // 4, 2 * number + 1)
            return ask(server, amount, 2 * number + 2)[1]

        return {name: functools.partial(turn, server) for name, server in servers.items()}

    def race(self, job: str, turns: Mapping[str, Turn], rounds: Iterable[int],
             seconds: float = math.inf) -> dict[str, Series]:
        results = race(turns, rounds, seconds)
        # An earlier commit may have behaved differently by design, so its cell is only marked.
        earlier = tuple(one.name for one in self.ours if one.is_earlier)
        self.problems += [f"{name} gives other answers to: {job}"
                          for name, series in results.items()
                          if series.differs and not name.endswith(earlier)]
        return results

    def row(self, job: str, unit: str, turns: Mapping[str, Turn], rounds: Iterable[int] = (0,),
            seconds: float = math.inf) -> None:
        """Races the entrants, and adds the outcome to the section's table."""
        self._jobs.add(job, unit, self.race(job, turns, rounds, seconds))

    def figure(self, job: str, unit: str, entrants: Iterable[Entrant],
               of: Callable[[Entrant], float]) -> None:
        """Adds a row of figures that are taken once, such as sizes."""
        def turn(entrant: Entrant, _: int) -> Sample:
            return Sample(of(entrant))

        self.row(job, unit, {one.name: functools.partial(turn, one) for one in entrants})

    def query(self, job: str, query: Query, text: Path, servers: Mapping[str, Server],
              rounds: Iterable[int] = range(9), seconds: float = 5) -> None:
        self.row(job, query.unit(), self.turns(query, text, servers), rounds, seconds)

    def command(self, job: str, line: str, peers: Mapping[str, str] = {}, rounds: int = 3,
                answer: Callable[[bytes], object] = hash, seconds: float = 10) -> None:
        """Races whole processes. `answer` reduces an output to what all must agree on."""
        def turn(entrant: Entrant, _: int) -> Sample:
            taken = entrant.run(line if entrant.build else peers[entrant.name], self.folder)
            return Sample(1000 * taken, answer((self.folder / "output").read_bytes()))

        self.row(job, "ms", {one.name: functools.partial(turn, one)
                             for one in self.entrants(*peers)}, range(rounds), seconds)

    def prepare(self, line: str) -> None:
        """Runs a command of each of ours, without timing it."""
        race({one.name: functools.partial(lambda one, _: Sample(one.run(line, self.folder)), one)
              for one in self.ours}, [0])

    def written(self, entrant: Entrant, suffix: str = "") -> Path:
        """Returns the index that a command wrote to {index} followed by the suffix."""
        return self.folder / f"{entrant.name}.index{suffix}"

    def write_patterns(self, name: str, text: Path, workload: str, amount: int) -> None:
        """Writes a file for the flags --hex --patterns."""
        pieces = self.draw(text, workload, amount, 0)
        (self.folder / name).write_text("".join(piece.hex() + "\n" for _, piece in pieces))


class AbsentServer(Server):
    def __init__(self, entrant: Entrant, reason: str) -> None:
        super().__init__(entrant, [])
        self._reason = reason

    def ask(self, *request: object) -> list[str]:
        raise Absent(self._reason)

    def size(self) -> int:
        raise Absent(self._reason)


@functools.lru_cache(maxsize=2)
def contents(text: Path) -> bytes:
    return text.read_bytes()


def size_of(path: Path) -> int:
    """Returns the bytes of a file, or of the files in a folder."""
    if not path.exists():
        raise Absent(f"there is no {path.name}")
    return sum(file.stat().st_size for file in (texts.files_in(path) if path.is_dir() else [path]))


def unchecked(_: bytes) -> None:
    """The `answer` for a command whose output is not compared."""
