"""JSON Lines, and the commands that find copied text."""

import pytest
from support.files import as_lines, json_lines, read, write, write_all
from support.programs import calzone, compressed, refusal

TEXTS = [f"record {number};" for number in range(1, 9001)]
RECORDS = json_lines(*({"text": text} for text in TEXTS))


def test_a_record_is_its_decoded_text_and_keeps_its_other_fields():
    text = r'"text":"say \"hi\"\n\u00e9\ud83d\ude00"'
    meta = r'"meta":{"n":[1,2.5,null],"body":"inner\u009b"}'
    others = '"id":123456789012345678901234567890,"meta":{"body":""}'
    write("a.jsonl", '{"id":"x",%s,%s}\n\n{"text":"half \\ud800 pair",%s}' % (text, meta, others))
    calzone("build a.jsonl -o index --jsonl")
    assert calzone("cat index") == 'say "hi"\né\U0001f600half \ufffd pair'
    assert calzone("list index --json").lines == [
        '{"document":0,"name":"a.jsonl:1","source":"a.jsonl","fields":{"id":"x",%s},"bytes":15}'
        % meta,
        '{"document":1,"name":"a.jsonl:3","source":"a.jsonl","fields":{%s},"bytes":13}' % others]
    calzone("build a.jsonl -o index --jsonl --text-field meta.body --name-field id")
    assert calzone("locate index inner --json") == (
        '{"document":0,"name":"x","source":"a.jsonl",'
        '"fields":{"id":"x",%s,"meta":{"n":[1,2.5,null]}},"offset":0,"end":5}\n' % text)
    assert "looks like JSON Lines" in calzone("build a.jsonl -o index").err
    calzone.quietly("build a.jsonl -o index --raw")
    write("one.json", '{"a":1}\n')
    calzone.quietly("build one.json -o index")


def test_json_lines_are_read_as_people_save_them():
    for saved in [RECORDS.replace("\n", "\r\n"), RECORDS.replace("\n", "\r"),
                  "\ufeff" + RECORDS.replace("\n", "\n\n"), RECORDS.encode("utf-16"),
                  compressed("zstd", RECORDS), RECORDS[:-1]]:
        calzone("build - -o index --jsonl", input=saved)
        assert calzone("cat index") == "".join(TEXTS)


def test_a_corpus_may_mix_records_and_plain_files():
    write_all({"d/part.json.xz": compressed("xz", RECORDS), "d/readme": "plain record 1;\n"})
    calzone.quietly("build d -o corpus --preset corpus")
    assert calzone("list corpus", "record 1;") == "d/part.json.xz:1\t1\nd/readme\t1\n"
    assert calzone("grep corpus -c", "record 77;", "d/readme", status=1) == "0\n"


@pytest.mark.parametrize("line, cause", [
    ('{"text":"a"', "is not valid JSON"),
    ("[1]", "is not a JSON object"),
    ('{"body":"a"}', "has no field 'text'. Use --text-field to choose one of its fields: 'body'"),
    ('{"text":null}', "has a field 'text' that is not a string"),
    ('{"text":"\udcff"}', "is not UTF-8"),
    (r'{"text":"\ud8', "is not valid JSON")], ids=ascii)
def test_a_bad_line_is_an_error_with_its_place_or_a_warning(line, cause):
    write("bad.jsonl", as_lines(['{"text":"good"}', line, '{"text":"good"}']))
    assert f"'bad.jsonl', line 2, {cause}" in refusal("build bad.jsonl -o index --jsonl")
    assert "line 2, " in calzone("build bad.jsonl -o index --jsonl --keep-going").err
    assert calzone("count index good") == "2\n"


def test_no_records_and_fields_without_records():
    assert "has no records" in calzone("build - -o index --jsonl").err
    write("a.jsonl", '{"body":"a"}\n')
    assert "need --jsonl" in refusal("build a.jsonl -o index --text-field body")


@pytest.fixture
def foxes():
    write_all({
        "c.jsonl": json_lines({"text": "the quick brown fox\njumps over", "u": 1},
                              {"text": "a quick brown dog"}),
        "lines": "my quick brown foxes\r\n\r\nnothing\r\n",
        "q.jsonl": json_lines({"q": "fox\njumps!", "id": "k"}), "whole": "brown fox\njumps"})
    calzone("build c.jsonl -o index --preset corpus --shard-size 10")


def test_spans_take_lines_records_and_whole_files(foxes):
    spans = "spans index --query-file"
    assert calzone(f"{spans} lines --min-length 8") == (
        "1\t2\t18\t1\t quick brown fox\tc.jsonl:1:3\n")
    assert calzone(f"{spans} lines --min-length 8 --words --places 1") == (
        "1\t3\t14\t2\tquick brown\tc.jsonl:1:4\n")
    assert calzone(f"{spans} q.jsonl --text-field q --name-field id --min-length 5 --json") == (
        r'{"query":"k","offset":0,"end":9,"count":1,"text":"fox\u000ajumps","places":[{'
        '"document":0,"name":"c.jsonl:1","source":"c.jsonl","fields":{"u":1},"offset":16}]}\n')
    assert calzone(f"{spans} whole --whole --min-length 5 --places 0") == (
        "whole\t0\t15\t1\tbrown fox\\njumps\n")
    assert calzone("spans index nothing --min-length 5", status=1) == ""
    assert "has no field 'text'" in refusal(f"{spans} - --min-length 5", input=read("q.jsonl"))
    assert "line 1, has no field 'text'" in refusal(f"{spans} q.jsonl --min-length 5")


def test_overlap_sums_what_is_covered(foxes):
    assert calzone("overlap index --query-file lines --ngram 2").lines == [
        "1\t11\t20\t0.5500", "2\t0\t7\t0.0000",
        "# 1 of 2 queries overlap; 11 of 27 bytes are covered, a share of 0.4074"]
    assert calzone("overlap index --min-length 4 --json", "over it") == json_lines(
        dict(query="1", covered=4, bytes=7, share=0.5714),
        dict(queries=1, overlapping=1, covered=4, bytes=7, share=0.5714))
    assert "--min-length or --ngram" in refusal("overlap index --query-file lines")


def test_duplicates_selections_and_samples(foxes):
    ranges = "repeats index --ranges --min-length 8"
    assert calzone(ranges) == "c.jsonl:1\t3\t16\nc.jsonl:2\t1\t14\n"
    assert calzone(f"{ranges} --keep-first --memory 1M --json") == json_lines(
        dict(document=1, name="c.jsonl:2", source="c.jsonl", fields={}, offset=1, end=14))
    assert calzone("list index --with quick --without fox") == "c.jsonl:2\t17\n"
    assert calzone("list index o --any FOX --any cat -i") == "c.jsonl:1\t3\n"
    assert calzone("extensions index brown --words --top 1") == "dog\t1\n"
    assert len(calzone("display index o --sample 2 --seed 5").lines) == 2
