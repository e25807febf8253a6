"""Running the built programs and outside tools. Every call checks the exit status."""

import contextlib
import functools
import io
import os
import shlex
import subprocess
import tempfile
import threading
from pathlib import Path

from support.build import BUILD, EMULATOR, IS_PLAIN
from support.files import as_bytes, as_text, write

TIME_MULTIPLIER = int(os.environ.get("CK_TIMEOUT_MULTIPLIER") or 1)


class Output(str):
    """A program's standard output, with its `bytes`, its standard error `err` and its `status`."""

    def __new__(cls, done):
        self = super().__new__(cls, as_text(done.stdout or b""))
        self.bytes = done.stdout
        self.err = as_text(done.stderr or b"")
        self.status = done.returncode
        return self

    @property
    def lines(self):
        return self.removesuffix("\n").split("\n") if self else []

    @property
    def rows(self):
        return [line.split("\t") for line in self.lines]

    def column(self, number):
        return [row[number] for row in self.rows]


class Program:
    """A program to call. In `calzone("count index", pattern)`, the first argument is split at
    spaces, and each later argument is one word. No shell is involved.
    """

    def __init__(self, *start):
        self.start = start

    def command_line(self, words="", *more):
        return [str(word) for word in [*self.start, *words.split(), *more]]

    def __call__(self, words="", *more, status=0, input=None, env=None, seconds=180, **options):
        """Runs the program, which must exit with `status`, or with one of a tuple of statuses.

        `input` arrives through a pipe, and `env` is added to the environment. An open file among
        the words is passed as /dev/fd/N. The other options are those of subprocess.run.
        """
        __tracebackhide__ = True
        files = [word.fileno() for word in more if isinstance(word, io.IOBase)]
        line = self.command_line(words, *(
            f"/dev/fd/{word.fileno()}" if isinstance(word, io.IOBase) else word for word in more))
        streams = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        streams |= dict(stdin=subprocess.DEVNULL) if input is None else dict(input=as_bytes(input))
        output = Output(subprocess.run(
            line, env=os.environ | (env or {}), timeout=seconds * TIME_MULTIPLIER, pass_fds=files,
            **streams | options))
        allowed = status if isinstance(status, tuple) else (status,)
        # ASan exits with status 1, which is also the status of a search that finds nothing.
        if output.status not in allowed or "Sanitizer" in output.err:
            raise AssertionError(f"{shlex.join(line)[:500]}: status {output.status}, not {status}\n"
                                 f"{output.err}{output[-1000:]}")
        return output

    def refusal(self, *words, **options):
        """Returns the message of a call that must exit with status 2."""
        __tracebackhide__ = True
        return self(*words, status=2, **options).err

    def quietly(self, *words, **options):
        """Runs the program, which must print no warning."""
        __tracebackhide__ = True
        output = self(*words, **options)
        assert output.err == "", output.err
        return output

    def through(self, *wrapper):
        """Returns this program as started by another, such as prlimit."""
        return Program(*wrapper, *self.start)

    def within(self, mebibytes):
        """Returns this program with that much address space and ten seconds of processor time."""
        return self.through("prlimit", "--cpu=10", f"--as={mebibytes << 20}") if IS_PLAIN else self

    @contextlib.contextmanager
    def started(self, *words, status=0, **options):
        """Runs the program during a `with` block, with pipes for its three streams."""
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        with subprocess.Popen(self.command_line(*words), **pipes | options) as process:
            watchdog = threading.Timer(180 * TIME_MULTIPLIER, process.kill)
            watchdog.start()
            try:
                yield process
                process.err = as_text(process.communicate()[1])
            finally:
                watchdog.cancel()
                process.kill()
        assert process.returncode == status, process.err

    def on_terminal(self, *words, **options):
        """Returns what a terminal receives from the program, which must be a few KiB at most."""
        screen, terminal = os.openpty()
        with open(screen, "rb", buffering=0) as reader:
            with open(terminal, "wb") as writer:
                self(*words, stdout=writer, stderr=writer, **options)
            shown = b""
            # Linux reports the end of a terminal's output as an error.
            with contextlib.suppress(OSError):
                while some := reader.read(4096):
                    shown += some
        return as_text(shown)


@functools.cache
def _emulating_scripts(name):
    folder = tempfile.TemporaryDirectory()
    for program in (BUILD / name).iterdir():
        write(f"{folder.name}/{program.name}",
              f'#!/bin/sh\nexec {EMULATOR} {shlex.quote(str(program))} "$@"\n').chmod(0o700)
    return folder


def programs_in(name):
    """Returns a folder of the build, or a folder of scripts that emulate its programs."""
    return Path(_emulating_scripts(name).name) if EMULATOR else BUILD / name


def on_path(folder="bin"):
    """Returns the environment for an outside program that runs ours by name."""
    return {"PATH": f"{programs_in(folder)}:{os.environ['PATH']}"}


def built(name, folder="bin"):
    return Program(*EMULATOR.split(), BUILD / folder / name)


calzone = built("calzone")
refusal = calzone.refusal
# The command with the backend of tests/wrong, whose fault $FAULT chooses.
faulty_calzone = built("calzone", "tests")
git = Program("git")


def run(words, *more, **options):
    """Runs an outside tool, which the first word names."""
    __tracebackhide__ = True
    return Program()(words, *more, **options)


def names_in(index, **options):
    return calzone("list", index, **options).column(0)


def compressed(tool, data):
    return run(f"{tool} -c", input=data).bytes


@contextlib.contextmanager
def piped(data, then_forever=""):
    """Yields the reading end of a pipe, into which a thread writes."""
    reading, writing = os.pipe()

    def feed():
        more = as_bytes(then_forever) * 4096
        with contextlib.suppress(BrokenPipeError), open(writing, "wb") as pipe:
            pipe.write(as_bytes(data))
            while more:
                pipe.write(more)

    feeder = threading.Thread(target=feed)
    feeder.start()
    with open(reading, "rb") as pipe:
        yield pipe
    feeder.join()
