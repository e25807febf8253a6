"""Parts that each measure one structure or ability of the library."""

from pathlib import Path

import numpy as np

import texts
from entrants import Entrant, Server
from session import Query, Session, size_of


def opened(session: Session, text: Path, mode: str, *peers: str) -> dict[str, Server]:
    return {one.name: session.opened(one, text, mode) for one in session.entrants(*peers)}


def add_size(session: Session, job: str, text: Path, mode: str, *peers: str) -> None:
    session.figure(job, "share of the text", session.entrants(*peers),
                   lambda one: size_of(session.index(one, text, mode).path) / size_of(text))


def threads(session: Session) -> None:
    """Queries from several threads.

    One thread, and then two, query one index. The time is that of the clock, divided by the work of
    all threads. A locate stops at 100 occurrences. There are nine rounds.
    """
    jobs = {"count": Query("count", "counted", "byte", amount=20_000),
            "locate": Query("locate_some", "counted", "pattern", amount=2000),
            "extract": Query("extract", "extracted", "byte", amount=1000)}
    for text in session.texts("sources"):
        session.section(text.name)
        for mode in session.modes("ssa", "af", "rlfm", "lcsa", "gn", "dyn"):
            servers = opened(session, text, mode)
            for job, query in jobs.items():
                for callers in 1, 2:
                    session.query(f"`{mode}`: {job} from {callers}",
                                  query._replace(callers=callers), text, servers)


def disk(session: Session) -> None:
    """`gn` on disk.

    The peer is a binary search of a plain suffix array on disk, with pages of the same size.
    Neither keeps a page from one query to the next. Cold reads bypass the system's cache, and warm
    reads are served from it. Rare patterns have 1 to 3 occurrences, and frequent patterns have
    10,000 to 100,000. The times include the search.
    """
    jobs = {"count": Query("count", "counted", "pattern", amount=60),
            "count in a batch": Query("count_batch", "counted", "pattern", amount=60),
            "locate, rare": Query("locate", "rare", "pattern", amount=60),
            "locate, frequent": Query("locate", "frequent", "pattern", amount=300_000),
            "extract": Query("extract", "extracted", "pattern", amount=60)}

    def measure(text: Path, page: str) -> None:
        mode = f"gn page={page}"

        def servers(direct: str) -> dict[str, Server]:
            return {one.name: session.opened(one, text, mode, "cache=0" + direct) if one.build
                    else session.opened(one, text, "", f"page={page}{direct}", "paged")
                    for one in session.entrants("plain")}

        cold, warm = servers(" direct"), servers("")
        add_size(session, f"{page}: file", text, mode)
        session.figure(f"{page}: in memory", "share of the text", session.ours,
                       lambda one: warm[one.name].size() / size_of(text))
        for job, query in jobs.items():
            session.row(f"{page}: {job}", "pages per pattern",
                        session.turns(query, text, warm, count_pages=True), range(3))
            session.query(f"{page}: {job}, warm", query, text, warm, range(3))
            session.query(f"{page}: {job}, cold", query, text, cold, range(3))

    for text in session.texts("dna", "english", "sources"):
        session.section(text.name)
        for page in ["4K", "16K", "64K"] if text.name == "english" else ["4K"]:
            measure(text, page)


def changes(session: Session) -> None:
    """Adding and removing documents in `dyn`.

    Documents have 4 KiB. First `dyn` and the peer start empty, and receive the same documents.
    Then random documents are added to and removed from an index of the whole text. Its size in
    memory is taken when it is new, and after every second document is removed and added again.
    """
    add, remove = (Query(name, "documents", "byte", amount=16) for name in ("add", "remove"))
    for text in session.texts("english", "sources", "dna", "repetitive"):
        session.section(text.name)
        empty = session.folder / "empty"
        empty.touch()
        servers = {one.name: session.opened(one, empty, "dyn") if one.build
                   else session.server(one, [text, "", ""]) for one in session.entrants("wt_fmi")}
        session.query("adding, from empty", add, text, servers, range(15), 10)
        texts.split(text, 4096, session.folder / "pieces")
        session.prepare("build pieces -o {index} --index dyn")
        servers = {one.name: session.server(one, [text, session.written(one), ""])
                   for one in session.ours}
        session.figure("size", "share of the text", session.ours,
                       lambda one: servers[one.name].size() / size_of(text))
        work = session.folder / "work"
        work.write_text("0 00\n")
        session.figure("size, with half replaced", "share of the text", session.ours[:1],
                       lambda one: int(servers[one.name].ask("run", "replace_half", "", work, 1)[1])
                       / size_of(text))
        servers = {one.name: session.server(one, [text, session.written(one), ""])
                   for one in session.ours}
        session.query("adding to the whole text", add, text, servers)
        session.query("removing from the whole text", remove, text, servers)


def tree(session: Session) -> None:
    """The suffix tree.

    `ssa lcp` runs against sdsl-lite's `cst_sct3`. A traversal visits every node depth first, once
    with and once without the string depths of the inner nodes. The peer uses its own iterator.
    Suffix links are followed from the parents of random leaves, up to 100 links from each.
    """
    for text in session.texts("dna", "english"):
        session.section(text.name)
        add_size(session, "size", text, "ssa lcp", "cst_sct3")
        session.figure("building", "seconds", session.entrants("cst_sct3"),
                       lambda one: session.index(one, text, "ssa lcp").seconds)
        servers = opened(session, text, "ssa lcp", "cst_sct3")
        for job, options in ("traversal", ""), ("traversal with depths", "depths"):
            session.query(job, Query("traverse", "symbols", "result", options, 1),
                          text, servers, [0])
        session.query("suffix links", Query("links", "symbols", "result", amount=1000),
                      text, servers)


def succinct(session: Session) -> None:
    """Bit vectors and sequences.

    Each of nine rounds has 50,000 random accesses, ranks or selects. Calzone is called through its
    C interface, and sdsl-lite is inlined. A bit vector has 16 random bits for each byte of the
    text. A peer's size includes both its rank and its select structure.
    """
    def measure(job: str, text: Path, source: Path, options: str, peer: str) -> None:
        of_bits = source != text
        entrants = session.entrants(peer)
        servers = {one.name: session.server(one, [source, "", options],
                                            ("bits" if of_bits else "bytes") if one.build else "")
                   for one in entrants}

        def bits_per_symbol(entrant: Entrant) -> float:
            return servers[entrant.name].size() / size_of(source) * (1 if of_bits else 8)

        session.figure(f"{job}: size", "bits per symbol", entrants, bits_per_symbol)
        for name in ["access"] * (peer == "rrr_vector") + ["rank", "select"]:
            query = Query(name, "symbols", "pattern", amount=50_000,
                          edit=lambda symbol: b"\1" if of_bits else symbol)
            session.query(f"{job}: {name}", query, text, servers)

    chosen = session.texts("dna", "english")
    session.section("random bits")
    chance = np.random.default_rng(1)
    for halvings in 1, 4, 8:
        words = np.full(size_of(chosen[0]) // 4, 2**64 - 1, np.uint64)
        for _ in range(halvings):
            words &= chance.integers(2**64, size=len(words), dtype=np.uint64)
        bits = session.folder / f"bits {halvings}"
        words.tofile(bits)
        measure(f"plain, one in {2**halvings}", chosen[0], bits, "kind=plain", "bit_vector")
        if halvings > 1:
            measure(f"sparse, one in {2**halvings}", chosen[0], bits, "kind=sparse", "sd_vector")
        measure(f"rrr, one in {2**halvings}", chosen[0], bits, "kind=rrr", "rrr_vector")
    for text in chosen:
        session.section(text.name)
        for kind in "static", "dynamic":
            measure(kind, text, text, f"kind={kind}", "wt_huff")


def stores(session: Session) -> None:
    """The stored texts.

    `ssa` is built without a store and with each store that suits the text. The size is that of the
    whole index. Extracts are of random pieces of 512 bytes. `cat` is a whole process on all
    processors, which writes to a file.
    """
    for text in session.texts("dna", "english", "sources"):
        session.section(text.name)
        for store in ["", "packed"] if text.name == "dna" else ["", "zstd", "ebds"]:
            mode = f"ssa store={store}" if store else "ssa"
            add_size(session, f"`{mode}`: size", text, mode)
            session.query(f"`{mode}`: extract", Query("extract", "extracted", "byte", amount=1000),
                          text, opened(session, text, mode))
            # This is the path at which Session.index has saved the index.
            session.command(f"`{mode}`: cat", f"cat '{text} {{name}} {mode}'", seconds=2)
