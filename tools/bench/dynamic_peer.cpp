// The FM-index of the DYNAMIC library (Prezza, 2017), with a Huffman-shaped tree.
#include <array>
#include <cassert>
#include <dynamic/dynamic.hpp>
#include <stdexcept>

#include "tools/bench/changes.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {

double peer_insertion_seconds(std::string_view text) {
  std::array<double, 256> shares{};
  for (const char byte : text)
    shares[static_cast<uint8_t>(byte)] += 1 / static_cast<double>(text.size());
  std::vector<std::pair<uint64_t, double>> letters;
  for (uint64_t byte = 0; byte < shares.size(); ++byte) {
    if (shares[byte] > 0) letters.emplace_back(byte, shares[byte]);
  }
  dyn::wt_fmi index(letters, 64);
  const tools::Stopwatch watch;
  for (size_t left = text.size(); left > 0;) index.extend(static_cast<uint8_t>(text[--left]));
  const double seconds = watch.seconds();
  if (index.text_length() != text.size()) throw std::runtime_error("the peer lost some bytes");
  return seconds;
}

}  // namespace calzone::bench
