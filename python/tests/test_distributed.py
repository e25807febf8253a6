"""Against a real scheduler and two worker processes, on loopback."""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import distributed
import pytest

import calzone
import calzone.distributed
from support.package import command, prose
from support.programs import on_path

PATTERNS = ["the cat", "word3", "café mat", "absent", "\n"]
QUERIES = [prose(2, 200)[100:400] + prose(7, 200)[:200], b"", b"nothing the cat sat"]


class Cluster:
    def __init__(self, folder):
        self.file = str(folder / "scheduler.json")
        self.folder = folder
        self.processes = []
        self.start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")

    def start(self, *words):
        self.processes.append(subprocess.Popen(
            [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard",
             "--scheduler-file", self.file], cwd=self.folder, stderr=subprocess.DEVNULL))

    def start_worker(self):
        self.start("worker", "--nthreads", "1", "--no-nanny", "--dashboard-address", "127.0.0.1:0")

    def kill_worker(self, address):
        pid = self.client.run(os.getpid, workers=[address])[address]
        process, = [one for one in self.processes if one.pid == pid]
        process.send_signal(signal.SIGKILL)
        process.wait()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_worker()
        cluster.start_worker()
        with distributed.Client(scheduler_file=cluster.file, timeout=120) as cluster.client:
            yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture
def cluster(running):
    while sum(process.poll() is None for process in running.processes) < 3:
        running.start_worker()
    running.client.wait_for_workers(2, timeout=120)
    Path("d/sub").mkdir(parents=True)
    for seed in range(9):
        Path(f"d/{'sub/' * (seed % 2)}{seed}").write_bytes(prose(seed, 200))
    Path("d/empty.jsonl").write_text("")
    Path("d/records.jsonl").write_text("".join(
        json.dumps({"text": prose(seed, 150).decode(), "seed": seed}) + "\n" for seed in range(6)))
    return running


def answers(index):
    return (index.count_batch(PATTERNS).tolist(), index.locate_batch(PATTERNS).tolist(),
            index.locate_batch(["cat sit"], mismatches=1).tolist(),
            index.count_batch(PATTERNS, max=3).tolist(), len(index.locate_batch(PATTERNS, max=3)),
            list(index.spans(QUERIES, 12, places=999)), index.overlap(QUERIES, ngram=3).tolist(),
            list(index.grep("^cat", after=1)), list(index.grep("mat$", path="d/sub")))


def build(client, **options):
    calzone.distributed.build(client, "d", "index", shard_size="2K", preset="corpus", **options)


def expected():
    return answers(calzone.build(Path("d"), preset="corpus"))


def shard_files():
    return {path.name: path.stat().st_mtime_ns for path in Path("index").glob("*.shard")}


def test_a_cluster_answers_as_a_local_build_does(cluster):
    build(cluster.client)
    assert answers(calzone.open("index")) == expected()
    assert command("verify", "index") == b"index: OK\n"
    with calzone.distributed.open(cluster.client, "index") as index:
        assert answers(index) == expected()
        held = cluster.client.run(lambda: len(sys.modules["calzone._workers"]._open_shards))
        assert min(held.values()) > 0 and sum(held.values()) == len(shard_files())
        with pytest.raises(NotImplementedError, match="best"):
            index.count("cat", best=True)
        with pytest.raises(ValueError, match="empty"):
            index.count("")
    with pytest.raises(ValueError, match="closed"):
        index.count("cat")

    command("remove", "index", "d/records.jsonl:2", "d/sub/3")
    with calzone.distributed.open(cluster.client, "index", mmap=True) as index:
        assert any(shard.removed for shard in index._shards)
        assert answers(index) == answers(calzone.open("index"))


def test_a_build_that_is_run_again_skips_finished_shards(cluster):
    records = Path("d/records.jsonl").read_text()
    Path("d/records.jsonl").write_text(records + "bad\n")
    with pytest.raises(ValueError, match="line 7"):
        build(cluster.client)
    assert not Path("index/calzone.manifest").exists()
    Path("d/records.jsonl").write_text(records)
    build(cluster.client)
    before = shard_files()
    Path("d/sub/7").write_bytes(prose(8, 200))
    steps = []
    build(cluster.client, progress=lambda _, done, total: steps.append(total - done))
    assert steps == [0] and len(shard_files().items() - before.items()) == 1
    assert answers(calzone.open("index")) == expected()


def test_a_killed_worker_changes_no_answer(cluster):
    victim = min(cluster.client.nthreads())
    # A build that writes to this stays in its task until the worker is killed.
    marker = os.path.abspath("marker")

    def stall_tasks():
        import calzone.distributed

        def stalled(_):
            Path(marker).touch()
            time.sleep(600)
        calzone._parts.option_string = calzone._index.option_string = stalled

    def with_a_killing(work):
        def kill():
            while not os.path.exists(marker):
                time.sleep(0.01)
            cluster.kill_worker(victim)
            os.remove(marker)
        cluster.client.run(stall_tasks, workers=[victim])
        killer = threading.Thread(target=kill, daemon=True)
        killer.start()
        result = work()
        killer.join(60)
        assert not killer.is_alive()
        return result

    with_a_killing(lambda: build(cluster.client))
    cluster.start_worker()
    cluster.client.wait_for_workers(2, timeout=120)
    with calzone.distributed.open(cluster.client, "index") as index:
        victim = min(cluster.client.nthreads())
        assert with_a_killing(lambda: answers(index)) == expected()


def test_a_shard_that_cannot_be_had_is_an_error(cluster):
    build(cluster.client)
    with calzone.distributed.open(cluster.client, "index") as index:
        shard = index._shards[0]
        os.remove(Path("index", shard.file_name))
        cluster.kill_worker(index._owners[shard])
        with pytest.raises(OSError, match=shard.file_name):
            index.count("cat")


def test_warnings_arrive_and_paths_mean_the_same_on_the_workers(cluster):
    Path("d/bad.jsonl").write_text('{"text": "fine"}\nbad\n')
    with pytest.warns(UserWarning, match="line 2"):
        build(cluster.client, keep_going=True)
    with calzone.distributed.open(cluster.client, "index") as index:
        for path in "d/sub", os.path.abspath("d/sub"):
            lines = list(index.grep("mat$", path=path))
            assert lines == list(index.local.grep("mat$", path="d/sub")) != []
            assert lines[0].source == lines[0].name


def test_a_rerun_replaces_damage_and_changes_leave_no_parts(cluster):
    build(cluster.client)
    with open(Path("index", max(shard_files())), "r+b") as shard:
        shard.seek(-200, os.SEEK_END)
        shard.write(b"damage" * 30)
    build(cluster.client)
    assert command("verify", "index") == b"index: OK\n"
    os.rename("d/0", "d/new")
    assert calzone.update("index") == {"d/0": "deleted", "d/new": "new"}
    assert not Path("index/.calzone-parts").exists()


def test_a_paused_worker_is_an_error(cluster, monkeypatch):
    def set_limit(dask_worker, share):
        dask_worker.memory_manager.memory_pause_fraction = share

    monkeypatch.setattr(calzone._tasks, "_SECONDS_PAUSED", 0)
    build(cluster.client)
    with calzone.distributed.open(cluster.client, "index") as index:
        cluster.client.run(set_limit, share=1e-9)
        try:
            while any(state["status"] != "paused"
                      for state in calzone._tasks._states_of(cluster.client).values()):
                time.sleep(0.05)
            with pytest.raises(MemoryError, match="paused"):
                index.count("cat")
        finally:
            cluster.client.run(set_limit, share=0.8)


def test_a_worker_serves_shards_that_exceed_its_memory(cluster):
    def set_limit(dask_worker, limit=None):
        used = dask_worker.monitor.get_process_memory()
        manager = dask_worker.memory_manager
        old, manager.memory_limit = manager.memory_limit, limit or int((used + 15e6) / 0.6)
        return old

    def memory_used(dask_worker):
        return dask_worker.monitor.get_process_memory() / dask_worker.memory_manager.memory_limit

    chance = random.Random(1)
    texts = [chance.randbytes(1_500_000) for _ in range(16)]
    calzone.build(texts, "index", index="sa", shard_size="1500K").close()
    patterns = [text[at:at + 8] for text in texts for at in range(0, 1_400_000, 1000)]
    cluster.client.run(lambda: __import__("calzone.distributed") and None)
    old = max(cluster.client.run(set_limit).values())
    try:
        with calzone.distributed.open(cluster.client, "index") as index:
            assert index.count_batch(patterns).tolist() == [1] * len(patterns)
            assert index.locate_batch(patterns[-1:])["document"].tolist() == [15]
            assert max(cluster.client.run(memory_used).values()) < 0.68
    finally:
        cluster.client.run(set_limit, limit=old)


ONLY_LOOPBACK = """import sys
def refuse(event, arguments):
    if event == "socket.bind" and isinstance(arguments[1], tuple):
        if arguments[1][0] != "127.0.0.1":
            raise SystemExit(f"tried to listen at {arguments[1]}")
sys.addaudithook(refuse)
"""


def test_the_example_of_the_manual_starts_a_cluster_on_loopback():
    page = (Path(__file__).parents[2] / "docs" / "clusters.md").read_text()
    # The workers import the script too.
    Path("example.py").write_text(ONLY_LOOPBACK + page.split("```python\n")[1].split("```")[0])
    Path("corpus").mkdir()
    Path("corpus/a.jsonl").write_text('{"text": "a needle in a haystack"}\n')
    printed = subprocess.run([sys.executable, "example.py"], check=True, stdout=subprocess.PIPE)
    assert printed.stdout == b"[1 0]\ncorpus/a.jsonl:1 1\n"


def test_the_job_array_of_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "clusters.md").read_text()
    job, joining = [block.split("```")[0] for block in page.split("```bash\n")[1:]]
    Path("corpus").mkdir()
    for number in range(101):
        Path(f"corpus/{number:03}.jsonl").write_text('{"text": "a needle"}\n')
    Path("job.sh").write_text(job)
    slurm = """sbatch() {
          for task in 0 1; do SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=2 bash job.sh; done
        }
        """
    path = on_path()["PATH"]
    subprocess.run(["bash", "-ec", slurm + joining], check=True, env={**os.environ, "PATH": path})
    assert calzone.open("corpus.index").count("needle") == 101

    # The first task fails, its old part remains, and this sbatch does not report that.
    shutil.rmtree("corpus.index")
    Path("corpus/007.jsonl").write_text('{"text": "cut')
    careless = slurm.replace("job.sh;", "job.sh || :;")
    assert subprocess.call(["bash", "-c", careless + joining], env={**os.environ, "PATH": path})
    assert not Path("corpus.index").exists()
