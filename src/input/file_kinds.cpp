#include "src/input/file_kinds.hpp"

#include <algorithm>

#include "src/base/error.hpp"
#include "src/input/archive.hpp"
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

using namespace std::string_view_literals;

constexpr std::string_view kJsonBlanks = " \t\r\n";
constexpr const char* kToExtract = "Extract it first";
constexpr const char* kToLeaveOut = "Leave it out";
constexpr const char* kToJson = "Convert it to JSON Lines first, for example with pandas";

constexpr UnusableFormat kArchiveFormat = {
    "", "a tar or zip archive", "An archive is read only if it is named as an input of an index"};
constexpr UnusableFormat kUnusableFormats[] = {
    {"BAM\1", "a BAM file", "Convert it with `samtools fastq` or `samtools fasta`"},
    {"CRAM\2", "a CRAM file", "Convert it with `samtools fastq` or `samtools fasta`"},
    {"CRAM\3", "a CRAM file", "Convert it with `samtools fastq` or `samtools fasta`"},
    {"BCF\2", "a BCF file", "Convert it with `bcftools view`"},
    {"NCBI.sra\x88", "an SRA file", "Convert it with fasterq-dump"},
    {"\x43\x27\x41\x1A", "a 2bit file", "Convert it with twoBitToFa"},
    {"PAR1\x15", "a Parquet file", kToJson},
    {"ARROW1\0\0"sv, "an Arrow file", kToJson},
    {"\0\5\x16\7"sv, "a metadata file of macOS", kToLeaveOut},
    {"\0\0\0\1Bud1"sv, "a metadata file of macOS", kToLeaveOut},
    {"\4\x22\x4D\x18", "compressed with lz4", "Decompress it with `lz4 -d`"},
    {"LZIP\1", "compressed with lzip", "Decompress it with `lzip -d`"},
    {"\x1F\x9D\x90", "compressed with compress", "Decompress it with `gzip -d`"},
    {"7z\xBC\xAF\x27\x1C", "a 7z archive", kToExtract},
    {"Rar!\x1A\7", "a RAR archive", kToExtract}};

std::string_view without_compression(std::string_view path) {
  return compression_named(path) == Compression::kNone ? path : path.substr(0, path.rfind('.'));
}

// Whether the text starts with these characters, with any blanks around them.
bool starts_with_tokens(std::string_view text, std::string_view tokens) {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  return std::ranges::all_of(tokens, [&](char token) {
    const size_t at = text.find_first_not_of(kJsonBlanks);
    if (at == std::string_view::npos || text[at] != token) return false;
    text.remove_prefix(at + 1);
    return true;
  });
}

// Whether the bytes are ASCII in UTF-16, with a zero in every other byte.
bool alternates_with_zeros(std::string_view bytes) {
  return std::ranges::any_of(std::array<size_t, 2>{0, 1}, [&](size_t zero) {
    for (size_t at = 0; at < bytes.size(); ++at) {
      if ((bytes[at] == '\0') != (at % 2 == zero)) return false;
    }
    return true;
  });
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
  path = without_compression(path);
  return path.ends_with(".jsonl") || path.ends_with(".ndjson");
}

bool has_json_records(std::string_view path, std::string_view start,
                      std::span<const std::string> text_fields) {
  start = start.substr(0, kBytesToGuessFrom);
  const bool is_named_json = without_compression(path).ends_with(".json");
  // Such a line is an error in records, and must not turn them into plain text.
  while (is_named_json && start.find_first_of("#/`") == 0)
    start.remove_prefix(std::min(start.find('\n'), start.size() - 1) + 1);
  if (is_named_jsonl(path) || starts_with_tokens(start, "[{\"")) return true;
  if (is_named_json && (starts_with_tokens(start, "[\"") || starts_with_tokens(start, "[]")))
    return true;
  if (!starts_with_tokens(start, "{\"")) return false;
  if (is_named_json && std::ranges::any_of(text_fields, [&](const std::string& field) {
        return start.find(concat("\"", field.substr(0, field.find('.')), "\":")) !=
               std::string_view::npos;
      }))
    return true;
  const std::vector<TypedLine> lines = nonempty_lines(start);
  if (trimmed(lines[0].text) == "{") return std::ranges::count(lines, "{", &TypedLine::text) > 1;
  // A few bad lines do not turn records into plain text.
  return 2 * std::ranges::count_if(lines,
                                   [&](const TypedLine& line) {
                                     const bool is_cut = &line == &lines.back() &&
                                                         start.size() == kBytesToGuessFrom;
                                     return starts_with_tokens(line.text, "{\"") &&
                                            (is_cut || trimmed(line.text).ends_with('}'));
                                   }) >=
         std::ssize(lines);
}

bool is_json_document(std::string_view path, std::string_view start) {
  return without_compression(path).ends_with(".json") && starts_with_tokens(start, "{\"");
}

bool looks_like_wide_text(std::string_view start) {
  constexpr size_t kLooked = 16;
  return has_wide_mark(start) ||
         (start.size() >= kLooked && alternates_with_zeros(start.substr(0, kLooked)));
}

const UnusableFormat* unusable_format(std::string_view start) {
  for (const UnusableFormat& format : kUnusableFormats) {
    if (start.starts_with(format.signature)) return &format;
  }
  return starts_archive(start) ? &kArchiveFormat : nullptr;
}

void refuse_unusable(std::string_view start, std::string_view name, std::string_view wanted) {
  if (const UnusableFormat* const format = unusable_format(start))
    fail(CALZONE_ERROR_ARGUMENT, name, " is ", format->description, ", not ", wanted, ". ",
         format->remedy);
}

bool is_named_as_metadata(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  return path.starts_with("._") || path == ".DS_Store";
}

void refuse_zero_bytes(std::string_view line, std::string_view name, uint64_t number,
                       std::string_view advice) {
  if (line.find('\0') == std::string_view::npos) return;
  fail(CALZONE_ERROR_ARGUMENT, name, " has a zero byte on line ", number,
       alternates_with_zeros(line.substr(0, 16))
           ? ". If it is UTF-16, save it as UTF-8 or with a byte-order mark"
           : ", so it is binary data and not text",
       advice);
}

}  // namespace calzone
