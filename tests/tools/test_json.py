"""JSON as people write it."""

import json
import os

import pytest
from support.files import json_lines, read, write, write_all
from support.programs import calzone, compressed, refusal

RECORDS = [r'"n": [%d, "]}\\"], "text": "caf\u00e9 \"{%d\\"' % (at, at) for at in range(3000)]


def fields_in(index, *pattern):
    return [json.loads(line)["fields"] for line in calzone("list --json", index, *pattern).lines]


@pytest.mark.parametrize("start, between, end", [
    ("{", "}\n{", "}\n"), ("[{", "},{", "}]"),
    ("\ufeff[\r\n {\r\n  ", "\r\n },\r\n {\r\n  ", "\r\n }\r\n]\r\n"),
    ("{\n  ", "\n}\n{\n  ", "\n}\n"), ("  { ", " }\n\n  { ", " }")])
def test_every_layout_gives_the_same_records_as_a_corpus_and_as_queries(start, between, end):
    records = [json.loads("{%s}" % record) for record in RECORDS]
    plain = start + between.join(RECORDS) + end
    for saved in [plain, compressed("gzip", plain.removeprefix("\ufeff").encode("utf-16"))]:
        write("in", saved)
        calzone("build in -o i --preset corpus")
        assert calzone("cat i") == "".join(record["text"] for record in records)
        assert fields_in("i") == [{"n": record["n"]} for record in records]
        summary = calzone("overlap i --query-file - --min-length 5", input=saved).lines[-1]
        assert summary.startswith("# 3000 of 3000 queries overlap;")


def test_other_fields_come_back_as_they_were_written():
    fields = (r'"a":NaN,"b":[-Infinity,Infinity,1e999,1.10,-0],"\u0063":"\/",'
              f'"d":1{"0" * 400},"e":{"[" * 5000}{"]" * 5000}')
    write("r", '{%s, "text" : "x" }' % fields)
    calzone("build r -o i --jsonl")
    assert calzone("list i --json") == (
        '{"document":0,"name":"r:1","source":"r","fields":{%s},"bytes":1}\n' % fields)
    for bad in ["01", "1.", "nan", "tru", "1 2", "-", "[1,]"]:
        record = '{"text":"x","a":%s}\n' % bad
        assert "not valid JSON" in refusal("build - -o i --jsonl", input=record)


def test_a_path_passes_through_lists_and_several_texts_are_joined():
    write("r", '{"set":"s","id":1e3,"q":"why","choices":["a",["b"],7,null],'
          '"turns":[{"by":"u","say":"hi"},{"say":null},{"say":[{"text":"part"}]}]}\n'
          '  {"set":"s","id":2,"q":NaN,"choices":[],"turns":[]}')
    paths = ["turns.say", "turns.say.text", "q", "choices", "typo"]
    built = calzone("build r -o i --jsonl --name-field set --name-field id",
                    *(f"--text-field={path}" for path in paths))
    assert built.err == "calzone: warning: no record of 'r' has the field 'typo'\n"
    assert calzone("cat i") == "hi\npart\nwhy\na\nb\n7"
    assert calzone("list i --json").lines == [
        '{"document":0,"name":"s:1e3","source":"r","fields":{"set":"s","id":1e3,'
        '"turns":[{"by":"u"},{"say":null},{"say":[{}]}]},"bytes":17}',
        '{"document":1,"name":"s:2","source":"r","fields":{"set":"s","id":2,"turns":[]},"bytes":0}']
    assert "'turns.say.text'" in refusal("build r -o j --jsonl --text-field turns.say")
    assert "'turns.by', 'turns.say'" in refusal("build r -o j --jsonl --text-field turns.said")
    calzone("build r -o j --preset corpus --text-field q --text-field choices")
    write_all({"s": read("r"), "t": read("r")})
    calzone("add j s")
    calzone("add j t --text-field set")
    assert calzone("cat j s:1 t:1") == "why\na\nb\n7s"


def test_a_bad_array_is_an_error_with_its_place():
    write_all({"r": '[\n{"text":"a"},\n{"text":b}]', "c.json": '// note\n[{"text":"a"}]',
               "q.json": '{\n"data":[{"q":"a"}]\n}', "s.json": '["a","b"]\n'})
    assert "record 2 on line 3" in refusal("build r -o i --jsonl")
    calzone("build r -o i --jsonl --keep-going")
    assert calzone("list i") == "r:1\t1\n"
    assert "line 1, is not valid JSON" in refusal("build c.json -o j --preset corpus")
    assert "not valid JSON" in refusal("build - -o j --jsonl", input='{"text":"\\ud8",":{"}\n')
    assert "cut short" in refusal("build - -o i --jsonl", input='[{"text":"a"},\n')
    assert "--text-field" in refusal("overlap i --query-file q.json --ngram 1")
    assert "# 1 of 1" in calzone("overlap i --query-file q.json --text-field data.q --ngram 1")
    assert "# 1 of 2" in calzone("overlap i --query-file s.json --ngram 1")


def test_one_object_is_a_record_if_it_has_the_text_field():
    write("q.json", '{\n "data": [{"q": "a"}]\n}')
    calzone("build q.json -o j --preset corpus --text-field data.q")
    assert calzone("cat j") == "a"
    assert "one JSON object" in calzone("build q.json -o j --preset corpus").err


@pytest.mark.parametrize("backend", ["ssa", "dyn"])
def test_other_fields_are_stored_compressed(backend):
    def fields(number):
        return dict(url=f"https://example.org/a/long/path/to/page/{number}", language="english",
                    note="the same words in each record")

    write("r", json_lines(*({"text": f"t{number}"} | fields(number) for number in range(1, 5001))))
    calzone(f"build r --jsonl -o i --index {backend}")
    assert os.path.getsize("i") * 4 < os.path.getsize("r")
    assert fields_in("i", "t4999") == [fields(4999)]
