"""The time and the memory of builds."""

import random
from pathlib import Path

from session import Session
from texts import MIB


def add_build(session: Session, text: Path, mode: str, *peers: str) -> None:
    entrants = session.entrants(*peers)
    length = text.stat().st_size
    session.figure(f"`{mode}`", "seconds", entrants,
                   lambda one: session.index(one, text, mode).seconds)
    session.figure(f"`{mode}`", "peak bytes per text byte", entrants,
                   lambda one: session.index(one, text, mode).peak / length)


def building(session: Session) -> None:
    """Builds on one and two threads, against libdivsufsort.

    Each index is built once, from a file and in a process of its own. Calzone's time is for the
    whole index, without saving it. The time of plain is that of libdivsufsort's sort alone.
    """
    for text in session.texts("dna", "english", "sources"):
        session.section(text.name)
        for mode in session.modes("ssa", "af"):
            for threads in 1, 2:
                add_build(session, text, f"{mode} threads={threads}", "plain")
    for text in session.texts("haplotypes"):
        session.section(text.name)
        for threads in 1, 2:
            add_build(session, text, f"rlfm sampling=runs threads={threads}")


def sorting(session: Session) -> None:
    """The suffix sorter on hard texts.

    Calzone's time is for a whole `sa` index, which takes little more than the sort. The time of
    plain is that of libdivsufsort's sort alone. Each is run once.
    """
    length = (session.settings.mib or session.mib) * MIB
    shorter, fibonacci = b"a", b"ab"
    while len(fibonacci) < length:
        shorter, fibonacci = fibonacci, fibonacci + shorter
    for name, data in {"one letter": b"a" * length, "periodic": b"abracadabra" * (length // 11),
                       "Fibonacci": fibonacci[:length],
                       "random bytes": random.Random(1).randbytes(length)}.items():
        session.section(name)
        text = session.folder / name
        text.write_bytes(data)
        for threads in 1, 2:
            add_build(session, text, f"sa threads={threads}", "plain")


def budget(session: Session) -> None:
    """Builds within a memory budget.

    Each index is built once in memory, and once within a budget. The peak is that of the whole
    process. The files of `ssa` and `af` must be the same in both cases.
    """
    for text in session.texts("sources"):
        session.section(text.name)
        for mode in session.modes("ssa", "af", "gn"):
            is_on_disk = mode.startswith("gn")
            modes = [mode, f"{mode} memory={100 if is_on_disk else 300}M"]
            for one in modes:
                add_build(session, text, one)
            free, bounded = (session.index(session.ours[0], text, one).path for one in modes)
            if not is_on_disk and free.read_bytes() != bounded.read_bytes():
                session.problems.append(f"`{modes[1]}` differs from the index built in memory")
