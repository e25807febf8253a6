#include "tests/support/indexes.hpp"

#include <algorithm>
#include <array>

#include "src/engine/backend.hpp"

namespace calzone::test {
namespace {

constexpr size_t kRandomRanges = 12;

// Bytes that the text lacks: the smallest, the largest, and one between its own. Then its rarest.
std::string awkward_bytes(std::string_view text) {
  std::array<uint64_t, 256> counts{};
  for (const uint8_t byte : bytes_of(text)) ++counts[byte];
  std::string absent;
  std::string present;
  for (const char byte : all_bytes())
    (counts[static_cast<uint8_t>(byte)] == 0 ? absent : present) += byte;
  std::string bytes;
  if (!absent.empty()) bytes = {absent.front(), absent.back()};
  if (present.empty()) return bytes;
  bytes += static_cast<char>(present.front() + 1);
  return bytes += *std::min_element(present.begin(), present.end(),
                                    [&](uint8_t a, uint8_t b) { return counts[a] < counts[b]; });
}

}  // namespace

const std::vector<std::string>& modes() {
  static const std::vector<std::string> all = [] {
    std::vector<std::string> options;
    for (const Backend* backend : linked_backends()) {
      for (const std::string& mode : mode_names(*backend)) options.push_back("index=" + mode);
    }
    // Small buckets meet more of their boundaries, and decode sooner.
    *std::ranges::find(options, "index=fmi") += " -B 2 -b 200";
    return options;
  }();
  return all;
}

bool has_bwt(std::string_view mode) {
  return mode != "index=sa" && mode != "index=ccsa" && !mode.starts_with("index=lz") &&
         !mode.ends_with("text=plain");
}

Handle build(std::string_view text, const std::string& options) {
  return tools::build_borrowing(bytes_of(text), options);
}

Handle open(const std::string& path, const char* options) {
  return tools::make_handle(
      [&](calzone_index** index) { return calzone_open(path.c_str(), options, index); });
}

uint64_t count_of(const Handle& index, std::string_view pattern) {
  ulong found = 0;
  tools::check(count(index.get(), classic(pattern), pattern.size(), &found));
  return found;
}

std::vector<uint64_t> positions_of(const Handle& index, std::string_view pattern) {
  ulong* found = nullptr;
  ulong number = 0;
  tools::check(locate(index.get(), classic(pattern), pattern.size(), &found, &number));
  const Malloced<ulong> owned(found);
  EXPECT((found == nullptr) == (number == 0));
  std::vector<uint64_t> positions(found, found + number);
  std::sort(positions.begin(), positions.end());
  return positions;
}

std::string text_of(const Handle& index, uint64_t from, uint64_t to) {
  uchar* bytes = nullptr;
  ulong length = 0;
  tools::check(extract(index.get(), from, to, &bytes, &length));
  const Malloced<uchar> owned(bytes);
  EXPECT((bytes == nullptr) == (length == 0));
  return std::string(chars_of({bytes, length}));
}

std::string image_of(const Handle& index) {
  std::string image(calzone_size(index.get()), '\0');
  EXPECT_OK(save_index_mem(index.get(), classic(image)));
  return image;
}

uint64_t part_size(const Handle& index, std::string_view name) {
  uint64_t size = 0;
  for (size_t which = 0; const char* part = calzone_part(index.get(), which, &size); ++which) {
    if (part == name) return size;
  }
  return 0;
}

Expected::Expected(std::string text, size_t random_patterns) : text_(std::move(text)) {
  constexpr size_t kLongestWhole = 70'000;
  const size_t length = text_.size();
  Random random(length);
  const auto somewhere = [&](size_t size) {
    return text_.substr(random.below(length - std::min(size, length) + 1), size);
  };
  for (const size_t size : {1, 2, 3, 7, 8, 9, 17}) {
    const std::string prefix = text_.substr(0, size);
    const std::string suffix = text_.substr(length - std::min(size, length));
    for (const std::string& pattern :
         {prefix, suffix, suffix + prefix, suffix + '\0', suffix + '\xFF'})
      add(pattern);
    if (length > 0) add(text_.back() + prefix);
  }
  if (length <= kLongestWhole) {
    for (const std::string& pattern : {text_, text_ + 'a', 'a' + text_}) add(pattern);
  }
  if (length > 0)
    add(std::string(1, static_cast<char>(*std::ranges::min_element(bytes_of(text_)))));
  for (const size_t size : {255, 256, 257}) add(somewhere(size));
  for (const char byte : awkward_bytes(text_)) {
    add(std::string(1, byte));
    const std::string pattern = somewhere(12);
    for (size_t at = 0; at < pattern.size(); ++at)
      add(std::string(pattern).replace(at, 1, 1, byte));
    const size_t place = text_.find(byte);
    for (size_t before = 0; place != std::string::npos && before <= std::min<size_t>(place, 11);
         ++before) {
      add(text_.substr(place - before, 12));
    }
  }
  for (size_t i = 0; i < random_patterns; ++i) {
    const std::string pattern = somewhere(1 + random.below(i % 2 == 0 ? 12 : 80));
    add(pattern);
    // Most often a suffix that occurs once, with a mismatch before it.
    if (i % 4 == 1) add(somewhere(1) + pattern);
  }
}

void Expected::add(std::string pattern) {
  if (pattern.empty()) return;
  positions_.push_back(scan(text_, pattern));
  patterns_.push_back(std::move(pattern));
}

void Expected::check(const Handle& index, size_t most_located) const {
  EXPECT_EQ(calzone_length(index.get()), text_.size());
  check_counts(index);
  for (size_t which = 0; which < patterns_.size(); ++which) {
    check_positions(index, which, most_located);
    if (which % 5 == 0 && positions_[which].size() <= most_located) check_display(index, which);
  }
  check_extract(index);
}

void Expected::check_counts(const Handle& index) const {
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  for (const std::string& pattern : patterns_) {
    starts.push_back(classic(pattern));
    lengths.push_back(pattern.size());
  }
  std::vector<uint64_t> counts(patterns_.size(), UINT64_MAX);
  EXPECT_OK(calzone_count_batch(index.get(), starts.data(), lengths.data(), counts.size(),
                                counts.data()));
  for (size_t which = 0; which < patterns_.size(); ++which) {
    EXPECT_EQ(count_of(index, patterns_[which]), positions_[which].size());
    EXPECT_EQ(counts[which], positions_[which].size());
  }
}

void Expected::check_positions(const Handle& index, size_t which, size_t most_located) const {
  const std::string& pattern = patterns_[which];
  const std::vector<uint64_t>& all = positions_[which];
  if (all.size() <= most_located) EXPECT_EQ(positions_of(index, pattern), all);

  std::vector<uint64_t> some(all.size() > most_located ? most_located : which % 4);
  size_t written = 0;
  EXPECT_OK(calzone_locate(index.get(), classic(pattern), pattern.size(), some.data(), some.size(),
                           &written));
  EXPECT_EQ(written, std::min(some.size(), all.size()));
  some.resize(written);
  std::sort(some.begin(), some.end());
  EXPECT(std::includes(all.begin(), all.end(), some.begin(), some.end()));
}

void Expected::check_display(const Handle& index, size_t which) const {
  const std::string& pattern = patterns_[which];
  const size_t context = which % 7 * 3;
  const size_t stride = pattern.size() + 2 * context;
  uchar* slots = nullptr;
  ulong* lengths = nullptr;
  ulong found = 0;
  EXPECT_OK(
      display(index.get(), classic(pattern), pattern.size(), context, &found, &slots, &lengths));
  const Malloced<uchar> owned_slots(slots);
  const Malloced<ulong> owned_lengths(lengths);
  EXPECT((slots == nullptr) == (found == 0) && (lengths == nullptr) == (found == 0));

  std::vector<std::pair<std::string, size_t>> got;
  for (size_t i = 0; i < found; ++i)
    got.emplace_back(chars_of({slots + i * stride, stride}), lengths[i]);
  std::vector<std::pair<std::string, size_t>> wanted;
  for (const uint64_t position : positions_[which]) {
    const size_t before = std::min(position, context);
    const std::string snippet = text_.substr(position - before, before + pattern.size() + context);
    wanted.emplace_back(snippet + std::string(stride - snippet.size(), '\0'), snippet.size());
  }
  std::sort(got.begin(), got.end());
  std::sort(wanted.begin(), wanted.end());
  EXPECT_EQ(got, wanted);
}

void Expected::check_extract(const Handle& index) const {
  constexpr size_t kLongest = 100'000;
  const size_t length = text_.size();
  const size_t tail = length - std::min(length, kLongest);
  EXPECT_EQ(text_of(index, tail, UINT64_MAX), text_.substr(tail));
  EXPECT_EQ(text_of(index, 0, 0), text_.substr(0, 1));
  EXPECT_EQ(text_of(index, length, length + 5), "");
  EXPECT_EQ(text_of(index, 1, 0), "");

  Random random(length);
  std::vector<uint64_t> from;
  std::vector<uint64_t> to;
  std::string wanted;
  for (size_t i = 0; i < kRandomRanges; ++i) {
    from.push_back(random.below(length + 1));
    to.push_back(std::min(length, from.back() + random.below(i % 2 == 0 ? 4 : 300)));
    wanted += text_.substr(from.back(), to.back() - from.back());
  }
  std::string got(wanted.size(), '\0');
  EXPECT_OK(calzone_extract_batch(index.get(), from.data(), to.data(), from.size(), classic(got)));
  EXPECT_EQ(got, wanted);
}

}  // namespace calzone::test
