// The other strand of DNA and RNA.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "util/bytes.hpp"

namespace calzone {

// The reverse complements of a sequence in IUPAC letters, without any that equals the sequence. Any
// other byte is an error. The partner of A is T or U, whichever the text holds. If the text holds
// both, a sequence with T or U decides, and any other sequence has both complements.
std::vector<std::string> other_strands(Bytes sequence,
                                       const std::function<bool(char letter)>& text_holds);

}  // namespace calzone
