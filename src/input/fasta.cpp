#include "src/input/fasta.hpp"

#include <utility>

#include "util/error.hpp"

#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

constexpr size_t kLongestHeader = size_t{1} << 20;

}  // namespace

void FastaReader::refuse(std::string_view cause) const {
  fail(CALZONE_ERROR_ARGUMENT, name_, " is not FASTA: line ", line_, " ", cause);
}

void FastaReader::end_line() {
  if (std::exchange(within_, Within::kLineStart) != Within::kHeader) return;
  add_residues_(std::exchange(residues_, {}));
  header_.erase(header_.find_last_not_of(" \t") + 1);
  header_.erase(0, header_.find_first_not_of(" \t"));
  begin_record_(std::exchange(header_, {}));
  has_record_ = true;
}

void FastaReader::take(char byte) {
  const char previous = std::exchange(previous_, byte);
  if (byte == '\n' || byte == '\r') {
    end_line();
    line_ += byte == '\n' && previous == '\r' ? 0 : 1;
    return;
  }
  if (byte == '\0' ||
      (!has_record_ && within_ == Within::kLineStart && (byte == '\xFF' || byte == '\xFE')))
    refuse("has a zero byte or a mark of UTF-16; save it as UTF-8");
  if (within_ == Within::kHeader) {
    header_ += byte;
    if (header_.size() > kLongestHeader)
      refuse(concat("is a header of more than ", kLongestHeader, " bytes"));
  }
  if (within_ == Within::kHeader || within_ == Within::kComment || byte == ' ' || byte == '\t')
    return;
  if (within_ == Within::kLineStart) {
    // Files that were joined have a mark at the start of each.
    if (kUtf8Mark.find(byte) != std::string_view::npos) return;
    within_ = byte == '>' ? Within::kHeader : byte == ';' ? Within::kComment : Within::kResidues;
    if (within_ != Within::kResidues) return;
    if (!has_record_)
      refuse(byte == '@' ? "starts with @, as FASTQ does"
                         : "comes before any header that starts with >");
  }
  if (byte == '>') refuse("has a > within a sequence; were files joined without a newline?");
  if (byte < '!' || byte > '~') refuse(concat("has ", in_quotes({&byte, 1}), " within a sequence"));
  residues_ += byte >= 'a' && byte <= 'z' ? static_cast<char>(byte - 'a' + 'A') : byte;
}

void FastaReader::read(std::string_view piece) {
  for (const char byte : piece) take(byte);
  add_residues_(std::exchange(residues_, {}));
}

void FastaReader::finish() {
  end_line();
  if (!has_record_) fail(CALZONE_ERROR_ARGUMENT, name_, " has no FASTA record");
}

}  // namespace calzone
