#include "tools/calzone/client.hpp"

#include <algorithm>

#include "src/base/options.hpp"

namespace calzone::tools {

Handle open_index(const IndexFile& file) {
  const std::string options = concat(file.load ? "" : "map", file.direct ? " direct" : "",
                                     file.cache ? " cache=" + quoted_option(*file.cache) : "");
  return make_handle([&](calzone_index** index) {
    return calzone_open(file.path.c_str(), options.c_str(), index);
  });
}

int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query) {
  const Handle index = open_index(file);
  const int status = query(index);
  if (file.shows_pages) {
    std::fflush(stdout);
    tell(concat("pages read: ", calzone_pages_read(index.get())));
  }
  return status;
}

uint64_t count_one(const Handle& index, std::string_view pattern) {
  uint64_t count = 0;
  check(calzone_count(index.get(), bytes_of(pattern).data(), pattern.size(), &count));
  return count;
}

std::vector<uint64_t> count_all(const Handle& index, std::span<const std::string> patterns) {
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  for (const std::string& pattern : patterns) {
    starts.push_back(bytes_of(pattern).data());
    lengths.push_back(pattern.size());
  }
  std::vector<uint64_t> counts(patterns.size());
  check(calzone_count_batch(index.get(), starts.data(), lengths.data(), counts.size(),
                            counts.data()));
  return counts;
}

std::vector<uint64_t> locate_sorted(const Handle& index, std::string_view pattern, uint64_t most) {
  // Most patterns fit a small array, and then need no count first.
  constexpr uint64_t kFew = 16;
  std::vector<uint64_t> positions;
  const auto locate = [&](uint64_t capacity) {
    positions.resize(std::min(capacity, most));
    size_t written = 0;
    check(calzone_locate(index.get(), bytes_of(pattern).data(), pattern.size(), positions.data(),
                         positions.size(), &written));
    positions.resize(written);
  };
  locate(kFew);
  if (positions.size() == kFew) locate(count_one(index, pattern));
  std::sort(positions.begin(), positions.end());
  return positions;
}

std::string extract_all(const Handle& index, std::span<const Range> ranges) {
  std::vector<uint64_t> from;
  std::vector<uint64_t> to;
  uint64_t size = 0;
  for (const Range range : ranges) {
    from.push_back(range.begin);
    to.push_back(range.end);
    size += range.size();
  }
  std::string bytes(size, '\0');
  check(calzone_extract_batch(index.get(), from.data(), to.data(), ranges.size(),
                              reinterpret_cast<uint8_t*>(bytes.data())));
  return bytes;
}

}  // namespace calzone::tools
