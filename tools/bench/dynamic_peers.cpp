// The FM-index of the DYNAMIC library (Prezza, 2017), with a Huffman-shaped tree.
#include <array>
#include <cassert>
#include <dynamic/dynamic.hpp>

#include "tools/bench/subject.hpp"

namespace calzone::bench {
namespace {

// It starts empty, and knows the frequencies of the text's bytes.
class DynamicFm final : public Subject {
 public:
  uint64_t open(const Setup& setup) override {
    const auto text = read_items<uint8_t>(setup.text_path);
    std::array<double, 256> shares{};
    for (const uint8_t byte : text) shares[byte] += 1 / static_cast<double>(text.size());
    std::vector<std::pair<uint64_t, double>> letters;
    for (uint64_t byte = 0; byte < shares.size(); ++byte) {
      if (shares[byte] > 0) letters.emplace_back(byte, shares[byte]);
    }
    index_ = std::make_unique<dyn::wt_fmi>(letters, 64);
    return index_->bit_size() / 8;
  }

  void run(const Work& work, Outcome& /*outcome*/) override {
    if (work.query != "add") fail_lacking(work.query);
    for (const std::string& document : work.patterns) {
      for (size_t left = document.size(); left > 0;) index_->extend(bytes_of(document)[--left]);
    }
  }

 private:
  std::unique_ptr<dyn::wt_fmi> index_;
};

}  // namespace

Subjects dynamic_subjects() { return {{"wt_fmi", make<DynamicFm>}}; }

}  // namespace calzone::bench
