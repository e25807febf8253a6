#include "src/collection/member.hpp"

#include "src/base/error.hpp"

namespace calzone {

Member::Member(std::shared_ptr<Shard> shard, Manifest::Entry entry, uint64_t start,
               std::span<const uint64_t> removed)
    : shard_(std::move(shard)), entry_(std::move(entry)), start_(start) {
  if (!is_text() && entry_.numbering.size() != corpus().documents().size()) {
    fail(CALZONE_ERROR_DAMAGED, in_quotes(shard_->path()), " has ", corpus().documents().size(),
         " documents, and its manifest lists ", entry_.numbering.size());
  }
  for (const uint64_t document : removed) {
    const Range own = positions(document);
    if (own.begin > own.end || own.end >= corpus().length() + (is_text() ? 1 : 0) ||
        (!removed_.empty() && own.begin < removed_.back().positions.end)) {
      fail(CALZONE_ERROR_DAMAGED, in_quotes(shard_->path()),
           " is damaged, or its manifest is: their documents differ");
    }
    removed_.push_back({document, {own.begin, own.end + 1}, removed_bytes() + own.size() + 1});
  }
}

std::vector<Member::Removed>::const_iterator Member::removed_from(uint64_t own) const {
  return std::ranges::upper_bound(removed_, own, {},
                                  [](const Removed& one) { return one.positions.end; });
}

std::optional<uint64_t> Member::position_of(uint64_t own) const {
  const auto next = removed_from(own);
  if (next != removed_.end() && next->positions.begin <= own) return std::nullopt;
  return start_ + own - bytes_before(next);
}

uint64_t Member::nearest_position_of(uint64_t own) const {
  const auto next = removed_from(own);
  return start_ + (next == removed_.end() ? own : std::min(own, next->positions.begin)) -
         bytes_before(next);
}

Range Member::own_positions_from(uint64_t position) const {
  const uint64_t offset = position - start_;
  const auto next = std::ranges::upper_bound(removed_, offset, {}, [](const Removed& one) {
    return one.positions.end - one.bytes_through;
  });
  return {offset + bytes_before(next),
          next == removed_.end() ? length() + removed_bytes() : next->positions.begin};
}

bool Member::is_removed(uint64_t document) const {
  return std::ranges::binary_search(removed_, document, {}, &Removed::document) ||
         (!is_text() && corpus().documents().is_removed(document));
}

Range Member::positions(uint64_t document) const {
  return is_text() ? Range{0, corpus().length()} : corpus().documents().positions(document);
}

uint64_t Member::document_at(uint64_t position) const {
  return corpus().documents().size() == 0 ? 0 : corpus().documents().document_at(position);
}

std::string_view Member::name(uint64_t document) const {
  return is_text() ? entry_.text_name : corpus().documents().name(document);
}

bool Member::has_zero_byte(uint64_t document) const {
  return is_text() ? entry_.text_has_zero_byte : corpus().documents().has_zero_byte(document);
}

Source Member::source(uint64_t document) const {
  return is_text() ? Source() : shard_->labels().source_of(corpus().documents(), document);
}

NameKind Member::kind(uint64_t document) const {
  return is_text() ? NameKind::kId : shard_->labels().kind_of(corpus().documents(), document);
}

bool Member::has_loose() const {
  return is_text() || shard_->labels().has_loose(corpus().documents());
}

std::vector<uint64_t> Member::documents_with(std::string_view key) const {
  std::vector<uint64_t> found = shard_->labels().documents_with(corpus().documents(), key);
  if (is_text() && entry_.text_name == key) found.push_back(0);
  std::erase_if(found, [&](uint64_t document) { return is_removed(document); });
  return found;
}

void make_document(Manifest::Entry& entry, const Corpus& text, std::string name) {
  const uint8_t zero = 0;
  entry.numbering.append({0, 1});
  entry.text_name = std::move(name);
  entry.text_has_zero_byte = text.count({&zero, 1}) > 0;
}

}  // namespace calzone
