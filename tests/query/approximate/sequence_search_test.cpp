// Searches for bases, against a comparison at every position.
#include <map>

#include "tests/support/shards.hpp"

namespace calzone::test {
namespace {

struct Asked {
  unsigned errors = 0;
  bool edits = false;
  bool iupac = false;
  std::string before = {};
  std::string after = {};

  std::string options() const {
    return concat("reads ", edits ? "edits=" : "mismatches=", errors, iupac ? " iupac" : "",
                  before.empty() ? "" : " pam5=", before, after.empty() ? "" : " pam=", after);
  }
};

std::string_view bases_of(char code) {
  static constexpr auto kBases = [] {
    std::array<std::string_view, 32> bases;
    for (const std::string_view one : {"AA", "CC", "GG", "TT", "UT", "RAG", "YCT", "SCG", "WAT",
                                       "KGT", "MAC", "BCGT", "DAGT", "HACT", "VACG", "NACGT"})
      bases[one[0] % 32] = one.substr(1);
    return bases;
  }();
  return kBases[code % 32];
}

std::string complement_of(std::string_view letters) {
  std::string other(letters.rbegin(), letters.rend());
  for (char& letter : other)
    letter = "TGCAAYRSWMKVHDBN"[std::string_view("ACGTURYSWKMBDHVN")
                                    .find(static_cast<char>(std::toupper(letter)))];
  return other;
}

bool fits(char code, char base, bool expands) {
  return (expands || bases_of(code).size() == 1) &&
         bases_of(code).find(base == 'U' ? 'T' : base) != std::string_view::npos;
}

bool has_motif(std::string_view text, size_t at, std::string_view motif) {
  return at <= text.size() && text.size() - at >= motif.size() &&
         std::ranges::equal(motif, text.substr(at, motif.size()),
                            [](char code, char base) { return fits(code, base, true); });
}

// The least distance of a match at the start of `text`, and the shortest length that has it.
std::pair<unsigned, size_t> nearest(std::string_view text, std::string_view read,
                                    std::string_view after, const Asked& asked) {
  std::vector<unsigned> column(read.size() + 1, 99);
  for (unsigned at = 0; at <= (asked.edits ? read.size() : 0); ++at) column[at] = at;
  std::pair<unsigned, size_t> best = {99, 0};
  for (size_t end = 1;
       end <= text.size() && text[end - 1] != 'N' && std::ranges::min(column) <= asked.errors;
       ++end) {
    const unsigned gap = asked.edits ? 1 : 99;
    unsigned diagonal = std::exchange(column[0], column[0] + gap);
    for (size_t at = 1; at <= read.size(); ++at)
      diagonal = std::exchange(
          column[at], std::min({diagonal + (fits(read[at - 1], text[end - 1], asked.iupac) ? 0 : 1),
                                column[at] + gap, column[at - 1] + gap}));
    if (has_motif(text, end, after)) best = std::min(best, {column.back(), end});
  }
  return best;
}

// Returns the length of the best alignment at this distance, from a table of all alignments.
size_t length_with_fewest_gaps(std::string_view text, std::string_view read, std::string_view after,
                               const Asked& asked) {
  // The distance, the gaps, their letters, and where each gap starts in the text.
  using Cost = std::tuple<unsigned, size_t, size_t, std::vector<size_t>>;
  text = text.substr(0, std::min(text.find('N'), read.size() + asked.errors + after.size()));
  std::map<std::pair<size_t, size_t>, Cost> table = {{{0, 0}, {}}};
  std::pair<Cost, size_t> best = {{99, 0, 0, {}}, 0};
  for (const auto& [cell, cost] : table) {
    const auto [row, column] = cell;
    const auto offer = [&, from = column](size_t to_row, size_t to_column, Cost next, size_t gap) {
      auto& [distance, gaps, letters, starts] = next;
      if (gap > 0) starts.push_back(from);
      std::tie(distance, gaps, letters) = std::tuple(distance + gap, starts.size(), letters + gap);
      if (to_row > read.size() || to_column > text.size() || distance > asked.errors) return;
      Cost& known = table.try_emplace({to_row, to_column}, next).first->second;
      known = std::min(known, next);
    };
    if (row == read.size() && has_motif(text, column, after)) best = std::min(best, {cost, column});
    Cost matched = cost;
    if (row < read.size() && column < text.size() && !fits(read[row], text[column], asked.iupac))
      ++std::get<0>(matched);
    offer(row + 1, column + 1, matched, 0);
    for (size_t gap = 1; gap <= asked.errors; ++gap) {
      offer(row + gap, column, cost, gap);
      offer(row, column + gap, cost, gap);
    }
  }
  return best.second;
}

HitList expected_hits(const Texts& records, const Texts& reads, const Asked& asked) {
  HitList hits;
  for (size_t which = 0; which < reads.size(); ++which) {
    const std::array<Texts, 2> strands = {
        Texts{asked.before, reads[which], asked.after},
        Texts{complement_of(asked.after), complement_of(reads[which]),
              complement_of(asked.before)}};
    for (size_t record = 0; record < records.size() && reads[which].size() > asked.errors;
         ++record) {
      const std::string_view text = records[record];
      for (size_t start = 0; start < text.size(); ++start) {
        for (const Texts& strand : strands) {
          if (!has_motif(text, start - strand[0].size(), strand[0])) continue;
          const auto [distance, length] = nearest(text.substr(start), strand[1], strand[2], asked);
          if (distance > asked.errors) continue;
          const size_t best =
              asked.edits ? length_with_fewest_gaps(text.substr(start), strand[1], strand[2], asked)
                          : length;
          hits.emplace_back(which, record, start, start + best, distance);
        }
      }
    }
  }
  std::ranges::sort(hits);
  return hits;
}

HitList sorted(HitList hits) {
  std::ranges::sort(hits);
  return hits;
}

Texts some_records() {
  std::string family = random_text("ACGT", 60, 5);
  std::string first = random_text("ACGT", 500);
  for (size_t copy = 0; copy < 6; ++copy) {
    family[copy * 9] = copy == 3 ? 'N' : 'A';
    first += (copy % 2 == 0 ? family : complement_of(family)) + random_text("ACGT", 10, copy);
  }
  return {first, "", "ACGTACGTACGTACGTTTTAAAAAAAAAAAAAAAAAAAAAAAAANNNNGAATTCGAATTC",
          random_text("ACGT", 300, 2) + family};
}

Texts some_reads(const Texts& records, Random& random) {
  Texts reads = {"",
                 "A",
                 "GAATTCGAATTC",
                 "acgtacgtnc",
                 "AAAAAAAAAAAAAAAAAAAA",
                 records[0].substr(0, 20),
                 records[3].substr(330),
                 records[0].substr(900) + records[2].substr(0, 9)};
  while (reads.size() < 16) {
    std::string read = records[0].substr(450 + random.below(400), 8 + random.below(50));
    for (uint64_t change = random.below(4); change > 0; --change)
      read[random.below(read.size())] = "ACGTNRYu"[random.below(8)];
    if (random.below(4) == 0) read.erase(read.size() / 2, 1);
    reads.push_back(read);
  }
  return reads;
}

TEST_EACH(every_mode_finds_what_a_comparison_finds, modes().size() + 3) {
  const Texts records = some_records();
  const size_t extra = run - modes().size();
  const Handle index =
      extra == 0   ? build_documents(records, "preset=genome")
      : extra == 1 ? build_shards("folder", records, "preset=genome shard_size=500")
      : extra == 2 ? build_documents(records, "index=af bidirectional samplerate=4")
                   : build_documents(records, modes()[run] + " samplerate=4");
  Random random(run);
  const std::vector<Asked> all = {{0},
                                  {1},
                                  {2},
                                  {3},
                                  {4},
                                  {5},
                                  {6},
                                  {1, true},
                                  {3, true},
                                  {4, true},
                                  {6, true},
                                  {2, false, true},
                                  {2, true, true},
                                  {3, false, false, "", "NGG"},
                                  {2, false, true, "TTV", "N"},
                                  {2, true, false, "Y", "NR"}};
  for (size_t at = 0; at < all.size(); ++at) {
    if ((extra > 2 && (at + run) % 5 != 0) || skips_case()) continue;
    const Texts reads = some_reads(records, random);
    note(all[at].options());
    const HitList expected = expected_hits(records, reads, all[at]);
    EXPECT_EQ(sorted(hits_of(index, reads, all[at].options() + " threads=2")), expected);
    HitList paged;
    for (const char* page : {" max=2", " skip=2 max=300", " skip=302"})
      std::ranges::move(hits_of(index, reads, all[at].options() + page), std::back_inserter(paged));
    EXPECT_EQ(sorted(paged), expected);
  }
}

TEST(u_equals_t_and_removed_records_have_no_hits) {
  Texts records = some_records();
  std::ranges::replace(records[0], 'T', 'U');
  build_shards("folder", records, "preset=genome shard_size=1M");
  Writing(calzone_writer_open, "folder").remove(2).commit();
  Random random(1);
  const Texts reads = some_reads(records, random);
  records[2].clear();
  for (const Asked& asked : {Asked{2}, Asked{1, true}})
    EXPECT_EQ(sorted(hits_of(open("folder"), reads, asked.options())),
              expected_hits(records, reads, asked));
}

// Copies with edits, some of them adjacent or in tandem, in a text long enough for schemes to pay.
// The plain suffix array finds them by seeds, and compares every start.
TEST_EACH(schemes_with_edits_choose_the_hits_that_seeds_do, 6) {
  Random random(run);
  const auto edited = [&](std::string bases, uint64_t edits) {
    for (; edits > 0; --edits)
      bases.replace(random.below(bases.size()), random.below(2), random.below(2),
                    "ACGTACGTN"[random.below(9)]);
    return bases;
  };
  const Texts families = {random_text("ACGT", 22, 3), random_text("ACGT", 40, 4),
                          random_text("ACGT", 100, 5), repeated("ACGGT", 36),
                          "GATTACAGC" + repeated("A", 20)};
  Texts records(12);
  Texts reads;
  for (uint64_t copy = 0; copy < 240; ++copy) {
    const std::string& family = families[random.below(families.size())];
    records[copy / 20] +=
        edited(family, random.below(5)) +
        random_text("ACGT", copy % 3 == 1 ? 0 : random.below(4 << random.below(9)), copy);
    if (copy % 12 == 0) reads.push_back(edited(family, random.below(3)));
  }
  const Handle schemes = build_documents(records, "preset=genome");
  const Handle seeds = build_documents(records, "index=sa text_kind=nucleotides");
  for (const char* rules : {"", " loci", " best", " unique", " loci unique", " loci max=3",
                            " loci pam=NG", " loci pam5=Y"}) {
    if (skips_case()) continue;
    const std::string options = concat("reads edits=", run + 1, rules);
    note(options);
    EXPECT_EQ(hits_of(schemes, reads, options), hits_of(seeds, reads, options));
  }
  EXPECT(hits_of(schemes, reads, concat("reads loci edits=", run + 1)).size() > 20);
}

TEST_EACH(plain_patterns_get_the_same_matches_from_the_schemes, 7) {
  const Texts records = some_records();
  Texts patterns = {repeated("A", 24), repeated("ACGT", 24), records[0].substr(0, 24)};
  for (size_t at = 480; at < 800; at += 31) patterns.push_back(records[0].substr(at, 24 + at % 9));
  for (std::string& pattern : patterns) std::ranges::replace(pattern, 'N', 'C');
  for (const std::string kind : {" text_kind=bytes", " text_kind=nucleotides"})
    for (const char* errors : {"mismatches=", "edits="}) {
      const std::string options = concat("both_strands ", errors, run);
      const HitList hits =
          hits_of(build_documents(records, "preset=genome" + kind), patterns, options);
      EXPECT(!hits.empty() &&
             hits == hits_of(build_documents(records, "index=sa" + kind), patterns, options));
    }
}

TEST_EACH(patterns_on_nucleotides_get_the_hits_of_reads, 3) {
  const Texts records = some_records();
  const Handle index = build_documents(records, "index=af text_kind=nucleotides");
  Random random(run);
  Texts reads = some_reads(records, random);
  std::erase_if(reads, [](const std::string& read) { return read.size() < 4; });
  for (const std::string errors : {"mismatches=", "edits="})
    EXPECT_EQ(hits_of(index, reads, concat(errors, run + 1)),
              hits_of(index, reads, concat("reads both_strands=0 ", errors, run + 1)));
}

TEST(best_unique_and_loci_choose_among_all_shards) {
  const Handle index =
      build_shards("folder", {"CCAAAAAAAGCC", "GGACGTTCAGG", "GGACGTACAGGACGTTCACC"},
                   "preset=genome shard_size=12");
  const auto found = [&](const std::string& pattern, const char* options) {
    std::string places;
    for (const auto& [which, record, from, to, distance] : hits_of(index, {pattern}, options))
      places += concat(record, ":", from, "/", distance, " ");
    return places;
  };
  EXPECT_EQ(found("ACGTACAG", "mismatches=1"), "1:2/1 2:2/0 ");
  EXPECT_EQ(found("ACGTACAG", "mismatches=1 best"), "2:2/0 ");
  EXPECT_EQ(found("acgtacag", "mismatches=1 unique reads"), "2:2/0 ");
  EXPECT_EQ(found("ACGTTCA", "mismatches=1 unique"), "");
  EXPECT_EQ(found("ACGTTCAG", "edits=1 loci"), "1:2/0 2:2/1 2:11/1 ");
  EXPECT_EQ(found("AAA", "loci"), "0:2/0 0:5/0 ");
  EXPECT_EQ(found("AAAG", "mismatches=1 loci max=2"), "0:2/1 0:6/0 ");
  EXPECT_EQ(found("GTAC", "iupac both_strands"), "2:4/0 ");
  EXPECT_EQ(found("GTAC", "reads"), "2:4/0 2:4/0 ");
  EXPECT_EQ(found("GTAC", "reads both_strands=0"), "2:4/0 ");
  EXPECT_THROWS("not a letter of DNA", found("ACXT", "iupac"));
  EXPECT_THROWS("IUPAC letters", found("ACGT", "pam=N?G"));
  EXPECT_THROWS("match everywhere", found("AC", "iupac mismatches=2"));
}

}  // namespace
}  // namespace calzone::test
