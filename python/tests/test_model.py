"""Seeded sequences of changes, compared with a plain dictionary of sources after every step.

CALZONE_MODEL_RUNS=N runs N sequences.
"""

import dataclasses
import gzip
import itertools
import json
import os
import random
import shutil
from pathlib import Path

import pytest

from support.texts import scan
from drivers import Command, Package, Refused

STEPS = 100
FILE_NAMES = ["a", "a b", "-n", "*", "é", "new\nline", "back\\tslash", 'q"=,;', "\udcff", "a:1",
              "sub/a", "sub/deep/a", "sub.x/a"]
IDS = ["web", "web/1", "web/1/2", "./web", "web//1", "web 1", " web", "WEB", "in", "in/sub", "..",
       "-", "7", "é", "a\tb", "a\\tb", "*"]
WORDS = ["contig_1", "contig_10", "contig_1.1", "in", "in/sub", "./in", "gi|7|", "é", "7", "-n"]
RECIPES = {
    "plain": {},
    "fasta": {"fasta": True},
    "jsonl": {"jsonl": True, "text_field": "body", "name_field": "id"},
}
LAYOUTS = [{"index": "ssa", "shard_size": 300}, {"index": "dyn"},
           {"index": "dyn", "shard_size": 500}, {"index": "af", "shard_size": 100},
           {"index": "rlfm", "shard_size": 2000}, {"index": "lz", "shard_size": 300},
           {"index": "gn", "shard_size": 1000}]


@dataclasses.dataclass(frozen=True)
class Record:
    name: str  # empty for a plain file, whose name is its path
    key: str  # the shortest string that names it
    letters: str
    fields: str = "{}"

    def text(self):
        return self.letters.upper().encode()


@dataclasses.dataclass
class Source:
    spelling: str
    read: list  # the records that the file had when it was read
    kept: list


class World:
    """The working folder is a tree with input folders, the folder `extra`, and the index."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.format = list(RECIPES)[seed % len(RECIPES)]
        self.layout = LAYOUTS[seed % len(LAYOUTS)]
        self.serial = itertools.count()
        self.files = {}  # the records of each file on disk
        self.sources = {}
        self.is_copy = False
        os.mkdir("tree")
        os.chdir("tree")
        self.rebuild()

    def driver(self):
        return self.random.choice([Command, Package])()

    def pick(self, items):
        return self.random.choice(sorted(items))

    def is_followed(self, path):
        return path.split("/")[0] in self.inputs

    def spelled(self, path):
        return self.random.choice([path, "./" + path, os.path.abspath(path),
                                   path.replace("/", "//"), f"../{Path.cwd().name}/{path}"])

    # The files.

    def letters(self, alphabet):
        # The fixed start and the length make every version of a file differ.
        return "GATC" + "".join(self.random.choices(alphabet, k=self.random.randrange(20, 90)))

    def write(self, path):
        some = self.random.randrange(1, 5)
        if self.format == "plain" or path.endswith(".raw"):
            records = [Record("", "", self.letters("ACGT\n\0"))]
            content = records[0].letters
        elif self.format == "fasta":
            records = [Record(word + self.random.choice(["", " of a strain", "\tx"]), word,
                              self.letters("ACGTacgt")) for word in self.random.sample(WORDS, some)]
            content = "".join(f">{one.name}\r\n{one.letters}\n" for one in records)
        else:
            records = [Record(name, name, self.letters("ACGT\n"),
                              json.dumps({"id": name, "n": next(self.serial)}))
                       for name in self.random.sample(IDS, some)]
            content = "".join(json.dumps({**json.loads(one.fields), "body": one.letters}) + "\n"
                              for one in records)
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        pack = gzip.compress if path.endswith(".gz") else bytes
        Path(path).write_bytes(pack(content.encode()))
        self.files[path] = records

    def new_path(self, folder=None, like=""):
        folder = folder or self.pick([*self.inputs, "extra"])
        ending = ".gz" if like.endswith(".gz") else ".raw" if like.endswith(".raw") else ".f"
        return f"{folder}/{self.random.choice(FILE_NAMES)}{next(self.serial)}{ending}"

    def create(self, folder=None):
        self.write(self.new_path(folder, self.random.choice(["", "", ".gz"])))

    def edit(self):
        self.write(self.pick(self.files))

    def touch(self):
        os.utime(self.pick(self.files))

    def delete(self):
        if len(self.files) > 1:
            path = self.pick(self.files)
            os.remove(path)
            del self.files[path]

    def copy_file(self, operation=shutil.copy2):
        old = self.pick(self.files)
        new = self.new_path("extra" if old.endswith(".raw") else None, old)
        Path(new).parent.mkdir(parents=True, exist_ok=True)
        operation(old, new)
        self.files[new] = self.files[old]
        return old

    def move_file(self):
        del self.files[self.copy_file(os.rename)]

    def move_tree(self):
        os.rename(Path.cwd(), f"../moved{next(self.serial)}")

    def copy_tree(self):
        os.chdir(shutil.copytree(".", f"../copy{next(self.serial)}"))
        self.is_copy = True

    def unmount(self):
        folder = self.pick(self.inputs)
        if not any(path.startswith(folder + "/") and source.kept
                   for path, source in self.sources.items()):
            return
        os.rename(folder, "../disk")
        # A copy without even the mount point is an index that was copied alone.
        if self.is_copy or self.random.random() < 0.5:
            os.mkdir(folder)
        with pytest.raises(Refused, match="update with (--|`)force"):
            self.driver().update("index")
        os.rename("../disk", folder)

    # The changes.

    def take(self, path, spelling=None):
        self.sources[path] = Source(spelling or path, self.files[path], self.files[path])

    def build(self, folder, index):
        for _ in range(3):
            self.create(folder)
        self.driver().build(folder, index, **RECIPES[self.format], **self.layout)
        for path in self.files:
            if path.startswith(folder + "/"):
                self.take(path)

    def rebuild(self):
        if "shard_size" not in self.layout:
            shutil.rmtree("index", ignore_errors=True)
        self.inputs, self.sources = ["in"], {}
        self.build("in", "index")

    def join(self):
        self.inputs.append(f"in{next(self.serial)}")
        self.build(self.inputs[-1], "part")
        is_folder = os.path.isdir("index")
        self.driver().join(["index", "part"], "index" if is_folder else "joined",
                           link=self.random.random() < 0.5)
        if not is_folder:
            os.remove("index")
            os.rename("joined", "index")
        (shutil.rmtree if os.path.isdir("part") else os.remove)("part")

    def compact(self):
        self.driver().compact("index")

    def add(self, replace=False):
        path = self.pick(self.files)
        spelling = self.spelled(path)
        has_it = path in self.sources and self.sources[path].kept
        options = {"replace": replace, "raw": path.endswith(".raw") and not has_it}
        if has_it and not replace:
            with pytest.raises(Refused, match="use (--|`)replace"):
                self.driver().add("index", spelling)
            return
        self.driver().add("index", spelling, **{key: True for key in options if options[key]})
        self.take(path, spelling)

    def add_raw(self):
        self.write(path := self.new_path("extra", ".raw"))
        self.driver().add("index", path, raw=True)
        self.take(path)

    def replace(self):
        self.add(replace=True)

    def remove(self, name, source, matches):
        """`matches(path, record)` says which documents the name means."""
        found = [path for path, one in self.sources.items()
                 if any(matches(path, record) for record in one.kept)]
        if len(found) != 1:
            with pytest.raises(Refused, match="(--|`)source" if found else "no (document|source)"):
                self.driver().remove("index", name, source)
            return
        self.driver().remove("index", name, source)
        one = self.sources[found[0]]
        one.kept = [record for record in one.kept if not matches(found[0], record)]

    def remove_source(self):
        path = self.pick({*self.sources, *self.files})
        self.remove(None, self.spelled(path), lambda own, _: own == path)

    def remove_name(self):
        path = self.pick({*self.sources, *self.files})
        if self.format == "plain":
            return self.remove(self.spelled(path), None, lambda own, _: own == path)
        # The name with a backslash would also mean the one with a tab.
        name = self.pick({*(WORDS if self.format == "fasta" else IDS)} - {"a\\tb", ".."})
        if self.random.random() < 0.5:
            return self.remove(name, None, lambda _, record: record.key == name)
        self.remove(name, self.spelled(path), lambda own, record: (own, record.key) == (path, name))

    def remove_folder(self):
        folder = self.pick(self.inputs) + "/sub"
        inside = [one for path, one in self.sources.items() if path.startswith(folder + "/")]
        if self.format == "plain" and any(one.kept for one in inside):
            Command().remove("index", self.spelled(folder), None)
            for one in inside:
                one.kept = []

    def update(self):
        known = [path for path in self.sources if self.is_followed(path)]
        gone = [path for path in known if path not in self.files]
        changes = {path: "deleted" for path in gone if self.sources[path].kept}
        lost = {path.split("/")[0] for path in changes} - {
            path.split("/")[0] for path in known if path in self.files}
        for path in filter(self.is_followed, self.files):
            if path not in self.sources or self.sources[path].read != self.files[path]:
                changes[path] = "changed" if path in self.sources else "new"
        assert self.by_place(self.driver().status("index")) == changes
        if lost:
            with pytest.raises(Refused, match="update with (--|`)force"):
                self.driver().update("index")
        # After a move, an update needs one unchanged file as evidence.
        force = bool(lost or set(known) <= {*gone, *changes})
        assert self.by_place(self.driver().update("index", force=force)) == changes
        for path, change in changes.items():
            self.sources.pop(path) if change == "deleted" else self.take(path)

    # The comparison.

    def by_place(self, changes):
        return {os.path.relpath(path): change for path, change in changes.items()}

    def check(self):
        driver = self.driver()
        expected = [(path, record.name or source.spelling, record)
                    for path, source in self.sources.items() for record in source.kept]
        assert sorted((os.path.relpath(path), name, text, json.dumps(fields))
                      for path, name, text, fields in driver.documents("index")) == sorted(
            (path, name, record.text(), record.fields) for path, name, record in expected)
        pattern = self.random.choice(["GATC", "AAC", "TGCA"])
        hits = sorted((path, name, offset) for path, name, record in expected
                      for offset in scan(record.text(), pattern.encode()))
        assert sorted((os.path.relpath(path), name, offset)
                      for path, name, offset in driver.hits("index", pattern)) == hits
        assert driver.count("index", pattern) == len(hits)
        if not expected:
            return
        path, _, record = self.random.choice(expected)
        assert driver.text("index", record.key or path, self.spelled(path)) == record.text()
        if self.format == "fasta" and record.key:
            region = Command().run("faidx", "index", record.key, source=path, length=100)
            assert region.split()[1].decode() == record.letters


WEIGHTS = {
    World.create: 6, World.edit: 6, World.touch: 2, World.delete: 3, World.copy_file: 2,
    World.move_file: 3, World.move_tree: 1, World.copy_tree: 1, World.unmount: 2,
    World.rebuild: 0.5, World.join: 1, World.compact: 2, World.add: 5, World.add_raw: 1,
    World.replace: 5, World.remove_source: 2, World.remove_name: 7, World.remove_folder: 1,
    World.update: 6,
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("CALZONE_MODEL_RUNS", 7))))
def test_an_index_agrees_with_a_dictionary_of_sources(seed):
    world = World(seed)
    for step in world.random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        print(step.__name__)
        step(world)
        world.check()
