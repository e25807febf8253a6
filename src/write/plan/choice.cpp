#include "src/write/plan/choice.hpp"

#include <vector>

namespace calzone {
namespace {

// Thresholds on the average length of the BWT's runs. From the first up, samples at runs cost less
// than a third of a byte per text byte. From the second up, the size of af's blocks is limited by
// their rows and not by their bytes.
constexpr uint64_t kRepetitive = 32;
constexpr uint64_t kVeryRepetitive = 256;
// Up to this inverse match probability, nearly all bytes have one digit at arity 4.
constexpr double kSmallAlphabet = 5;

struct RankedBackend {
  std::string_view backend;
  std::string_view options = {};
};

// Returns the suitable backends, the best first.
std::vector<RankedBackend> ranked_backends(const Statistics& text, Basics basics, bool prefer_size,
                                           bool streamed) {
  const uint64_t run_length = basics.length / text.bwt_runs;
  // The size of samples at runs, and of a move table, cannot be estimated from a prefix of the
  // text.
  const bool locates = basics.sample_rate > 0 && !streamed;
  if (prefer_size) {
    // A run's subsamples take about three times what text sampling adds to the starts of extract.
    const bool runs_are_fewer = locates && run_length / 3 >= basics.sample_rate;
    const RankedBackend rlfm = {"rlfm", runs_are_fewer ? "sampling=runs subsample=64" : ""};
    if (runs_are_fewer || run_length >= kVeryRepetitive) return {rlfm, {"af"}};
    return {{"af"}, rlfm};
  }
  const RankedBackend ssa = {"ssa",
                             text.inverse_match_probability > kSmallAlphabet ? "arity=8" : ""};
  const std::string_view moves = locates ? "layout=move sampling=runs" : "layout=move";
  if (run_length >= kRepetitive) return {{"rlfm", streamed ? "" : moves}, ssa};
  return {ssa};
}

}  // namespace

Choice choose_backend(const Statistics& text, Basics basics, bool prefer_size, bool streamed) {
  for (const RankedBackend& ranked : ranked_backends(text, basics, prefer_size, streamed)) {
    for (const Backend* backend : linked_backends()) {
      if (backend->name == ranked.backend) return {backend, ranked.options};
    }
  }
  return {linked_backends().front(), {}};
}

}  // namespace calzone
