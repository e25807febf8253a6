// Making indexes, and comparing their answers with a plain scan.
#pragma once

#include <interface.h>

#include <string>
#include <vector>

#include "src/base/memory.hpp"
#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"
#include "tools/common/handle.hpp"

namespace calzone::test {

using tools::Handle;

// "index=..." for every mode of every backend.
const std::vector<std::string>& modes();
bool has_bwt(std::string_view mode);
inline bool has_fixed_bwt(std::string_view mode) { return has_bwt(mode) && mode != "index=dyn"; }

Handle build(std::string_view text, const std::string& options = "");
Handle open(const std::string& path, const char* options = nullptr);
// Options with which even a small or busy index stays guarded: mapped, and read on demand.
constexpr std::array<const char*, 2> kGuardedWays = {"map memory=1", "memory=1"};

// The classic calls take no const, and write to neither.
inline uchar* classic(std::string_view bytes) { return const_cast<uchar*>(bytes_of(bytes).data()); }
inline char* classic_name(const char* name) { return const_cast<char*>(name); }

// Through the classic calls.
uint64_t count_of(const Handle& index, std::string_view pattern);
std::vector<uint64_t> positions_of(const Handle& index, std::string_view pattern);  // ascending
std::string text_of(const Handle& index, uint64_t from, uint64_t to);               // inclusive
std::string image_of(const Handle& index);

// 0 for a part that the index lacks.
uint64_t part_size(const Handle& index, std::string_view name);

// A text with some patterns, the hard ones among them, and the answers from a scan.
class Expected {
 public:
  Expected(std::string text, size_t random_patterns);

  const std::string& text() const { return text_; }
  void add(std::string pattern);

  // Puts every query to the index. Patterns with more than `most_located` occurrences are located
  // with that cap.
  void check(const Handle& index, size_t most_located = 300) const;

 private:
  void check_counts(const Handle& index) const;
  void check_positions(const Handle& index, size_t which, size_t most_located) const;
  void check_display(const Handle& index, size_t which) const;
  void check_extract(const Handle& index) const;

  std::string text_;
  std::vector<std::string> patterns_;
  std::vector<std::vector<uint64_t>> positions_;
};

}  // namespace calzone::test
