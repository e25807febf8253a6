// POSIX extended regular expressions, with GNU's escapes and \d. docs/search.md has the syntax.
#pragma once

#include "src/query/regex/matching/characters.hpp"

namespace calzone {

struct RegexFlags {
  bool any_case = false;
  bool as_bytes = false;
  bool fixed = false;  // no byte is special but the newline
  bool words = false;  // a match has no word character on either side
  bool whole_lines = false;
  bool smart_case = false;  // any_case, unless the pattern has a capital
  bool inverted = false;    // the lines with no match are found instead
  // Whether the matcher receives text in which newlines and zero bytes are swapped.
  bool swaps_line_end = false;
};

enum class Assertion : uint8_t {
  kLineStart,
  kLineEnd,
  kWordEdge,
  kNoWordEdge,
  kWordStart,
  kWordEnd,
  kNoWordBefore,
  kNoWordAfter,
};

struct RegexNode {
  enum Kind { kSet, kAssertion, kSequence, kChoice, kRepeat };
  static constexpr uint32_t kNoLimit = UINT32_MAX;

  Kind kind = kSequence;
  std::vector<RegexNode> children = {};  // a sequence has no sequence among them
  uint32_t set = 0;
  Assertion assertion = {};
  uint32_t least = 0;  // of a repeat
  uint32_t most = 0;
};

struct Regex {
  static constexpr size_t kLongest = 16384;
  static constexpr size_t kDeepest = 100;
  static constexpr uint32_t kMostRepeats = 32767;

  // Each line of `pattern` is an alternative. An error message shows where the problem is.
  Regex(std::string_view pattern, RegexFlags given);

  RegexFlags flags;
  std::vector<CharacterSet> sets;  // all different
  RegexNode root;

  // Returns the maximum length of a match in bytes, or more than 2^40 if there is none.
  uint64_t longest_match() const;
};

}  // namespace calzone
