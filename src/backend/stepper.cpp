#include "src/backend/stepper.hpp"

namespace calzone {

// Found at the first use, since in a mapped index it touches a page for each byte.
const std::vector<uint8_t>& Stepper::alphabet() const {
  const std::lock_guard lock(mutex_);
  if (!alphabet_.empty()) return alphabet_;
  std::array<uint64_t, UINT8_MAX + 1> counts{};
  std::vector<uint8_t> bytes;
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    counts[byte] = extend(all_rows(), static_cast<uint8_t>(byte)).size();
    if (counts[byte] > 0) bytes.push_back(static_cast<uint8_t>(byte));
  }
  std::ranges::sort(bytes, std::greater(), [&](uint8_t byte) { return counts[byte]; });
  if (!bytes.empty()) alphabet_ = std::move(bytes);
  return alphabet_;
}

std::vector<Extension> Stepper::extensions(Range rows) const {
  constexpr uint64_t kFewRows = 16;
  std::vector<Extension> found;
  Extension step{};
  while (rows.size() - 1 < kFewRows && step_back(rows.begin, step)) {
    ++rows.begin;
    if (step.rows.empty()) continue;
    const auto same = std::ranges::find(found, step.byte, &Extension::byte);
    same == found.end() ? found.push_back(step) : void(same->rows.end = step.rows.end);
  }
  if (!rows.empty()) {
    uint64_t left = rows.size();
    for (const uint8_t byte : alphabet()) {
      const Range next = extend(rows, byte);
      if (!next.empty()) found.push_back({byte, next});
      if ((left -= std::min(left, next.size())) == 0) break;
    }
  }
  std::ranges::sort(found, {}, &Extension::byte);
  return found;
}

}  // namespace calzone
