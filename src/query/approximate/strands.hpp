// Reverse complements of DNA and RNA.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"

namespace calzone {

// Returns the reverse complements of a sequence of IUPAC letters, except any that equals the
// sequence. Any other byte is an error. The complement of A is T or U, whichever the text contains.
// If the text contains both, a T or U in the sequence decides; a sequence with neither has both
// complements.
std::vector<std::string> other_strands(Bytes sequence,
                                       const std::function<bool(char letter)>& text_holds);

}  // namespace calzone
