#include "tools/calzone/patterns.hpp"

#include <filesystem>
#include <numeric>

namespace calzone::tools {
namespace {

using PatternFile = std::unique_ptr<calzone_patterns, void (*)(calzone_patterns*)>;

PatternFile open_patterns(const std::string& path, const char* options) {
  calzone_patterns* reader = nullptr;
  check(calzone_patterns_open(path.c_str(), options, &reader));
  return {reader, calzone_patterns_close};
}

PatternBatch read_batch(calzone_patterns* reader) {
  PatternBatch batch;
  check(calzone_patterns_read(reader, &batch.starts, &batch.lengths, &batch.size));
  const size_t* quality_lengths = nullptr;
  check(calzone_patterns_field(reader, CALZONE_FIELD_NAME, &batch.names, &batch.name_lengths));
  check(
      calzone_patterns_field(reader, CALZONE_FIELD_QUALITIES, &batch.qualities, &quality_lengths));
  return batch;
}

void answer_file(const Handle& index, const std::string& path, const std::string& options,
                 const std::function<void(const PatternBatch&)>& answer) {
  const PatternFile file = open_patterns(path, options.c_str());
  std::error_code is_not_a_file;
  const uint64_t file_size =
      std::filesystem::file_size(path == "-" ? "/dev/stdin" : path, is_not_a_file);
  uint64_t bytes = 0;
  uint64_t answered = 0;
  for (PatternBatch batch; (batch = read_batch(file.get())).size > 0;) {
    batch.path = &path;
    batch.place_of = [&](size_t which) -> std::string {
      return calzone_patterns_place(file.get(), answered + which);
    };
    // The work is estimated as one search step per pattern byte.
    bytes = std::accumulate(batch.lengths, batch.lengths + batch.size, bytes);
    check(calzone_check(index.get(), std::max(bytes, is_not_a_file ? 0 : file_size)));
    answer(batch);
    flush_output();
    answered += batch.size;
  }
}

}  // namespace

void PatternBatch::check_at(size_t which, int status) const {
  if (status == CALZONE_OK) return;
  const std::string message = calzone_error_message();
  const bool is_patterns_fault =
      status == CALZONE_ERROR_ARGUMENT || status == CALZONE_ERROR_LIMIT ||
      status == CALZONE_ERROR_UNSUPPORTED || status == CALZONE_ERROR_MEMORY;
  fail(static_cast<calzone_error>(status),
       place_of && is_patterns_fault ? concat(place_of(which), ": ") : "", message);
}

void read_batches(const std::string& path, const char* options,
                  const std::function<bool(const PatternBatch&)>& take) {
  const PatternFile file = open_patterns(path, options);
  for (PatternBatch batch; (batch = read_batch(file.get())).size > 0 && take(batch);) {
  }
}

std::string lines_of_patterns(std::span<const std::string> paths) {
  // The library rejects a list that is much shorter than this, so reading more is pointless.
  constexpr size_t kMostRead = size_t{64} << 20;
  std::string lines;
  for (const std::string& path : paths) {
    read_batches(path, "", [&](const PatternBatch& batch) {
      for (size_t at = 0; at < batch.size; ++at) {
        if (batch[at].find('\n') != std::string_view::npos)
          fail(CALZONE_ERROR_ARGUMENT, in_quotes(path), " has the pattern ", in_quotes(batch[at]),
               ", but grep matches within lines. Use count or locate for patterns with newlines");
        lines.append(lines.empty() ? "" : "\n") += batch[at];
      }
      return lines.size() < kMostRead;
    });
  }
  return lines;
}

void for_each_batch(const Handle& index, const Request& request,
                    const std::function<void(const PatternBatch&)>& answer) {
  const std::initializer_list<std::string_view> ways = {"PATTERN", "--patterns", "--reads", "QUERY",
                                                        "--query-file"};
  const std::string_view way = request.last_of(ways);
  const auto is_given = [&](std::string_view name) { return request.has(name); };
  if (std::ranges::count_if(ways, is_given) != 1) {
    std::vector<std::string_view> offered;
    for (const Argument& argument : request.command().arguments) {
      if (std::ranges::count(ways, argument.name()) > 0) offered.push_back(argument.name());
    }
    fail(CALZONE_ERROR_ARGUMENT, "give either ", join(offered, " or "));
  }
  if (!way.starts_with('-')) {
    const std::string pattern = request.flag("--hex")
                                    ? from_hex(request.text(way), [] { return "the pattern"; })
                                    : request.text(way);
    if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
    const StringArrays<uint8_t> arrays({&pattern, 1});
    return answer({arrays.starts.data(), arrays.lengths.data(), 1});
  }
  const std::string options =
      concat(request.options({{kHex, kWhole}, kRecords}), way == "--reads" ? " reads" : "",
             way == "--query-file" ? " queries" : "",
             calzone_threads(index.get()) > 1 ? " read_ahead" : "");
  answer({});
  for (const std::string& path : request.list(way)) answer_file(index, path, options, answer);
}

}  // namespace calzone::tools
