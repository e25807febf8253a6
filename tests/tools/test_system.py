"""The command on systems that are closed, locked, limited or damaged."""

import os
import random

import pytest
from support.build import EMULATOR, sampled
from support.files import flip_bit, read, write, write_all
from support.programs import calzone, piped, refusal, run
from support.texts import numbers, prose, repeated


def with_mock(source):
    """Returns the command with some functions of the C library replaced."""
    run("cc -shared -fPIC -D_GNU_SOURCE -include errno.h -include fcntl.h -include sys/file.h"
        " -x c - -o mock.so", input=source)
    return calzone.through("env", "LD_PRELOAD=./mock.so", "ASAN_OPTIONS=verify_asan_link_order=0")


def test_closed_descriptors_never_become_our_files():
    write_all({"in/a": "", "in/b": numbers(100_000), "in/c": "hi".encode("utf-16")})
    calzone("build in -o index --memory 30M --tmpdir .", preexec_fn=lambda: os.closerange(0, 3))
    assert calzone("cat index in/b").bytes == read("in/b")
    assert "standard input" in refusal("build - -o other", preexec_fn=lambda: os.close(0))
    assert "cannot write the output" in refusal("count index 1", preexec_fn=lambda: os.close(1))


@pytest.mark.skipif(bool(EMULATOR), reason="the mock is compiled for this machine")
def test_locks_work_as_on_nfs_and_a_failed_one_is_an_error():
    write_all({"a": "a\n", "b": "b\n"})
    calzone("build a --documents --index dyn -o index")
    on_nfs = with_mock("""int flock(int file, int how) {
        struct flock whole = {.l_type = F_WRLCK};
        return fcntl(file, how & LOCK_NB ? F_OFD_SETLK : F_OFD_SETLKW, &whole); }""")
    on_nfs("add index b")
    assert calzone("cat index") == "a\nb\n"
    on_nfs("build a -o index --index dyn")
    failing = with_mock("int flock(int file, int how) { errno = ENOLCK; return -1; }")
    assert "cannot lock 'index'" in failing.refusal("add index b")
    # The input is missing too, so the lock was tried first.
    assert "cannot lock 'index'" in failing.refusal("build absent -o index")


def test_an_index_on_a_pipe_is_read():
    calzone("build - -o index", input="banana\n")
    with piped(read("index")) as pipe:
        assert calzone("count", pipe, "an") == "2\n"


def test_a_file_that_is_cut_or_overwritten_while_mapped_is_trouble():
    def overwrite(file):
        file.seek(99 * 4096)
        file.write(read("text")[:4096])

    write("text", numbers(400_000))
    calzone("build text -o sound")
    sound = read("sound")
    for change in [lambda file: file.truncate(0), lambda file: file.truncate(len(sound) - 10),
                   overwrite]:
        os.utime(write("index", sound), (0, 0))
        with calzone.started("cat index", status=2) as process:
            assert process.stdout.read(4) == b"1\n2\n"
            with open("index", "r+b") as file:
                change(file)
        assert "calzone: " in process.err


@pytest.mark.parametrize("backend", ["ssa", "dyn", "gn"])
def test_a_changed_bit_never_gives_another_answer(backend):
    text = prose(40_000)
    write("text", text)
    calzone(f"build text -o sound --index {backend}")
    sound = read("sound")
    below = random.Random(backend).randrange
    refusals = 0
    for at, bit in sampled((below(len(sound)), below(8)) for _ in range(40)):
        flip_bit(write("index", sound), at, bit)
        for query, answer in [("count index the", f"{text.count('the')}\n"), ("cat index", text)]:
            output = calzone(query, status=(0, 2))
            assert answer.startswith(output) if output.status == 2 else output == answer
            refusals += output.status == 2
    assert refusals > 0


def test_damage_fails_only_the_queries_that_read_it():
    text = repeated(prose(1000), 6_000_000)
    write("text", text)
    calzone("build text --index sa -o index")
    flip_bit("index", 3_000_000)
    assert calzone("extract index 100 199") == text[100:200]
    for query in ["extract index 2990000 3000000", "cat index"]:
        refused = calzone(query, status=2)
        assert text.startswith(refused) and "checksum" in refused.err


def test_a_mount_point_is_refused_before_the_build():
    write_all({"ours": "", "theirs": "old"})
    if run("unshare -m mount --bind ours theirs", status=(0, 1, 32)).status != 0:
        pytest.skip("mounting needs privileges")
    mounted = calzone.through(
        "unshare", "-m", "sh", "-ec", 'mount --bind ours theirs; exec "$@"', "sh")
    assert "mount point" in mounted.refusal("build absent -o theirs")
