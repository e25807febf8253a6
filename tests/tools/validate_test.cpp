#include "tests/support/shell.hpp"

#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

TEST(every_mode_passes_on_small_and_large_texts) {
  for (const std::string& text :
       {std::string(), random_text(all_bytes(), 5000), prose(is_sampling() ? 50'000 : 1'100'000)}) {
    write_file("text", text);
    const std::string out = output_of("calzone validate text --queries 40");
    EXPECT_EQ(scan(out, ": OK on 40 queries\n").size(), modes().size());
  }
  EXPECT_EQ(output_of("head -c 999 text | calzone validate - --index sa --options samplerate=0"),
            "sa: OK on 1000 queries\n");
  expect_trouble("calzone validate text --index btree", "'btree'");
}

TEST(each_fault_is_caught_and_its_command_repeats_it) {
  const std::pair<const char*, const char*> faults[] = {
      {"count", "count gives"},    {"batch", "count in a batch gives 1"},
      {"position", "no match"},    {"twice", "twice"},
      {"lost", "positions where"}, {"extract", "extract of ["},
      {"display", "display with"},
  };
  write_file("it's a\ttext", prose(20'000));
  const std::string setup = concat("PATH=", programs_in("tests"), ":$PATH; export FAULT=");
  const std::string validate =
      "; calzone validate it* --index sa --index wrong --seed 5 --options samplerate=4";
  EXPECT_HAS(output_of(setup + validate), "wrong: OK");
  for (const auto& [fault, symptom] : faults) {
    const Outcome caught = shell(concat(setup, fault, validate));
    EXPECT_EQ(caught.status, 1);
    EXPECT_HAS(caught.out, "sa: OK on 1000 queries\nwrong: WRONG on query ");
    EXPECT_HAS(caught.out, symptom);
    const std::string_view label = "repeat with: ";
    const Outcome again =
        shell(concat(setup, fault, "; ", caught.out.substr(caught.out.find(label) + label.size())));
    EXPECT_EQ(again.status, 1);
    EXPECT(!again.out.empty() && caught.out.ends_with(again.out));
  }
}

}  // namespace
}  // namespace calzone::test
