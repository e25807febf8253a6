#include "src/index/choice.hpp"

#include <vector>

namespace calzone {
namespace {

// Average lengths of the BWT's runs. From the first up, samples at runs cost less than a third of a
// byte a text byte. From the second up, af's blocks are limited by their rows and not their bytes.
constexpr uint64_t kRepetitive = 32;
constexpr uint64_t kVeryRepetitive = 256;
// Up to this inverse match probability, nearly all bytes have one digit at arity 4.
constexpr double kSmallAlphabet = 5;

struct Wish {
  std::string_view backend;
  std::string_view options = {};
};

// The best first.
std::vector<Wish> wishes(const Statistics& text, Basics basics, bool prefer_size, bool streamed) {
  const uint64_t run_length = basics.length / text.bwt_runs;
  // What samples at runs and a move table take cannot be told from the start of a text.
  const bool locates = basics.sample_rate > 0 && !streamed;
  if (prefer_size) {
    // A run's subsamples take about three times what text sampling adds to the starts of extract.
    const bool runs_are_fewer = locates && run_length / 3 >= basics.sample_rate;
    const Wish rlfm = {"rlfm", runs_are_fewer ? "sampling=runs subsample=64" : ""};
    if (runs_are_fewer || run_length >= kVeryRepetitive) return {rlfm, {"af"}};
    return {{"af"}, rlfm};
  }
  const Wish ssa = {"ssa", text.inverse_match_probability > kSmallAlphabet ? "arity=8" : ""};
  const std::string_view moves = locates ? "layout=move sampling=runs" : "layout=move";
  if (run_length >= kRepetitive) return {{"rlfm", streamed ? "" : moves}, ssa};
  return {ssa};
}

}  // namespace

Choice choose_backend(const Statistics& text, Basics basics, bool prefer_size, bool streamed) {
  for (const Wish& wish : wishes(text, basics, prefer_size, streamed)) {
    for (const Backend* backend : linked_backends()) {
      if (backend->name == wish.backend) return {backend, wish.options};
    }
  }
  return {linked_backends().front(), {}};
}

}  // namespace calzone
