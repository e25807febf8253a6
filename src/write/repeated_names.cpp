#include "src/write/repeated_names.hpp"

#include "src/base/bits.hpp"
#include "src/base/warnings.hpp"

namespace calzone {

void RepeatedNames::add(std::string_view name, NameKind kind, std::string_view identity) {
  const std::hash<std::string_view> hash;
  const std::string_view key = key_of(name, kind);
  hashes_.append(key.empty() ? 0 : hash(identity) + (kind == NameKind::kPath ? 0 : 3 * hash(key)));
}

// Each pass holds only some of the hashes.
void RepeatedNames::report(const std::function<std::shared_ptr<const Index>()>& open_index,
                           uint64_t first) {
  if (warning_callback().receive == nullptr) return;
  const uint64_t passes = std::min<uint64_t>(8, divide_up(hashes_.size(), 128 * kKiB));
  uint64_t repeats = 0;
  uint64_t example = UINT64_MAX;
  std::vector<std::pair<uint64_t, uint64_t>> by_hash;
  for (uint64_t pass = 0; pass < passes; ++pass) {
    by_hash.clear();
    uint64_t document = 0;
    hashes_.read([&](std::span<const uint64_t> hashes) {
      for (const uint64_t hash : hashes) {
        if (hash != 0 && hash % passes == pass) by_hash.emplace_back(hash, document);
        ++document;
      }
    });
    std::ranges::sort(by_hash);
    for (size_t at = 1; at < by_hash.size(); ++at) {
      if (by_hash[at].first != by_hash[at - 1].first) continue;
      ++repeats;
      example = std::min(example, by_hash[at].second);
    }
  }
  if (repeats == 0) return;
  const std::shared_ptr<const Index> index = open_index();
  if (index->documents().is_removed(first + example)) return;
  const auto [member, own] = index->home_of(first + example);
  warn("the name ", in_quotes(key_of(member->name(own), member->kind(own))),
       " is repeated within one source",
       repeats > 1 ? concat(", and ", repeats, " documents in all repeat a name") : "",
       ". A repeated name refers to every document that has it");
}

}  // namespace calzone
