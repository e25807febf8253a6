// Changes to a collection, against a plain list of strings.
#include <algorithm>

#include "tests/support/corpora.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

class Changing {
 public:
  Changing(const Texts& first, const std::string& options)
      : index_(build_documents(first, "index=dyn " + options)), all_(first.begin(), first.end()) {}

  const Handle& index() const { return index_; }

  int add(const std::string& text) {
    const std::string name = concat("doc ", all_.size());
    uint64_t number = UINT64_MAX;
    const int status = with_faults([&] {
      return calzone_add_document(index_.get(), name.data(), name.size(), classic(text),
                                  text.size(), &number);
    });
    if (status != CALZONE_OK) return status;
    EXPECT_EQ(number, all_.size());
    all_.emplace_back(text);
    return status;
  }

  int remove(uint64_t number) {
    const int status = with_faults([&] { return calzone_remove_document(index_.get(), number); });
    if (status == CALZONE_OK) all_[number].reset();
    return status;
  }

  // The next change's allocation fails after that many have passed.
  void fail_after(int64_t passes) { passes_ = passes; }
  bool has_failed() const { return fired_; }

  void reopen() {
    EXPECT_OK(calzone_save(index_.get(), "index"));
    EXPECT_EQ(read_file("index").size(), tools::file_size_of(index_));
    index_ = open("index");
  }

  std::vector<uint64_t> kept() const {
    std::vector<uint64_t> numbers;
    for (uint64_t number = 0; number < all_.size(); ++number) {
      if (all_[number]) numbers.push_back(number);
    }
    return numbers;
  }

  void check(Random& random) const {
    Texts texts;
    std::string whole;
    EXPECT_EQ(calzone_documents(index_.get()), all_.size());
    for (uint64_t number = 0; number < all_.size(); ++number) {
      check_document(number, whole.size());
      if (!all_[number]) continue;
      whole += texts.emplace_back(all_[number].value_or("")) + '\0';
    }
    EXPECT_EQ(calzone_length(index_.get()), whole.size());
    const uint64_t from = random.below(whole.size() + 1);
    EXPECT_EQ(text_of(index_, from, from + 2999), whole.substr(from, 3000));
    for (int trial = 0; trial < 6 && !whole.empty(); ++trial) {
      const std::string pattern = whole.substr(random.below(whole.size()), 1 + random.below(14));
      const std::vector<uint64_t> positions = scan_each(texts, pattern);
      EXPECT_EQ(count_of(index_, pattern), positions.size());
      if (positions.size() < 200) EXPECT_EQ(positions_of(index_, pattern), positions);
    }
  }

 private:
  template <class Change>
  int with_faults(Change change) {
    faults.allocation.arm(std::exchange(passes_, INT64_MAX));
    const int status = change();
    fired_ = faults.allocation.fired();
    return status;
  }

  void check_document(uint64_t number, uint64_t start) const {
    calzone_document document{};
    EXPECT_OK(calzone_document_info(index_.get(), number, &document));
    EXPECT_EQ(document.is_removed != 0, !all_[number]);
    EXPECT_EQ(std::string(document.name, document.name_length),
              all_[number] ? concat("doc ", number) : "");
    const std::string text = all_[number].value_or("");
    EXPECT(document.from == start && document.to == start + text.size());
    if (text.empty()) return;
    uint64_t which = 0;
    uint64_t found = 0;
    EXPECT_OK(calzone_document_at(index_.get(), document.to - 1, &which, &found));
    EXPECT(which == number && found == text.size() - 1);
    if (number % 8 != 0) return;
    EXPECT_OK(calzone_line_at(index_.get(), document.to - 1, &found));
    EXPECT_EQ(found, 1 + std::count(text.begin(), text.end() - 1, '\n'));
  }

  Handle index_;
  std::vector<std::optional<std::string>> all_;
  int64_t passes_ = INT64_MAX;
  bool fired_ = false;
};

// Equal documents, and those that end alike, are the hard ones to keep apart.
std::string some_document(Random& random) {
  const size_t length = random.below(random.below(8) == 0 ? 9000 : 300);
  switch (random.below(7)) {
    case 0: return "";
    case 1: return repeated("a", length);
    case 2: return repeated(std::string("ab\0", 3), length);
    case 3: return prose(length % 3 * 200);
    case 4: return random_text(all_bytes(), length, random.below(1000));
    case 5: return random_text("ACGT", length, random.below(1000));
    default: return prose(length, random.below(1000));
  }
}

TEST_EACH(long_sequences_of_changes, 4) {
  Random random(run);
  Changing changing(run % 2 == 0 ? Texts{} : Texts{prose(20'000), "", prose(400), prose(400)},
                    concat("samplerate=", std::array{64, 2, 7, 500}[run]));
  for (int change = 0; change < 500; ++change) {
    note(concat("change ", change));
    const std::vector<uint64_t> kept = changing.kept();
    // It grows, empties and grows again.
    if (!kept.empty() && random.below(10) < (change / 170 == 1 ? 9 : 2)) {
      EXPECT_OK(changing.remove(kept[random.below(kept.size())]));
    } else {
      EXPECT_OK(changing.add(some_document(random)));
    }
    if (random.below(25) == 0) changing.reopen();
    if (!skips_case()) changing.check(random);
  }
}

TEST(a_change_that_runs_out_of_memory_changes_nothing) {
  Random random(1);
  Changing changing({prose(4000), genome(100)}, "");
  const auto fail_each_allocation = [&](const auto& prepare, const auto& change) {
    int failures = 0;
    for (int64_t passes = 0;; passes += 1 + passes / 20) {
      prepare();
      changing.fail_after(passes);
      const int status = change();
      if (status != CALZONE_OK) EXPECT_FAILS(status, CALZONE_ERROR_MEMORY, "memory");
      failures += status != CALZONE_OK ? 1 : 0;
      changing.check(random);
      if (!changing.has_failed()) break;
    }
    EXPECT(failures > 0);
  };
  fail_each_allocation([] {}, [&] { return changing.add(prose(9000, 2)); });
  fail_each_allocation([&] { EXPECT_OK(changing.add(prose(3000, 3))); },
                       [&] { return changing.remove(changing.kept().back()); });
}

TEST(searches_see_the_changes) {
  Changing changing({"a needle\nhay", "hay"}, "");
  EXPECT_EQ(matches_of(calzone_locate_regex, changing.index(), "n.*e|Z+", ""), Matches{{2, 8, 0}});
  EXPECT_OK(changing.add("ZZ nexdle"));
  EXPECT_OK(changing.remove(0));
  EXPECT_EQ(matches_of(calzone_locate_regex, changing.index(), "n.*e|[Y-Z]+", ""),
            Matches{{4, 6, 0}, {7, 13, 0}});
  EXPECT_EQ(matches_of(calzone_locate_approximate, changing.index(), "needle", "mismatches=1"),
            Matches{{7, 13, 1}});
  EXPECT_EQ(matches_of(calzone_locate_approximate, changing.index(), "ay_ZZ", "mismatches=1"),
            Matches{});
}

TEST(a_single_text_becomes_the_first_document_of_dyn) {
  for (const std::string text : {"banana", ""}) {
    const Handle index = build(text, "index=dyn");
    EXPECT_EQ(calzone_documents(index.get()), 0);
    uint64_t number = 9;
    EXPECT_OK(calzone_add_document(index.get(), "b", 1, classic("nab"), 3, &number));
    EXPECT_EQ(number, text.empty() ? 0 : 1);
    EXPECT_EQ(positions_of(index, "nab"), std::vector<uint64_t>{text.empty() ? 0U : 7U});
    EXPECT_EQ(count_of(index, "anab"), 0);
  }
}

TEST(misuse_of_dyn_is_named) {
  EXPECT_FAILS(calzone_add_document(build("text").get(), "", 0, classic("a"), 1, nullptr),
               CALZONE_ERROR_UNSUPPORTED, "dyn");
  Changing changing({"a", "b"}, "");
  EXPECT_OK(changing.remove(1));
  EXPECT_FAILS(changing.remove(1), CALZONE_ERROR_ARGUMENT, "removed");
  EXPECT_FAILS(changing.remove(2), CALZONE_ERROR_ARGUMENT, "no document 2");
  EXPECT_FAILS(calzone_add_document(changing.index().get(), "", 0, nullptr, 1, nullptr),
               CALZONE_ERROR_ARGUMENT, "NULL");
  for (const char* option : {"bidirectional", "lcp"})
    EXPECT_THROWS("does not change", build("text", concat("index=dyn ", option)));
}

// The search starts from all the rows, and dyn has one row fewer than other backends. The lengths
// give leaves of both forms.
TEST(an_expression_is_found_whatever_the_end_of_the_last_leaf) {
  for (size_t zeros = 0; zeros < 700; ++zeros) {
    if (skips_case()) continue;
    const Handle index =
        build_documents({std::string(zeros, '\0'), "one\nwhich\ntwo\n"}, "index=dyn");
    std::vector<uint64_t> starts;
    const auto keep = [](void* found, const calzone_match* match) {
      static_cast<std::vector<uint64_t>*>(found)->push_back(match->from);
      return int{CALZONE_GO_ON};
    };
    EXPECT_OK(calzone_locate_regex(index.get(), classic("wh.ch"), 5, nullptr, keep, &starts));
    EXPECT_EQ(starts, std::vector<uint64_t>{zeros + 5});
  }
}

// The text has 100 copies of one piece.
TEST(it_is_compressed_and_stays_so_through_changes) {
  const std::string text = repeated(prose(20'011), 2'000'000);
  Texts documents;
  for (size_t start = 0; start < text.size(); start += 20'000)
    documents.push_back(text.substr(start, 20'000));
  const Handle index = build_documents(documents, "index=dyn");
  EXPECT(calzone_size(index.get()) < text.size() / 4);
  for (uint64_t number = 0, added = 0; number < documents.size();
       number += is_sampling() ? 12 : 2) {
    EXPECT_OK(calzone_remove_document(index.get(), number));
    EXPECT_OK(
        calzone_add_document(index.get(), "new", 3, classic(documents[number]), 20'000, &added));
  }
  EXPECT(calzone_size(index.get()) < text.size() / 4);
  EXPECT_EQ(text_of(index, 0, 19'999), documents[1]);
  EXPECT_EQ(positions_of(index, text.substr(500, 30)).size(),
            scan_each(documents, text.substr(500, 30)).size());
}

}  // namespace
}  // namespace calzone::test
