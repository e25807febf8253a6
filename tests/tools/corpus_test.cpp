// JSON Lines, and the commands that find copied text.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(a_record_is_its_decoded_text_and_keeps_its_other_fields) {
  write_file(
      "a.jsonl",
      R"({"id":"x","text":"say \"hi\"\n\u00e9\ud83d\ude00","meta":{"n":[1,2.5,null],"body":"inner\u009b"}})"
      "\n\n"
      R"({"text":"half \ud800 pair","id":123456789012345678901234567890,"meta":{"body":""}})");
  EXPECT_EQ(
      output_of(
          R"(calzone build a.jsonl -o index --jsonl; calzone cat index; echo; calzone list index --json
      calzone build a.jsonl -o index --jsonl --text-field meta.body --name-field id; calzone locate index inner --json)"),
      "say \"hi\"\n\303\251\360\237\230\200half \357\277\275 pair\n"
      R"({"document":0,"name":"a.jsonl:1","source":"a.jsonl","fields":{"id":"x","meta":{"n":[1,2.5,null],"body":"inner\u009b"}},"bytes":15})"
      "\n"
      R"({"document":1,"name":"a.jsonl:3","source":"a.jsonl","fields":{"id":123456789012345678901234567890,"meta":{"body":""}},"bytes":13})"
      "\n"
      R"({"document":0,"name":"x","source":"a.jsonl","fields":{"id":"x","text":"say \"hi\"\n\u00e9\ud83d\ude00","meta":{"n":[1,2.5,null]}},"offset":0,"end":5})"
      "\n");
  EXPECT_HAS(shell("calzone build a.jsonl -o index").err, "looks like JSON Lines");
  EXPECT_EQ(output_of("calzone build a.jsonl -o index --raw 2>&1; echo '{\"a\":1}' >one.json; "
                      "calzone build one.json -o index 2>&1"),
            "");
}

TEST(json_lines_are_read_as_people_save_them) {
  output_of(
      R"(awk 'BEGIN { for (i = 1; i <= 9000; ++i) printf "{\"text\":\"record %d;\"}\n", i }' >clean; seq -f 'record %g;' 9000 | tr -d '\n' >expected)");
  for (const char* edit : {R"(sed 's/$/\r/')", R"(tr '\n' '\r')", R"(sed '1s/^/\xef\xbb\xbf/; G')",
                           "iconv -t UTF-16", "zstd -q", "head -c -1"}) {
    note(edit);
    EXPECT_EQ(
        output_of(concat(
            edit,
            " <clean | calzone build - -o index --jsonl; calzone cat index | cmp - expected")),
        "");
  }
  EXPECT_EQ(
      output_of(
          R"(mkdir d; xz <clean >d/part.json.xz; echo 'plain record 1;' >d/readme; calzone build d -o corpus --preset corpus 2>&1
      calzone list corpus 'record 1;'; calzone grep corpus -c 'record 77;' d/readme || :)"),
      "d/part.json.xz:1\t1\nd/readme\t1\n0\n");
}

TEST(a_bad_line_is_an_error_with_its_place_or_a_warning) {
  for (const auto& [line, cause] :
       {std::pair(R"({"text":"a")", "is not valid JSON"),
        {"[1]", "is not a JSON object"},
        {R"({"body":"a"})",
         "has no field 'text'. Use --text-field to choose one of its fields: 'body'"},
        {R"({"text":null})", "has a field 'text' that is not a string"},
        {"{\"text\":\"\377\"}", "is not UTF-8"},
        {R"({"text":"\ud8)", "is not valid JSON"}}) {
    write_file("bad.jsonl", concat("{\"text\":\"good\"}\n", line, "\n{\"text\":\"good\"}\n"));
    expect_trouble("calzone build bad.jsonl -o index --jsonl",
                   concat("'bad.jsonl', line 2, ", cause));
    const Outcome outcome =
        shell("calzone build bad.jsonl -o index --jsonl --keep-going; calzone count index good");
    EXPECT_HAS(outcome.err, "line 2, ");
    EXPECT_EQ(outcome.out, "2\n");
  }
  EXPECT_HAS(shell("calzone build - -o index --jsonl </dev/null").err, "has no records");
  expect_trouble("calzone build bad.jsonl -o index --text-field body", "need --jsonl");
}

TEST(spans_and_overlap_take_lines_records_and_whole_files) {
  output_of(
      R"(printf '{"text":"the quick brown fox\\njumps over","u":1}\n{"text":"a quick brown dog"}\n' >c.jsonl
      calzone build c.jsonl -o index --preset corpus --shard-size 10
      printf 'my quick brown foxes\r\n\r\nnothing\r\n' >lines; printf '{"q":"fox\\njumps!","id":"k"}\n' >q.jsonl; printf 'brown fox\njumps' >whole)");
  EXPECT_EQ(
      output_of(
          R"(calzone spans index --query-file lines --min-length 8; calzone spans index --query-file lines --min-length 8 --words --places 1
      calzone spans index --query-file q.jsonl --text-field q --name-field id --min-length 5 --json
      calzone spans index --query-file whole --whole --min-length 5 --places 0
      calzone overlap index --query-file lines --ngram 2; calzone overlap index 'over it' --min-length 4 --json)"),
      "1\t2\t18\t1\t quick brown fox\tc.jsonl:1:3\n1\t3\t14\t2\tquick brown\tc.jsonl:1:4\n"
      R"({"query":"k","offset":0,"end":9,"count":1,"text":"fox\u000ajumps","places":[{"document":0,"name":"c.jsonl:1","source":"c.jsonl","fields":{"u":1},"offset":16}]})"
      "\nwhole\t0\t15\t1\tbrown fox\\njumps\n1\t11\t20\t0.5500\n2\t0\t7\t0.0000\n# 1 of 2 queries "
      "overlap; 11 of 27 bytes are covered, a share of 0.4074\n"
      R"({"query":"1","covered":4,"bytes":7,"share":0.5714})"
      "\n"
      R"({"queries":1,"overlapping":1,"covered":4,"bytes":7,"share":0.5714})"
      "\n");
  EXPECT_EQ(shell("calzone spans index nothing --min-length 5").status, 1);
  EXPECT_HAS(shell("calzone spans index --query-file - --min-length 5 <q.jsonl").err,
             "has no field 'text'");
  expect_trouble("calzone overlap index --query-file lines", "--min-length or --ngram");
  expect_trouble("calzone spans index --query-file q.jsonl --min-length 5",
                 "line 1, has no field 'text'");
  EXPECT_EQ(
      output_of(
          R"(calzone repeats index --ranges --min-length 8; calzone repeats index --ranges --min-length 8 --keep-first --memory 1M --json
      calzone list index --with quick --without fox; calzone list index o --any FOX --any cat -i; calzone extensions index brown --words --top 1
      calzone display index o --sample 2 --seed 5 | wc -l)"),
      "c.jsonl:1\t3\t16\nc.jsonl:2\t1\t14\n"
      R"({"document":1,"name":"c.jsonl:2","source":"c.jsonl","fields":{},"offset":1,"end":14})"
      "\nc.jsonl:2\t17\nc.jsonl:1\t3\ndog\t1\n2\n");
}

}  // namespace
}  // namespace calzone::test
