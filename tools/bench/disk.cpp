#include "tools/bench/disk.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <map>
#include <numeric>

#include "src/base/options.hpp"
#include "src/base/range.hpp"
#include "src/file/collector.hpp"
#include "tools/bench/protocol.hpp"
#include "tools/bench/tables.hpp"
#include "tools/bench/targets.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/random.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

namespace fs = std::filesystem;

constexpr Range kFrequent = {10'000, 1'000'000};

// Within one query no page is read twice, and adjacent pages come in one request.
class PagedFile {
 public:
  PagedFile(const fs::path& path, uint64_t page_size, bool direct)
      : file_(File::open(path)), page_size_(page_size) {
    if (direct && fcntl(file_.descriptor(), F_SETFL, O_DIRECT) != 0)
      fail_io("use direct I/O on", file_.name());
  }

  // They last until `forget`.
  Bytes bytes(Range range) {
    const Range pages = {range.begin / page_size_, divide_up(range.end, page_size_)};
    const auto [place, is_new] =
        held_.try_emplace({pages.begin, pages.end}, pages.size() * page_size_);
    const std::span<uint8_t> room = place->second.span();
    if (is_new && pread(file_.descriptor(), room.data(), room.size(),
                        static_cast<off_t>(pages.begin * page_size_)) < 0)
      fail_io("read", file_.name());
    pages_read_ += is_new ? pages.size() : 0;
    return room.subspan(range.begin % page_size_, range.size());
  }

  void forget() { held_.clear(); }
  uint64_t pages_read() const { return pages_read_; }

 private:
  File file_;
  uint64_t page_size_;
  std::map<std::pair<uint64_t, uint64_t>, DiskBuffer> held_;
  uint64_t pages_read_ = 0;
};

// Each query gives a number by which the two are compared.
class PlainOnDisk {
 public:
  PlainOnDisk(const fs::path& text, const fs::path& suffixes, uint64_t page_size, bool cold)
      : length_(fs::file_size(text)),
        text_(text, page_size, cold),
        suffixes_(suffixes, page_size, cold) {}

  uint64_t pages_read() const { return text_.pages_read() + suffixes_.pages_read(); }

  uint64_t count(std::string_view pattern) { return find(pattern).size(); }

  uint64_t locate(std::string_view pattern) {
    const Range rows = find(pattern);
    const auto* const first =
        reinterpret_cast<const uint32_t*>(suffixes_.bytes({4 * rows.begin, 4 * rows.end}).data());
    const std::vector<uint64_t> positions(first, first + rows.size());
    return std::reduce(positions.begin(), positions.end());
  }

  uint64_t extract(uint64_t from) {
    text_.forget();
    return std::hash<std::string_view>()(chars_of(text_.bytes({from, from + kPieceLength})));
  }

 private:
  Range find(std::string_view pattern) {
    text_.forget();
    suffixes_.forget();
    const auto start_of = [&](uint64_t row) {
      const uint64_t position =
          load_unaligned<uint32_t>(suffixes_.bytes({4 * row, 4 * row + 4}).data());
      return chars_of(text_.bytes({position, std::min(length_, position + pattern.size())}));
    };
    return {partition_index(0, length_, [&](uint64_t row) { return start_of(row) < pattern; }),
            partition_index(0, length_, [&](uint64_t row) { return start_of(row) <= pattern; })};
  }

  uint64_t length_;
  PagedFile text_;
  PagedFile suffixes_;
};

class GnOnDisk {
 public:
  GnOnDisk(const fs::path& path, bool cold)
      : index_(tools::make_handle([&](calzone_index** index) {
          return calzone_open(path.c_str(), cold ? "direct cache=0" : "cache=0", index);
        })) {}

  const tools::Handle& handle() const { return index_; }
  const calzone_index* get() const { return index_.get(); }
  uint64_t pages_read() const { return calzone_pages_read(get()); }

  uint64_t count(std::string_view pattern) const { return tools::count_one(index_, pattern); }

  uint64_t count_batch(std::span<const std::string> patterns) const {
    const std::vector<uint64_t> counts = tools::count_all(index_, patterns);
    return std::reduce(counts.begin(), counts.end());
  }

  uint64_t locate(std::string_view pattern) {
    size_t written = 0;
    tools::check(calzone_locate(get(), bytes_of(pattern).data(), pattern.size(), positions_.data(),
                                positions_.size(), &written));
    return std::reduce(positions_.data(), positions_.data() + written);
  }

  uint64_t extract(uint64_t from) const {
    std::array<uint8_t, kPieceLength> bytes{};
    tools::check(calzone_extract(get(), from, from + kPieceLength, bytes.data()));
    return std::hash<std::string_view>()(chars_of(bytes));
  }

 private:
  tools::Handle index_;
  std::vector<uint64_t> positions_ = std::vector<uint64_t>(kFrequent.end);
};

// For a query on average, but for the first two.
struct Tally {
  uint64_t answers = 0;
  double most_pages = 0;
  double pages = 0;
  double microseconds = 0;
};

template <class Index, class Query>
Tally tally(Index& index, size_t queries, Query query) {
  Tally sum;
  const tools::Stopwatch watch;
  for (size_t number = 0; number < queries; ++number) {
    const uint64_t before = index.pages_read();
    sum.answers += query(index, number);
    const auto pages = static_cast<double>(index.pages_read() - before);
    sum.most_pages = std::max(sum.most_pages, pages);
    sum.pages += pages / static_cast<double>(queries);
  }
  sum.microseconds = watch.seconds() * 1e6 / static_cast<double>(queries);
  return sum;
}

uint64_t page_size_of(const GnOnDisk& index) {
  const OptionSpec specs[] = {size_option("page")};
  return Options(calzone_options(index.get()), specs).number("page", 0);
}

class Comparison {
 public:
  Comparison(const fs::path& text, const fs::path& plain, const fs::path& gn)
      : gn_{{{gn, true}, {gn, false}}},
        plain_{{{text, plain, page_size_of(gn_[0]), true},
                {text, plain, page_size_of(gn_[0]), false}}} {}

  GnOnDisk& gn() { return gn_[1]; }
  const std::string& rows() const { return rows_; }

  // Gives gn's tally and the peer's.
  template <class Ours, class Theirs>
  std::array<Tally, 2> add(std::string_view label, size_t queries, Ours ours, Theirs theirs) {
    std::vector<std::string> cells;
    const auto measure = [&](auto& indexes, auto query) {
      const Tally cold = tally(indexes[0], queries, query);
      tally(indexes[1], queries, query);
      cells.insert(cells.end(), {rounded(cold.pages), rounded(cold.microseconds),
                                 rounded(tally(indexes[1], queries, query).microseconds)});
      return cold;
    };
    const std::array tallies = {measure(gn_, ours), measure(plain_, theirs)};
    if (tallies[0].answers != tallies[1].answers)
      fail(CALZONE_ERROR_INTERNAL, "gn and plain give different answers to ", label);
    rows_ += table_row(label, cells);
    return tallies;
  }

  template <class Query>
  std::array<Tally, 2> add(std::string_view label, size_t queries, Query query) {
    return add(label, queries, query, query);
  }

 private:
  // Cold, and warm.
  std::array<GnOnDisk, 2> gn_;
  std::array<PlainOnDisk, 2> plain_;
  std::string rows_;
};

}  // namespace

std::string disk_report(const fs::path& text_path, const fs::path& plain, const fs::path& gn) {
  constexpr size_t kQueries = 200;
  const Buffer<uint8_t> bytes = read_bytes(text_path);
  const std::string_view text = chars_of(bytes.span());
  Comparison both(text_path, plain, gn);
  tools::Random random(1);
  const auto draw = [&](size_t length, Range occurrences, size_t number) {
    std::vector<std::string> patterns;
    for (size_t tries = 0; patterns.size() < number && tries < 1000 * number; ++tries) {
      const std::string_view pattern = text.substr(random.below(text.size() - length), length);
      if (both.gn().count(pattern) - occurrences.begin < occurrences.size())
        patterns.emplace_back(pattern);
    }
    return patterns;
  };
  const std::string name = text_path.filename();
  const auto counted = draw(kCountLength, {1, UINT64_MAX}, kQueries);
  const auto rare = draw(40, {1, 4}, kQueries);
  const auto frequent = draw(name.starts_with("proteins") ? 2
                             : name.starts_with("dna")    ? 6
                                                          : 5,
                             kFrequent, kQueries / 4);
  std::vector<uint64_t> starts(kQueries);
  for (uint64_t& start : starts) start = random.below(text.size() - kPieceLength);

  const auto count = both.add("count", counted.size(),
                              [&](auto& index, size_t at) { return index.count(counted[at]); });
  both.add(
      concat("count ", counted.size(), " in a batch"), 1,
      [&](GnOnDisk& index, size_t /*at*/) { return index.count_batch(counted); },
      [&](PlainOnDisk& index, size_t /*at*/) {
        uint64_t sum = 0;
        for (const std::string& pattern : counted) sum += index.count(pattern);
        return sum;
      });
  both.add("locate, rare", rare.size(),
           [&](auto& index, size_t at) { return index.locate(rare[at]); });
  const auto locate = both.add("locate, frequent", frequent.size(),
                               [&](auto& index, size_t at) { return index.locate(frequent[at]); });
  const auto extract = both.add("extract", starts.size(),
                                [&](auto& index, size_t at) { return index.extract(starts[at]); });

  double beyond_search = 0;
  for (const std::string& pattern : rare) {
    const auto pages_of = [&](auto query) { return tally(both.gn(), 1, query).pages; };
    beyond_search = std::max(
        beyond_search, pages_of([&](GnOnDisk& index, size_t) { return index.locate(pattern); }) -
                           pages_of([&](GnOnDisk& index, size_t) { return index.count(pattern); }));
  }

  const auto share = [&](uint64_t size) {
    return static_cast<double>(size) / static_cast<double>(text.size());
  };
  const bool compressible = std::ranges::count(kCompressible, name) > 0;
  const auto if_compressible = [&](double value, std::string_view unit, double bound) {
    return compressible ? against(value, unit, bound) : concat(rounded(value), unit);
  };
  const std::array verdicts = {
      against(share(calzone_size(both.gn().get())), "", kMostResident),
      if_compressible(share(tools::file_size_of(both.gn().handle())), "", kMostOnDisk),
      against(count[0].most_pages, "", 2 * (kCountLength - 1)),
      against(beyond_search, "", 2),
      against(extract[0].most_pages, "", 2),
      frequent.empty() ? ""
                       : if_compressible(locate[0].pages / locate[1].pages, "×", kMostLocatePages)};
  const std::string page = size_text(page_size_of(both.gn()));
  return concat(table_head(concat("on disk, pages of ", page),
                           std::array{"`gn` pages", "cold µs", "warm µs", "plain pages", "cold µs",
                                      "warm µs"}),
                both.rows(), "\n",
                table_head("target", std::array{"resident", "file", "most pages to count",
                                                "to locate 3 beyond that", "to extract",
                                                "frequent locate over plain's"}),
                table_row(concat("`gn page=", page, "`"), verdicts), "\n");
}

}  // namespace calzone::bench
