#include "src/query/approximate/strands.hpp"

#include "src/base/error.hpp"

namespace calzone {
namespace {

std::string reverse_complement(std::string_view sequence, bool is_rna) {
  constexpr std::string_view kLetters = "ACGTURYKMBVDHSWNacgturykmbvdhswn";
  const std::string_view partners =
      is_rna ? "UGCAAYRMKVBHDSWNugcaayrmkvbhdswn" : "TGCAAYRMKVBHDSWNtgcaayrmkvbhdswn";
  std::string other(sequence.rbegin(), sequence.rend());
  for (char& letter : other) {
    const size_t at = kLetters.find(letter);
    if (at == std::string_view::npos)
      fail(CALZONE_ERROR_ARGUMENT,
           "the pattern has no reverse complement: ", in_quotes({&letter, 1}),
           " is not a letter of DNA");
    letter = partners[at];
  }
  return other;
}

}  // namespace

std::vector<std::string> other_strands(Bytes sequence,
                                       const std::function<bool(char)>& text_holds) {
  const std::string_view letters = chars_of(sequence);
  const auto has = [&](const char* any) {
    return letters.find_first_of(any) != std::string_view::npos;
  };
  const auto text_holds_partner = [&](char upper, char lower) {
    return (has("A") && text_holds(upper)) || (has("a") && text_holds(lower));
  };
  bool as_dna = text_holds_partner('T', 't');
  bool as_rna = text_holds_partner('U', 'u');
  if (as_dna == as_rna && (!as_dna || has("TtUu"))) {
    as_rna = has("Uu");
    as_dna = !as_rna;
  }
  std::vector<std::string> strands;
  if (as_dna) strands.push_back(reverse_complement(letters, false));
  if (as_rna) strands.push_back(reverse_complement(letters, true));
  std::erase(strands, letters);
  return strands;
}

}  // namespace calzone
