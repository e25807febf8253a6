// What the option lcp adds to an index that holds a BWT.
#pragma once

#include "src/construct/text.hpp"
#include "src/engine/fm/samples.hpp"
#include "src/engine/tree/lcp.hpp"
#include "src/engine/tree/psi_hints.hpp"

namespace calzone {

struct TreeParts {
  Lcp lcp;
  PsiHints psi;
  // The tree has its own samples if the engine locates without suffix array samples.
  bool has_own_samples;
  Samples own_samples;

  explicit TreeParts(bool with_samples) : has_own_samples(with_samples) {}

  // A rate of 0 for no samples.
  TreeParts(Text& text, std::optional<uint8_t> separator, uint64_t rate, const Job& job)
      : lcp(text.suffixes(job), text.bytes(), separator, job),
        psi(text.sorted_rows(0, job), text.counts(job), job),
        has_own_samples(rate > 0),
        own_samples(rate > 0 ? Samples(TakenSamples(text.suffixes(job), rate, job), job)
                             : Samples()) {}

  void fields(Fields& field) {
    field.needed_for(Use::kExtract);
    field("lcp", lcp);
    field("psi", psi);
    if (has_own_samples) field("own", own_samples);
  }
};

}  // namespace calzone
