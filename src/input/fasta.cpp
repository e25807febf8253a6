#include "src/input/fasta.hpp"

#include <utility>

#include "src/base/error.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

constexpr size_t kLongestHeader = size_t{1} << 20;
constexpr uint64_t kUsualWidth = 60;

}  // namespace

void FastaReader::refuse(std::string_view cause) const {
  fail(CALZONE_ERROR_ARGUMENT, name_, " is not FASTA: line ", line_, " ", cause);
}

void FastaReader::end_record() {
  add_residues_(std::exchange(residues_, {}));
  if (const std::string runs = lower_case_.finish(length_); !runs.empty())
    take_note_("lowercase", runs);
  if (width_ != kUsualWidth && (width_ < length_ || length_ > kUsualWidth))
    take_note_("width", concat(width_ < length_ ? width_ : 0));
  length_ = width_ = 0;
}

void FastaReader::end_line() {
  if (width_ == 0) width_ = length_;
  if (std::exchange(within_, Within::kLineStart) != Within::kHeader) return;
  end_record();
  begin_record_(trimmed(std::exchange(header_, {})));
  has_record_ = true;
}

void FastaReader::take(char byte) {
  const char previous = std::exchange(previous_, byte);
  if (byte == '\n' || byte == '\r') {
    end_line();
    line_ += byte == '\n' && previous == '\r' ? 0 : 1;
    return;
  }
  if (byte == '\0') refuse("has a zero byte");
  if (within_ == Within::kHeader) {
    header_ += byte;
    if (header_.size() > kLongestHeader)
      refuse(concat("is a header of more than ", kLongestHeader, " bytes"));
  }
  if (within_ == Within::kHeader || within_ == Within::kComment || byte == ' ' || byte == '\t')
    return;
  if (within_ == Within::kLineStart) {
    // Concatenated files may each start with a byte-order mark.
    if (kUtf8Mark.find(byte) != std::string_view::npos) return;
    within_ = byte == '>'                                   ? Within::kHeader
              : byte == ';' || (byte == '/' && has_record_) ? Within::kComment
                                                            : Within::kResidues;
    if (within_ != Within::kResidues) return;
    if (!has_record_)
      refuse(byte == '@' ? "starts with @, as FASTQ does"
                         : "comes before any header that starts with >");
  }
  if (byte == '>') refuse("has a > within a sequence; were files joined without a newline?");
  if (byte < '!' || byte > '~') refuse(concat("has ", in_quotes({&byte, 1}), " within a sequence"));
  if (byte >= '0' && byte <= '9') return;  // GenBank numbers its lines
  const bool is_lower = byte >= 'a' && byte <= 'z';
  lower_case_.set(length_++, is_lower);
  residues_ += is_lower ? static_cast<char>(byte - 'a' + 'A') : byte;
}

void FastaReader::read(std::string_view piece) {
  while (!piece.empty()) {
    take(piece[0]);
    piece.remove_prefix(1);
    if (within_ != Within::kResidues) continue;
    // Fast path: a run of letters in the same case is copied at once.
    const char first = lower_case_.is_on() ? 'a' : 'A';
    size_t size = 0;
    while (size < piece.size() && static_cast<uint8_t>(piece[size] - first) < 26) ++size;
    const size_t start = residues_.size();
    residues_.append(piece, 0, size);
    for (char& letter : std::span(residues_).subspan(start))
      letter = static_cast<char>(letter & ~0x20);
    length_ += size;
    piece.remove_prefix(size);
  }
  add_residues_(std::exchange(residues_, {}));
}

void FastaReader::finish() {
  end_line();
  end_record();
  if (!has_record_) fail(CALZONE_ERROR_ARGUMENT, name_, " has no FASTA record");
}

}  // namespace calzone
