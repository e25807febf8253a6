"""Who takes part: today's Calzone, an earlier commit, and the peers. Each runs in other processes.
"""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from race import Absent

REPOSITORY = Path(__file__).resolve().parents[2]
ERROR_UNSUPPORTED = 9
ERROR_INTERNAL = 12


class Failure(Exception):
    """A job went wrong. The rest of its part is skipped."""


class Entrant(NamedTuple):
    name: str
    # The folder that `make` filled. A peer has none.
    build: Path | None = None
    is_earlier: bool = False

    def refusal(self, message: str) -> Exception:
        """An earlier commit may lack a command, a flag, an option or an index that others have."""
        return Absent(message) if self.is_earlier else Failure(f"{self.name}: {message}")

    def run(self, line: str, folder: Path, before: Sequence[str] = ()) -> float:
        """Runs a command without a shell, writes its output to `output`, and returns the seconds.

        A line for Calzone omits the program. {name} stands for the name of the entrant, and {index}
        for an index of its own.
        """
        words = [word.replace("{index}", "{name}.index").replace("{name}", self.name)
                 for word in shlex.split(line)]
        program = [str(self.build / "bin" / "calzone")] if self.build else []
        with open(folder / "output", "wb") as output:
            start = time.perf_counter()
            done = subprocess.run([*before, *program, *words], cwd=folder, stdin=subprocess.DEVNULL,
                                  stdout=output, stderr=subprocess.PIPE)
            seconds = time.perf_counter() - start
        # With 1, a search says that it found nothing.
        if done.returncode == 0 or (done.returncode == 1 and (self.build or not done.stderr)):
            return seconds
        message = f"`{line}` exits with {done.returncode}: {done.stderr.decode(errors='replace')}"
        raise self.refusal(message.strip()) if done.returncode == 2 else Failure(message)


def earlier_entrant(against: str, folder: Path) -> Entrant:
    """`against` is a tree that `make` has built, or a commit, which is built within `folder`."""
    if Path(against, "build").is_dir():
        tree = Path(against).resolve()
        for needed in "bin/calzone", "lib/libcalzone.so":
            if not (tree / "build" / needed).exists():
                sys.exit(f"{tree} lacks build/{needed}; run make there")
        return Entrant(tree.name, tree / "build", True)
    git = ["git", "-C", str(REPOSITORY)]
    found = subprocess.run([*git, "rev-parse", "-q", "--verify", "--short", against + "^{commit}"],
                           stdout=subprocess.PIPE, text=True)
    if found.returncode != 0:
        sys.exit(f"'{against}' is neither a built tree nor a commit in this clone's history")
    tree = folder / "commits" / found.stdout.strip()
    if not (tree / "unpacked").exists():
        tree.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-xmC", tree], input=subprocess.check_output(
            [*git, "archive", tree.name]), check=True)
        (tree / "unpacked").touch()
    goals = ["build/bin/calzone", "build/lib/libcalzone.so"]
    goals += ["python"] if (tree / "python").is_dir() else []
    # The commit's own Makefile decides the flags and the number of jobs.
    subprocess.run(["make", "-C", tree, "BUILD=build", *goals], stdout=sys.stderr, check=True,
                   env={**os.environ, "MAKEFLAGS": "", "MAKELEVEL": "0"})
    return Entrant(tree.name, tree / "build", True)


class Server:
    """A process that answers the requests of main.cpp. It starts at the first request."""

    def __init__(self, entrant: Entrant, command: Sequence[object],
                 opening: Sequence[object] = ()) -> None:
        self._entrant = entrant
        self._command = [str(word) for word in command]
        self._opening = opening
        self._process: subprocess.Popen[str] | None = None
        self._size = 0

    def _started(self) -> "subprocess.Popen[str]":
        if not self._process:
            self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE,
                                             stdout=subprocess.PIPE, text=True)
            try:
                self._size = int(self.ask("open", *self._opening)[0]) if self._opening else 0
            except Absent:
                self.close()
                raise
        return self._process

    def ask(self, *request: object) -> list[str]:
        process = self._started()
        assert process.stdin and process.stdout
        print(*request, sep="\t", file=process.stdin, flush=True)
        line = process.stdout.readline()
        if not line:
            raise Failure(f"{self._entrant.name} ends with status {process.wait()} at {request}")
        if not line.startswith("error "):
            return line.split()
        _, code, message = line.strip().split(" ", 2)
        if int(code) == ERROR_INTERNAL:
            raise Failure(f"{self._entrant.name}: {message}")
        raise Absent(message) if int(code) == ERROR_UNSUPPORTED else self._entrant.refusal(message)

    def size(self) -> int:
        """Returns the bytes of what the server has opened."""
        self._started()
        return self._size

    def peak(self) -> int:
        """Returns the most bytes that the process has had in memory."""
        status = Path(f"/proc/{self._started().pid}/status").read_text()
        return 1024 * int(status.split("VmHWM:")[1].split()[0])

    def close(self) -> None:
        if self._process:
            self._process.communicate()
            self._process = None
