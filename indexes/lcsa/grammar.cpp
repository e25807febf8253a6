#include "indexes/lcsa/grammar.hpp"

#include <charconv>
#include <cmath>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr uint64_t kDefaultEffort = 3;
constexpr uint64_t kThousand = 1000;
// The thesis's choice.
constexpr uint64_t kDefaultDelta = 750;
// With a larger delta, the number of levels would not fit in a byte.
constexpr double kMostDelta = 0.95;

uint64_t delta_in(const Options& options) {
  const std::string_view text = options.text(PairingSettings::kDelta.name);
  if (text.empty()) return 0;
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size() ||
      !(value >= 0.001 && value <= kMostDelta))
    fail(CALZONE_ERROR_OPTION, "the option delta takes a fraction from 0.001 to 0.95, not ",
         in_quotes(text));
  return static_cast<uint64_t>(std::llround(value * kThousand));
}

}  // namespace

PairingSettings PairingSettings::of(const Options& options) {
  if (options.flag(kTreap.name) && options.flag(kPsi.name))
    fail(CALZONE_ERROR_OPTION, "the options SA_treap and SA_psi cannot be used together");
  const bool is_exact =
      options.text(kPairing.name, options.flag(kTreap.name) ? "exact" : "psi") == "exact";
  return {options.number(kEffort.name, kDefaultEffort),
          options.number(kDictionary.name, options.number(kCutoff.name, kDictionary.most)),
          is_exact ? 1U : 0U,
          options.number(kMaxPhrase.name, 0),
          options.number(kGamma.name, 0),
          delta_in(options)};
}

std::vector<uint64_t> PairingSettings::least_lengths(uint64_t rows) const {
  const bool is_by_effort = gamma == 0 && delta == 0;
  const auto after = [&](uint64_t length) {
    if (is_by_effort) return length + (length * 4 >> effort);
    if (length < (gamma != 0 ? gamma : bits_for(rows))) return length;
    return length * kThousand / (delta != 0 ? delta : kDefaultDelta);
  };
  std::vector<uint64_t> lengths = {0, 2};
  while ((effort > 0 || !is_by_effort) && lengths.back() < kLongestChain / 4)
    lengths.push_back(std::max(lengths.back() + 1, after(lengths.back())));
  return lengths;
}

std::string PairingSettings::options() const {
  const auto if_given = [](const OptionSpec& spec, uint64_t value) {
    return value == 0 ? "" : concat(" ", spec.name, "=", value);
  };
  return concat(" effort=", effort,
                dictionary == kDictionary.most ? "" : concat(" dictionary=", dictionary),
                is_exact != 0 ? " pairing=exact" : "", if_given(kMaxPhrase, max_phrase),
                if_given(kGamma, gamma),
                delta == 0 ? "" : concat(" delta=0.", concat(kThousand + delta).substr(1)));
}

}  // namespace calzone
