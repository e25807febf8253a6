#include "src/query/spelled.hpp"

namespace calzone {
namespace {

// Returns the length of the syntax with letters that `rest` starts with, or 0.
size_t lettered_syntax(std::string_view rest) {
  if (rest.starts_with('\\')) return std::min<size_t>(2, rest.size());
  if (rest.starts_with("[:")) return std::min(rest.find(":]"), rest.size());
  if (rest.starts_with("(?")) return std::min(rest.find_first_of(":)=!>"), rest.size());
  return 0;
}

std::string spelled(std::string_view rest, Spelling spelling, Spelled::Form form) {
  std::string letters;
  for (size_t size = 0; !rest.empty(); rest.remove_prefix(std::max<size_t>(size, 1))) {
    size = form == Spelled::kExpression ? lettered_syntax(rest) : 0;
    letters += rest.substr(0, size);
    if (size == 0 &&
        (form >= Spelled::kSameLength || kSpacers.find(rest[0]) == std::string_view::npos))
      letters += spelling.letter(rest[0]);
  }
  return letters;
}

}  // namespace

Spelled::Spelled(const Index& index, const Batch& batch, Form form) : batch_(batch) {
  spell(index, form);
}

Spelled::Spelled(const Index& index, Bytes pattern, Form form) : only_(pattern), batch_(only_) {
  spell(index, form);
}

void Spelled::spell(const Index& index, Form form) {
  const Spelling spelling = index.spelling();
  for (size_t at = 0; is_sequence(spelling.kind) && at < batch_.size(); ++at) {
    if (batch_.patterns[at] == nullptr || spelling.is_spelled(batch_[at])) continue;
    std::string letters = spelled(chars_of(batch_[at]), spelling, form);
    if (form == kPeptide && letters.ends_with('*') && !index.holds('*')) letters.pop_back();
    if (letters.empty()) continue;
    if (starts_.empty()) {
      starts_.assign(batch_.patterns.begin(), batch_.patterns.end());
      lengths_.assign(batch_.lengths.begin(), batch_.lengths.end());
      letters_.reserve(batch_.size() - at);  // so that no string moves
      batch_ = {starts_, lengths_};
    }
    lengths_[at] = letters.size();
    starts_[at] = bytes_of(letters_.emplace_back(std::move(letters))).data();
  }
}

}  // namespace calzone
