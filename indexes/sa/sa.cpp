// The plain suffix array with its text (Manber and Myers, 1993), positions packed to log n bits.
// It locates and extracts by copying.
#include <algorithm>

#include "src/backend/backend.hpp"
#include "src/backend/bisection.hpp"

namespace calzone {
namespace {

class SaEngine final : public Engine {
 public:
  explicit SaEngine(Basics basics) : basics_(basics) {}

  explicit SaEngine(const Build& build) : basics_(build.basics) {
    Array<uint8_t> text = build.text.keep();
    SuffixArray suffixes = build.text.take_suffixes(build.job);
    bisection_ = Bisection(std::move(text), suffixes, build.job);
    positions_ = pack_in_place(std::move(suffixes), build.job);
  }

  uint64_t count(Bytes pattern) const override {
    return bisection_.find(pattern, positions_).size();
  }

  void locate(Bytes pattern, Hits& hits) const override {
    hits.take_rows(bisection_.find(pattern, positions_),
                   [&](uint64_t first, std::span<uint64_t> out) {
                     with_cpu(cpu_, [&] { positions_.copy(first, out); });
                   });
  }

  void extract(std::span<const Piece> pieces) const override {
    for (const Piece& piece : pieces)
      std::ranges::copy(bisection_.text(piece.positions), piece.out);
  }

  void fields(Fields& field) override {
    bisection_.fields(field);
    field("positions", positions_);
    field.require(bisection_.length() == basics_.length, "text");
  }

 private:
  CpuLevel cpu_ = chosen_cpu_level();
  Basics basics_;
  Bisection bisection_;
  Packed positions_;
};

}  // namespace

const Backend& sa_backend() {
  static constexpr Backend kBackend = {
      "sa", ".sa", {}, {}, build_engine<SaEngine>, blank_engine<SaEngine>};
  return kBackend;
}

}  // namespace calzone
