#include "tests/support/corpora.hpp"

#include <algorithm>

#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

void check_documents(const Texts& texts, const std::string& options) {
  EXPECT_OK(calzone_save(build_documents(texts, options).get(), "index"));
  const Handle index = open("index");
  const std::vector<uint64_t> starts = starts_of(texts);
  const std::string whole = text_of(index, 0, UINT64_MAX);
  EXPECT(calzone_documents(index.get()) == texts.size() && whole.size() == starts.back());
  for (size_t number = 0; number < texts.size(); ++number) {
    calzone_document document{};
    EXPECT_OK(calzone_document_info(index.get(), number, &document));
    EXPECT_EQ(std::string(document.name, document.name_length), concat("doc ", number));
    EXPECT_EQ(whole.substr(document.from, document.to - document.from), texts[number]);
    EXPECT_EQ(document.has_zero_byte != 0, texts[number].find('\0') != std::string::npos);
    for (size_t offset = 0; offset < texts[number].size(); offset += 1 + offset / 8) {
      uint64_t which = 0;
      uint64_t found = 0;
      EXPECT_OK(calzone_document_at(index.get(), starts[number] + offset, &which, &found));
      EXPECT(which == number && found == offset);
      EXPECT_OK(calzone_line_at(index.get(), starts[number] + offset, &found));
      EXPECT_EQ(found, 1 + scan(texts[number].substr(0, offset), "\n").size());
    }
    // Around each separator, and with it.
    for (size_t from = document.to - std::min<size_t>(document.to, 3); from <= document.to + 1;
         ++from) {
      for (size_t length = 1; length <= 4 && from + length <= whole.size(); ++length) {
        const std::string pattern = whole.substr(from, length);
        EXPECT_EQ(positions_of(index, pattern), scan_each(texts, pattern));
        uint64_t count = 0;
        const uint8_t* const start = classic(pattern);
        EXPECT_OK(calzone_count_batch(index.get(), &start, &length, 1, &count));
        EXPECT(count == scan_each(texts, pattern).size() && count == count_of(index, pattern));
      }
    }
  }
}

TEST_EACH(nothing_spans_two_documents, modes().size()) {
  check_documents({"", "", "abab", "ab\n", "", "", "b", prose(1500), ""}, modes()[run]);
  check_documents({std::string("a\0", 2), std::string("\0a", 2)}, modes()[run]);
  // Every byte is in use, so the separator is also within documents.
  const std::string all = all_bytes() + all_bytes();
  check_documents({"\xFE\xFF", "\1\2" + all.substr(1), "", "\1" + all.substr(1, 255)},
                  modes()[run]);
}

TEST(line_numbers_pass_16_bits_and_a_budget_changes_nothing) {
  const Texts texts = {all_bytes(), repeated("\n", 200'000),
                       std::string(1, '\0') + prose(1'000'000)};
  const Handle index = build_documents(texts, "bidirectional");
  uint64_t number = 0;
  EXPECT_OK(calzone_line_at(index.get(), 257 + 199'999, &number));
  EXPECT_EQ(number, 200'000);
  EXPECT(image_of(build_documents(texts, "bidirectional memory=20M")) == image_of(index));
}

TEST(documents_are_listed_by_their_counts) {
  const Handle index = build_documents({"ab", "abab ab", "", "ba", "aab", "abab"});
  std::array<uint64_t, 6> documents{};
  std::array<uint64_t, 6> counts{};
  for (const size_t capacity : {6, 2}) {
    size_t written = 0;
    EXPECT_OK(calzone_count_documents(index.get(), classic("ab"), 2, documents.data(),
                                      counts.data(), capacity, &written));
    EXPECT_EQ(written, std::min<size_t>(capacity, 4));
    EXPECT_EQ(concat(join(documents, ""), " ", join(counts, "")), "150400 321100");
  }
}

TEST(a_snippet_ends_with_its_document) {
  const Handle index = build_documents({"one", "two", "three"});
  uchar* text = nullptr;
  ulong* lengths = nullptr;
  ulong found = 0;
  EXPECT_OK(display(index.get(), classic("w"), 1, 9, &found, &text, &lengths));
  EXPECT(found == 1 && chars_of({text, lengths[0]}) == "two");
  std::free(text);
  std::free(lengths);
}

TEST(misuse_is_named) {
  calzone_document document{};
  EXPECT_FAILS(calzone_document_info(build("text").get(), 0, &document), CALZONE_ERROR_UNSUPPORTED,
               "single text");
  EXPECT_FAILS(calzone_document_info(build_documents({"a"}).get(), 1, &document),
               CALZONE_ERROR_ARGUMENT, "no document 1");
  calzone_builder* builder = nullptr;
  EXPECT_OK(calzone_builder_open(nullptr, &builder));
  EXPECT_OK(calzone_builder_append(builder, classic("a"), 1));
  EXPECT_FAILS(calzone_builder_begin_document(builder, "late", 4), CALZONE_ERROR_ARGUMENT,
               "before the first document");
  calzone_builder_close(builder);
}

}  // namespace
}  // namespace calzone::test
