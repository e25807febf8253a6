"""Nothing that Python does may crash or hang the process."""

import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import calzone

MANY = 300_000


def test_a_closed_index_and_its_cursors_raise():
    index = calzone.build(["banana"], index="dyn")
    changed = index.cursor()
    index.add("b", "nab")
    with pytest.raises(RuntimeError, match="changed"):
        changed.extend_left("a")
    cursor = index.cursor()
    index.close()
    index.close()
    for call in [cursor.count, cursor.copy, index.cursor, lambda: len(index), lambda: index[0:1],
                 lambda: index.count("a"), lambda: index.grep("a"), lambda: index.add("c", "d"),
                 lambda: index.document("0")]:
        with pytest.raises(ValueError, match="closed"):
            call()
    assert calzone.build("banana").cursor().extend_left("ana") == 3


@pytest.mark.parametrize("change", [calzone.Index.close, lambda index: index.add("b", "a")])
def test_a_change_ends_an_iterator_that_is_not_being_read(change):
    index = calzone.build(["a" * MANY], index="dyn", samplerate=2)
    positions = index.locate("a")
    assert next(positions) == 0
    change(index)
    with pytest.raises(RuntimeError, match="during the iteration"):
        list(positions)


def test_an_abandoned_iterator_ends_its_thread():
    index = calzone.build("a\n" * MANY)
    assert next(index.grep("a")).number == 1
    for thread in threading.enumerate():
        if thread.name == "calzone search":
            thread.join(30)
            assert not thread.is_alive()


def test_changes_beside_queries_keep_every_answer_whole():
    index = calzone.build(["ab" * 500], index="dyn")
    seen = set()

    def ask():
        try:
            while True:
                seen.add(tuple(index.count_batch(["a", "b"])))
        except ValueError:
            seen.add("closed")

    threads = [threading.Thread(target=ask) for _ in range(2)]
    for thread in threads:
        thread.start()
    for _ in range(20):
        index.remove(index.add("more", "ba" * 300))
    index.close()
    for thread in threads:
        thread.join()
    assert "closed" in seen and seen <= {(500, 500), (800, 800), "closed"}


@pytest.mark.parametrize("kind", [KeyboardInterrupt, RuntimeError])
def test_a_signal_stops_a_long_call_which_has_released_the_gil(kind):
    index = calzone.build(os.urandom(MANY), samplerate=1000)
    handler = signal.default_int_handler if kind is KeyboardInterrupt else lambda *_: index.close()
    before = signal.signal(signal.SIGINT, handler)
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    start = time.monotonic()
    try:
        with pytest.raises(kind):
            timer.start()
            # Left alone, this would take an hour.
            index.count_batch(["(.|a)b*[^c]"] * 500_000, regex=True)
    finally:
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 60 and len(index) == MANY


def test_the_interpreter_can_exit_beside_running_searches():
    subprocess.run([sys.executable, "-c", f"""if True:
        import calzone, threading, time
        index = calzone.build("a" * {MANY})
        positions = index.locate("a")
        def ask():
            while True:
                index.count("a")
        threading.Thread(target=ask, daemon=True).start()
        # This thread is within a callback when the interpreter ends it.
        is_inside = threading.Event()
        def stay(*_):
            is_inside.set()
            while True:
                time.sleep(0.0001)
        threading.Thread(target=calzone.build, args=["text"], kwargs=dict(progress=stay),
                         daemon=True).start()
        is_inside.wait()
        """], check=True, timeout=120)
