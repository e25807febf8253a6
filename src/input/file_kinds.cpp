#include "src/input/file_kinds.hpp"

#include <algorithm>

#include "src/input/compression.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

// A short word in lower case is more likely prose, unless it spells bases.
bool are_residues(std::string_view line) {
  const auto has_only = [&](std::string_view letters) {
    return line.find_first_not_of(letters) == std::string_view::npos;
  };
  line = line.substr(0, line.find_last_not_of(" \t") + 1);
  return line.find_first_not_of("*-.") != std::string_view::npos &&
         (has_only("ABCDEFGHIJKLMNOPQRSTUVWXYZacgtun*-.") ||
          (line.size() >= 30 &&
           has_only("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*-")));
}

}  // namespace

bool looks_like_fasta(std::string_view start) {
  if (start.substr(0, 64).find_first_of(">;") == std::string_view::npos) return false;
  bool has_header = false;
  for (const TypedLine& line : nonempty_lines(start)) {
    if (!line.text.starts_with('>') && !line.text.starts_with(';'))
      return has_header && are_residues(line.text);
    has_header = has_header || line.text.starts_with('>');
  }
  return false;
}

bool looks_like_fastq(std::string_view start) {
  const std::vector<TypedLine> lines = nonempty_lines(start);
  if (lines.size() < 2 || !lines[0].text.starts_with('@')) return false;
  const auto after =
      std::ranges::find_if_not(lines.begin() + 1, lines.end(), are_residues, &TypedLine::text);
  return after != lines.begin() + 1 &&
         (after == lines.end() ? start.size() >= kBytesToGuessFrom : after->text.starts_with('+'));
}

bool is_named_jsonl(std::string_view path) {
  if (compression_named(path) != Compression::kNone) path = path.substr(0, path.rfind('.'));
  return path.ends_with(".jsonl") || path.ends_with(".ndjson");
}

size_t json_objects_in(std::string_view start) {
  if (start.substr(0, 8).find('{') == std::string_view::npos) return 0;
  const std::vector<TypedLine> lines = nonempty_lines(start);
  const auto could_be_object = [&](const TypedLine& line) {
    const bool is_cut = &line == &lines.back() && start.size() >= kBytesToGuessFrom;
    return (is_cut && lines.size() > 1) ||
           ((line.text.starts_with("{\"") || line.text.starts_with("{ \"")) &&
            (is_cut || line.text.ends_with('}')));
  };
  return std::ranges::all_of(lines, could_be_object) ? lines.size() : 0;
}

bool looks_like_wide_text(std::string_view start) {
  // Without a byte-order mark, ASCII in UTF-16 shows as a zero in every other byte.
  const auto is_unmarked = [&](size_t zero) {
    constexpr size_t kLooked = 16;
    bool alternates = start.size() >= kLooked;
    for (size_t at = 0; alternates && at < kLooked; ++at)
      alternates = (start[at] == '\0') == (at % 2 == zero);
    return alternates;
  };
  return has_wide_mark(start) || is_unmarked(0) || is_unmarked(1);
}

}  // namespace calzone
