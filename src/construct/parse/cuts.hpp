// Prefix-free parsing (Boucher, Gagie, Kuhnle, Langmead, Manzini and Mun, 2019) cuts a text at each
// window whose hash is small. Equal stretches of text are therefore cut alike. A phrase runs from
// one such window to the end of the next, so neighbouring phrases overlap by a window.
#pragma once

#include "src/base/bits.hpp"
#include "src/base/job.hpp"
#include "src/construct/text_source.hpp"

namespace calzone {

constexpr uint64_t kParseWindow = 8;

// Calls visit(offset) for each window within `bytes` at which a phrase starts. A window of one
// repeated byte is never among them, since each byte of a run would be a phrase.
template <class Visit>
void for_each_cut(Bytes bytes, Visit visit) {
  constexpr uint64_t kUsualPhrase = 100;
  constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  const uint8_t* const first = bytes.data();
  const size_t windows = bytes.size() - std::min<size_t>(bytes.size(), kParseWindow - 1);
#pragma GCC unroll 8
  for (size_t at = 0; at < windows; ++at) {
    const auto window = load_unaligned<uint64_t>(first + at);
    if (window * kMultiplier < UINT64_MAX / kUsualPhrase && window != std::rotl(window, 8))
        [[unlikely]]
      visit(at);
  }
}

// Whether the distinct phrases are a small part of the text. It reads the whole text once, and
// judges by a sample of the distinct phrases.
bool repeats_enough_to_parse(const TextSource& text, const Job& job);

}  // namespace calzone
