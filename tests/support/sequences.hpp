// The sequences of calzone_succinct.h, against a plain string.
#pragma once

#include <calzone_succinct.h>

#include <memory>

#include "tests/support/indexes.hpp"

namespace calzone::test {

using SequenceHandle = std::unique_ptr<calzone_sequence, void (*)(calzone_sequence*)>;

constexpr std::array<std::string_view, 6> kSequenceKinds = {"plain",  "sparse",  "rrr",
                                                            "static", "dynamic", "ebds"};

inline bool is_of_bits(std::string_view kind) {
  return kind == "plain" || kind == "sparse" || kind == "rrr";
}

// Returns the path below tests/ of the first saved sequence of a kind.
inline std::string saved_sequence(std::string_view kind) {
  return concat("saved/", kind == "rrr" ? 3 : 2, "/", kind, ".sequence");
}

template <class Call>
SequenceHandle sequence_from(Call call) {
  calzone_sequence* made = nullptr;
  tools::check(call(&made));
  return {made, calzone_sequence_close};
}

// For a kind of bits, the symbols are the bytes 0 and 1.
inline SequenceHandle make_sequence(std::string_view kind, std::string_view symbols) {
  const std::string options = concat("kind=", kind);
  if (!is_of_bits(kind)) {
    return sequence_from([&](auto made) {
      return calzone_sequence_of_bytes(classic(symbols), symbols.size(), options.c_str(), made);
    });
  }
  // The bits past the end are set, and must not count.
  std::vector<uint64_t> words((symbols.size() + 63) / 64, UINT64_MAX);
  for (size_t at = 0; at < symbols.size(); ++at)
    words[at / 64] ^= uint64_t{symbols[at] == 0} << at % 64;
  return sequence_from([&](auto made) {
    return calzone_sequence_of_bits(words.data(), symbols.size(), options.c_str(), made);
  });
}

inline SequenceHandle open_sequence(const std::string& path, const char* options) {
  return sequence_from(
      [&](auto made) { return calzone_sequence_open(path.c_str(), options, made); });
}

}  // namespace calzone::test
