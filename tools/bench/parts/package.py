"""The Python package, against the C calls."""

import sys
from pathlib import Path

from entrants import Entrant, Server
from session import AbsentServer, Query, Session, size_of

SCRIPT = Path(__file__).resolve().parents[1] / "python_subject.py"


def python(session: Session) -> None:
    """The Python package and Dask.

    The index is `ssa`, and the patterns have 20 bytes. The peer C makes the same calls through the
    C interface. Dask workers have one thread each. They build and search the files of sources as
    eight shards.
    """
    def server(entrant: Entrant, *opening: object) -> Server:
        assert entrant.build
        if not (entrant.build / "python").is_dir():
            return AbsentServer(entrant, "its Python package is not built")
        return session.own(Server(entrant, [sys.executable, "-B", SCRIPT, entrant.build / "python"],
                                  opening))

    text = session.texts("sources")[0]
    session.section(text.name)
    servers = {one.name: server(one, text, session.index(one, text, "ssa").path, "") if one.build
               else session.opened(session.ours[0], text, "ssa") for one in session.entrants("C")}
    # An array of strings cannot hold a pattern that ends in a zero byte.
    batch = Query("count_batch", "counted", "pattern", "", 50_000,
                  lambda piece: piece.rstrip(b"\0"))
    for job, query in {"`count`": batch._replace(name="count", amount=10_000),
                       "`count_batch` of a list": batch,
                       "`count_batch` of an array": batch._replace(options="array"),
                       "`count_batch` from two threads": batch._replace(callers=2)}.items():
        session.query(job, query, text, servers)

    folder = session.texts("sources.d")[0]
    session.section("Dask")
    for workers in 1, 2:
        shards = {one.name: session.written(one, f".{workers}") for one in session.ours}
        session.figure(f"building with {workers}", "seconds", session.ours, lambda one: float(
            server(one).ask("build", folder, shards[one.name], workers, size_of(folder) // 7)[0]))
        session.close()
        session.query(f"`count_batch` with {workers}", batch, text,
                      {one.name: server(one, text, shards[one.name], workers)
                       for one in session.ours})
        session.close()
