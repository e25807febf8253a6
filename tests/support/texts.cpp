#include "tests/support/texts.hpp"

#include <cstring>
#include <numeric>
#include <utility>

namespace calzone::test {

std::string all_bytes() {
  std::string text(256, '\0');
  for (size_t byte = 0; byte < text.size(); ++byte) text[byte] = static_cast<char>(byte);
  return text;
}

std::string repeated(std::string_view period, size_t length) {
  std::string text;
  while (text.size() < length) text += period;
  return text.erase(length);
}

std::string random_text(std::string_view alphabet, size_t length, uint64_t seed) {
  Random random(seed);
  std::string text(length, '\0');
  for (char& byte : text) byte = alphabet[random.below(alphabet.size())];
  return text;
}

std::string fibonacci_word(size_t length) {
  std::string word = "ab";
  for (std::string shorter = "a"; word.size() < length;) {
    shorter.insert(0, word);
    std::swap(word, shorter);
  }
  return word.erase(length);
}

std::string fibonacci_frequencies(size_t symbols) {
  std::string text;
  for (size_t symbol = 0, count = 1, next = 1; symbol < symbols; ++symbol) {
    text.append(count, static_cast<char>('A' + symbol));
    count = std::exchange(next, count + next);
  }
  Random random(symbols);
  for (size_t left = text.size(); left > 1; --left)
    std::swap(text[left - 1], text[random.below(left)]);
  return text;
}

std::string prose(size_t length, uint64_t seed) {
  Random random(seed);
  std::vector<std::string> words(2000);
  for (std::string& word : words) {
    word = random_text("eeeeetttaaaoooiinnsshhrrdlcumwfgypbvkjxqzTA.,", 1 + random.below(9),
                       random.below(1U << 30));
  }
  std::string text;
  while (text.size() < length) {
    text += words[random.below(1 + random.below(1 + random.below(words.size())))];
    text += random.below(10) == 0 ? '\n' : ' ';
  }
  return text.erase(length);
}

std::string versions(size_t length, size_t copies) {
  Random random(copies);
  std::string version = prose(length);
  std::string text;
  for (size_t copy = 0; copy < copies; ++copy) {
    text += version;
    for (int change = 0; change < 2; ++change) {
      const char byte = version[random.below(length)];
      version[random.below(length)] = byte;
    }
  }
  return text;
}

std::string genome(size_t length) {
  std::string text = random_text("ACGT", length);
  Random random(length);
  for (size_t at = 0; (at += random.below(2000)) + 4 < length;) {
    const std::string_view rare = random.below(8) == 0 ? "NNN" : "\n";
    text.replace(at, rare.size(), rare);
  }
  return text;
}

std::vector<uint64_t> scan(std::string_view text, std::string_view pattern) {
  std::vector<uint64_t> positions;
  for (size_t at = 0; at + pattern.size() <= text.size();) {
    if (pattern.empty() || std::memcmp(text.data() + at, pattern.data(), pattern.size()) == 0) {
      positions.push_back(at++);
      continue;
    }
    // The sanitizers check all that memmem is given, so it gets a short window.
    const std::string_view window = text.substr(at, 2 * pattern.size() + 256);
    const void* const next = memmem(window.data(), window.size(), pattern.data(), pattern.size());
    at += next != nullptr ? static_cast<const char*>(next) - window.data()
                          : window.size() - pattern.size() + 1;
  }
  return positions;
}

}  // namespace calzone::test
