#include "src/query/regex/matching/characters.hpp"

#include <algorithm>
#include <clocale>
#include <cwctype>

#include "tests/support/test.hpp"

namespace calzone::test {
namespace {

// The planner searches for these members alone, so one that is left out is a match that is missed.
TEST(a_letter_in_any_case_lists_all_that_match_it) {
  locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  size_t checked = 0;
  for (Character found = 'A'; found < 0x20000; ++found) {
    const Character upper = towupper_l(found, locale);
    const Character lower = towlower_l(found, locale);
    for (const Character typed :
         {upper, lower, towlower_l(upper, locale), towupper_l(lower, locale)}) {
      const CharacterSet set = {.spans = {{typed, typed}}, .any_case = true};
      if (typed == found || !set.contains(found)) continue;
      note(concat("typed ", typed, ", found ", found));
      EXPECT_EQ(std::ranges::count(set.few_members().value_or(std::vector<Character>()), found), 1);
      ++checked;
    }
  }
  EXPECT(checked > 2000);
  freelocale(locale);
}

TEST(characters_are_the_same_from_either_end) {
  for (const Character character : {0x7FU, 0x80U, 0x7FFU, 0x800U, 0xFFFFU, 0x10000U, 0x10FFFFU,
                                    kLoneByte + 0x80, kLoneByte + 0xE2}) {
    const std::string bytes = encoded(character);
    const ReadCharacter first = first_character(bytes + "é", false);
    const ReadCharacter last = last_character("é" + bytes, false);
    EXPECT(first.character == character && first.length == bytes.size());
    EXPECT(last.character == character && last.length == bytes.size());
  }
}

}  // namespace
}  // namespace calzone::test
