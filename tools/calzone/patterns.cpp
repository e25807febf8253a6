#include "tools/calzone/patterns.hpp"

#include <filesystem>
#include <numeric>

#include "tools/calzone/inputs.hpp"

namespace calzone::tools {

void PatternBatch::check_at(size_t which, int status) const {
  if (status == CALZONE_OK) return;
  const std::string message = calzone_error_message();
  const bool is_patterns_fault =
      status == CALZONE_ERROR_ARGUMENT || status == CALZONE_ERROR_LIMIT ||
      status == CALZONE_ERROR_UNSUPPORTED || status == CALZONE_ERROR_MEMORY;
  fail(static_cast<calzone_error>(status),
       reader != nullptr && is_patterns_fault ? concat(calzone_patterns_place(reader, which), ": ")
                                              : "",
       message);
}

std::string pattern_of(const PatternSource& source) {
  if (source.file || !source.pattern)
    fail(CALZONE_ERROR_ARGUMENT, "give either a PATTERN or --patterns FILE");
  std::string pattern =
      source.hex ? from_hex(*source.pattern, [] { return "the pattern"; }) : *source.pattern;
  if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
  return pattern;
}

void for_each_batch(const Handle& index, const PatternSource& source,
                    const std::function<void(const PatternBatch&)>& answer) {
  if (source.pattern || !source.file) {
    const std::string pattern = pattern_of(source);
    const StringArrays<uint8_t> arrays({&pattern, 1});
    return answer({arrays.starts.data(), arrays.lengths.data(), 1});
  }
  PatternBatch batch;
  check_input(calzone_patterns_open(source.file->c_str(), source.hex ? "hex" : "", &batch.reader));
  const std::unique_ptr<calzone_patterns, void (*)(calzone_patterns*)> owner(
      batch.reader, calzone_patterns_close);
  // A search takes a step for each byte of its pattern.
  std::error_code is_not_a_file;
  const uint64_t file_size =
      std::filesystem::file_size(*source.file == "-" ? "/dev/stdin" : *source.file, is_not_a_file);
  for (uint64_t bytes = 0;; flush_output()) {
    check_input(calzone_patterns_read(batch.reader, &batch.starts, &batch.lengths, &batch.size));
    if (batch.size == 0) return;
    bytes = std::accumulate(batch.lengths, batch.lengths + batch.size, bytes);
    check(calzone_check(index.get(), std::max(bytes, is_not_a_file ? 0 : file_size)));
    answer(batch);
  }
}

}  // namespace calzone::tools
