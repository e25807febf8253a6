// The plain suffix array with its text (Manber and Myers, 1993), positions packed to log n bits.
// It locates and extracts by copying.
#include "src/engine/bisection.hpp"

namespace calzone {
namespace {

class SaEngine final : public BisectingEngine {
 public:
  explicit SaEngine(Basics basics) : BisectingEngine(basics) {}

  explicit SaEngine(const Build& build)
      : BisectingEngine(build),
        positions_(pack_in_place(build.text.take_suffixes(build.job), build.job)) {
    bisection().take_keys(
        kRowsPerKey, [&](uint64_t row) { return positions_[row]; }, build.job);
  }

  void fields(Fields& field) override {
    BisectingEngine::fields(field);
    field("positions", positions_);
  }

 private:
  static constexpr uint64_t kRowsPerKey = 64;

  Range find(Bytes pattern) const override {
    return bisection().narrow(pattern, bisection().narrow_by_keys(pattern), positions_);
  }

  void locate_rows(uint64_t first_row, std::span<uint64_t> out) const override {
    with_cpu(cpu(), [&] { positions_.copy(first_row, out); });
  }

  Packed positions_;
};

}  // namespace

const Backend& sa_backend() {
  static constexpr Backend kBackend = {
      "sa", ".sa", {}, {}, build_engine<SaEngine>, make_empty_engine<SaEngine>};
  return kBackend;
}

// For SAc.a, whose clients look for their files under this extension.
const Backend& sac_backend() {
  static constexpr Backend kBackend = {
      "sa", ".sac", {}, {}, build_engine<SaEngine>, make_empty_engine<SaEngine>};
  return kBackend;
}

}  // namespace calzone
