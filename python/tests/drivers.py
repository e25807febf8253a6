"""The same operations on an index, through the command and through the package."""

import json
import os
import subprocess
from pathlib import Path

import calzone


class Refused(Exception):
    pass


def _exact(record, key):
    if key + "_hex" in record:
        return os.fsdecode(bytes.fromhex(record[key + "_hex"]))
    return record[key]


class Command:
    def run(self, name, *words, allowed=(0,), **options):
        program = os.path.join(os.environ["CALZONE_BUILD"], "bin", "calzone")
        flags = ["--" + key.replace("_", "-") + ("" if value is True else f"={value}")
                 for key, value in options.items() if value]
        done = subprocess.run([program, name, *flags, "--", *words], capture_output=True)
        if done.returncode == 2:
            raise Refused(os.fsdecode(done.stderr))
        assert done.returncode in allowed
        return done.stdout

    def records(self, name, *words, **options):
        output = self.run(name, *words, allowed=(0, 1), json=True, **options)
        return [json.loads(line) for line in output.splitlines()]

    def build(self, folder, output, **options):
        self.run("build", folder, output=output, **options)

    def add(self, index, path, **options):
        self.run("add", index, path, **options)

    def remove(self, index, name, source):
        self.run("remove", index, *([name] if name else []), source=source)

    def update(self, index, command="update", **options):
        return {_exact(one, "name"): one["change"]
                for one in self.records(command, index, **options)}

    def status(self, index):
        return self.update(index, "status")

    def join(self, indexes, output, link):
        self.run("join", *indexes, output=output, link=link)

    def compact(self, index):
        self.run("compact", index)

    def documents(self, index):
        """Yields the source, name, text and fields of each document."""
        texts, end = self.run("cat", index), 0
        for one in self.records("list", index):
            end += one["bytes"]
            yield (_exact(one, "source"), _exact(one, "name"), texts[end - one["bytes"]:end],
                   one.get("fields", {}))

    def hits(self, index, pattern):
        return [(_exact(one, "source"), _exact(one, "name"), one["offset"])
                for one in self.records("locate", index, pattern)]

    def count(self, index, pattern):
        return int(self.run("count", index, pattern))

    def text(self, index, name, source):
        return self.run("cat", index, name, source=source)


def _refusing(method):
    def call(*arguments, **options):
        try:
            return method(*arguments, **options)
        except (KeyError, OSError, ValueError) as error:
            raise Refused(str(error)) from error
    return call


class Package:
    def build(self, folder, output, **options):
        calzone.build(Path(folder), output, **options).close()

    @_refusing
    def add(self, index, path, **options):
        with calzone.open(index) as opened:
            opened.add_files(path, **options)

    @_refusing
    def remove(self, index, name, source):
        with calzone.open(index) as opened:
            opened.remove(name and os.fsencode(name), source=source)
            if not os.path.isdir(index):
                opened.save(index)

    @_refusing
    def update(self, index, **options):
        return calzone.update(index, **options)

    @_refusing
    def status(self, index):
        return calzone.status(index)

    def join(self, indexes, output, link):
        calzone.join(indexes, output, link=link)

    def compact(self, index):
        with calzone.open(index) as opened:
            opened.compact()

    def documents(self, index):
        with calzone.open(index) as opened:
            for one in opened.documents():
                yield one.source, one.name, opened.text(one.number), one.fields

    def hits(self, index, pattern):
        with calzone.open(index) as opened:
            return [(hit.source, hit.name, hit.offset) for hit in opened.search(pattern)]

    def count(self, index, pattern):
        with calzone.open(index) as opened:
            return opened.count(pattern)

    def text(self, index, name, source):
        with calzone.open(index) as opened:
            return opened.text(os.fsencode(name), source=source)
