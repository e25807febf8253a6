// JSON as people write it.
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

TEST(every_layout_gives_the_same_records_as_a_corpus_and_as_queries) {
  std::vector<std::string> records(3000);
  for (size_t at = 0; at < records.size(); ++at)
    records[at] = concat(R"("n": [)", at, R"(, "]}\\"], "text": "caf\u00e9 \"{)", at, R"(\\")");
  const auto layout = [&](const char* start, const char* between, const char* end) {
    return concat(start, join(records, between), end);
  };
  write_file("lines", layout("{", "}\n{", "}\n"));
  output_of(
      R"(calzone build lines -o all --preset corpus; calzone cat all >text; calzone list all --json | grep -o '"fields.*' >fields)");
  for (const std::string& file :
       {layout("[{", "},{", "}]"),
        layout("\xEF\xBB\xBF[\r\n {\r\n  ", "\r\n },\r\n {\r\n  ", "\r\n }\r\n]\r\n"),
        layout("{\n  ", "\n}\n{\n  ", "\n}\n"), layout("  { ", " }\n\n  { ", " }")}) {
    write_file("in", file);
    EXPECT_EQ(output_of(R"(sed '1s/^\xef\xbb\xbf//' in | iconv -t UTF-16 | gzip >wide
        for file in in wide; do calzone build $file -o i --preset corpus; calzone cat i | cmp - text
        calzone list i --json | grep -o '"fields.*' | cmp - fields
        cat $file | calzone overlap all --query-file - --min-length 5 | tail -1 | cut -d';' -f1; done)"),
              "# 3000 of 3000 queries overlap\n# 3000 of 3000 queries overlap\n");
  }
}

TEST(other_fields_come_back_as_they_were_written) {
  const std::string fields =
      concat(R"("a":NaN,"b":[-Infinity,Infinity,1e999,1.10,-0],"\u0063":"\/",)", R"("d":1)",
             std::string(400, '0'), R"(,"e":)", std::string(5000, '['), std::string(5000, ']'));
  write_file("r", concat("{", fields, R"(, "text" : "x" })"));
  EXPECT_EQ(
      output_of("calzone build r -o i --jsonl; calzone list i --json"),
      concat(R"({"document":0,"name":"r:1","source":"r","fields":{)", fields, "},\"bytes\":1}\n"));
  for (const char* bad : {"01", "1.", "nan", "tru", "1 2", "-", "[1,]"})
    expect_trouble(concat(R"(echo '{"text":"x","a":)", bad, "}' | calzone build - -o i --jsonl"),
                   "not valid JSON");
}

TEST(a_path_passes_through_lists_and_several_texts_are_joined) {
  write_file(
      "r",
      R"({"set":"s","id":1e3,"q":"why","choices":["a",["b"],7,null],"turns":[{"by":"u","say":"hi"},{"say":null},{"say":[{"text":"part"}]}]}
      {"set":"s","id":2,"q":NaN,"choices":[],"turns":[]})");
  EXPECT_EQ(
      output_of(
          R"(exec 2>&1; calzone build r -o i --jsonl --name-field set --name-field id --text-field turns.say \
      --text-field turns.say.text --text-field q --text-field choices --text-field typo; calzone cat i; echo; calzone list i --json)"),
      "calzone: warning: no record of 'r' has the field 'typo'\nhi\npart\nwhy\na\nb\n7\n"
      R"({"document":0,"name":"s:1e3","source":"r","fields":{"set":"s","id":1e3,"turns":[{"by":"u"},{"say":null},{"say":[{}]}]},"bytes":17})"
      "\n"
      R"({"document":1,"name":"s:2","source":"r","fields":{"set":"s","id":2,"turns":[]},"bytes":0})"
      "\n");
  expect_trouble("calzone build r -o j --jsonl --text-field turns.say", "'turns.say.text'");
  expect_trouble("calzone build r -o j --jsonl --text-field turns.said", "'turns.by', 'turns.say'");
  EXPECT_EQ(
      output_of(
          R"(calzone build r -o j --preset corpus --text-field q --text-field choices; cp r s; cp r t
      calzone add j s; calzone add j t --text-field set; calzone cat j s:1 t:1)"),
      "why\na\nb\n7s");
}

TEST(a_bad_array_is_an_error_with_its_place) {
  expect_trouble(R"(printf '[\n{"text":"a"},\n{"text":b}]' >r; calzone build r -o i --jsonl)",
                 "record 2 on line 3");
  EXPECT_EQ(output_of("calzone build r -o i --jsonl --keep-going; calzone list i"), "r:1\t1\n");
  expect_trouble(
      R"(printf '// note\n[{"text":"a"}]' >c.json; calzone build c.json -o j --preset corpus)",
      "line 1, is not valid JSON");
  expect_trouble(R"(echo '{"text":"\ud8",":{"}' | calzone build - -o j --jsonl)", "not valid JSON");
  expect_trouble(R"(echo '[{"text":"a"},' | calzone build - -o i --jsonl)", "cut short");
  expect_trouble(
      R"(printf '{\n"data":[{"q":"a"}]\n}' >q.json; calzone overlap i --query-file q.json --ngram 1)",
      "--text-field");
  EXPECT_HAS(output_of(R"(calzone overlap i --query-file q.json --text-field data.q --ngram 1)"),
             "# 1 of 1");
  EXPECT_HAS(
      output_of(R"(echo '["a","b"]' >s.json; calzone overlap i --query-file s.json --ngram 1)"),
      "# 1 of 2");
}

TEST(one_object_is_a_record_if_it_has_the_text_field) {
  write_file("q.json", "{\n \"data\": [{\"q\": \"a\"}]\n}");
  EXPECT_EQ(
      output_of("calzone build q.json -o j --preset corpus --text-field data.q; calzone cat j"),
      "a");
  EXPECT_HAS(shell("calzone build q.json -o j --preset corpus").err, "one JSON object");
}

TEST_EACH(other_fields_are_stored_compressed, 2) {
  EXPECT_EQ(
      output_of(concat(
          R"(seq 5000 | sed 's|.*|{"text":"t&","url":"https://example.org/a/long/path/to/page/&","language":"english","note":"the same words in each record"}|' >r
      calzone build r --jsonl -o i --index )",
          run == 0 ? "ssa" : "dyn", R"(
      echo $(( $(stat -c %s i) * 4 < $(stat -c %s r) )); calzone list i t4999 --json | grep -o 'page/[0-9]*')")),
      "1\npage/4999\n");
}

}  // namespace
}  // namespace calzone::test
