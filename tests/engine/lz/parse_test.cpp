#include "src/engine/lz/parse.hpp"

#include <algorithm>
#include <map>

#include "tests/support/test.hpp"
#include "tests/support/texts.hpp"

namespace calzone::test {
namespace {

TEST_EACH(the_parse_and_its_reversed_order_follow_their_definitions, 2) {
  const Job job(3);
  for (const std::string& text :
       {std::string(), std::string("aba"), std::string(5000, '\0'), prose(50'000),
        random_text(std::string("\0a", 2), 50'000), versions(30, 2000)}) {
    std::map<std::string, uint64_t> numbers = {{"", 0}};
    std::map<std::string, uint64_t> reversed = numbers;
    const Lz78Parse parse = parse_lz78(bytes_of(text), job, run == 1);
    std::string phrase;
    for (size_t at = 0; at < text.size(); ++at) {
      const uint64_t parent = numbers[phrase];
      const uint64_t number = numbers.size();
      if (!numbers.emplace(phrase += text[at], number).second) continue;
      EXPECT(number < parse.phrases.size() && parse.phrases[number].end == at + 1 &&
             parse.phrases[number].parent == parent);
      reversed[{phrase.rbegin(), phrase.rend()}] = number;
      phrase.clear();
    }
    EXPECT(parse.phrases.size() == numbers.size() && parse.repeated == numbers[phrase]);
    std::vector<uint64_t> order;
    order.reserve(reversed.size());
    for (const auto& [bytes, number] : reversed) order.push_back(number);
    EXPECT(std::ranges::equal(sort_reversed(parse, bytes_of(text), job), order,
                              std::equal_to<uint64_t>()));
  }
}

}  // namespace
}  // namespace calzone::test
