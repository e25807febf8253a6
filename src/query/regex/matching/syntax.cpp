#include "src/query/regex/matching/syntax.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "src/base/bytes.hpp"
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"

namespace calzone {
namespace {

RegexNode assertion(Assertion which) { return {.kind = RegexNode::kAssertion, .assertion = which}; }

void append(RegexNode& sequence, RegexNode node) {
  if (node.kind != RegexNode::kSequence) return sequence.children.push_back(std::move(node));
  std::ranges::move(node.children, std::back_inserter(sequence.children));
}

RegexNode simplified(RegexNode choice) {
  return choice.children.size() == 1 ? std::move(choice.children[0]) : std::move(choice);
}

size_t depth_of(const RegexNode& node) {
  size_t deepest = 0;
  for (const RegexNode& child : node.children) deepest = std::max(deepest, depth_of(child));
  return deepest + 1;
}

std::string remedy_for_escape(char letter) {
  constexpr std::pair<std::string_view, std::string_view> kRemedies[] = {
      {"pP", "write a class such as [[:alpha:]] or [[:upper:]], or a range of characters"},
      {"A", "write ^"},
      {"zZ", "write $"},
      {"h", "write [[:blank:]]"},
      {"H", "write [^[:blank:]]"},
      {"N", "write a dot, or the character itself"},
      {"nR", "a match never spans lines, unless you pass -z to grep and write \\s"},
      {"QE", "put a backslash before each special character, or pass -F to grep"},
      {"uUo", "write the character itself, or its UTF-8 bytes as \\xHH"},
      {"0aec", "write the byte as \\xHH"},
      {"kg", "a finite automaton cannot match a back-reference"},
      {"KG", "leave it out; the match then includes the text before it"}};
  for (const auto& [letters, remedy] : kRemedies) {
    if (letters.find(letter) != std::string_view::npos)
      return concat("has a Perl escape that is not supported; ", remedy);
  }
  return "has an unknown escape; write the character without a backslash";
}

// Returns nothing unless the escape is a common one of Perl.
std::string_view remedy_in_brackets(char letter) {
  constexpr std::pair<std::string_view, std::string_view> kRemedies[] = {
      {"d", "write [:digit:] there"},
      {"sh", "write [:space:] or [:blank:] there"},
      {"w", "write [:alnum:]_ there"},
      {"pP", "write a class such as [:alpha:] there"},
      {"-", "put the dash last"},
      {"xuU", "write the characters themselves, or a class such as [:print:]"},
      {"DSWtnrfv", "put the escape outside the brackets, as an alternative"}};
  for (const auto& [letters, remedy] : kRemedies) {
    if (letters.find(letter) != std::string_view::npos) return remedy;
  }
  return {};
}

class RegexParser {
 public:
  RegexParser(std::string_view line, Regex& regex) : line_(line), rest_(line), regex_(regex) {}

  RegexNode whole() {
    if (!regex_.flags.fixed) return choice(0);
    RegexNode all;
    while (!rest_.empty()) append(all, literal(next()));
    return all;
  }

 private:
  std::string message(std::string_view cause) const {
    constexpr size_t kShown = 30;
    const size_t done = line_.size() - rest_.size();
    return concat("the expression ", cause, ", at the end of ",
                  in_quotes(line_.substr(done - std::min(done, kShown), std::min(done, kShown))));
  }

  [[noreturn]] void refuse(std::string_view cause,
                           calzone_error code = CALZONE_ERROR_ARGUMENT) const {
    fail(code, message(cause));
  }

  // Warns about syntax that is valid but probably a mistake. Only a line's first warning is
  // reported.
  void warn_once(std::string_view cause) {
    if (!std::exchange(has_warned_, true)) warn(message(cause));
  }

  void require_shallow(size_t depth) const {
    if (depth > Regex::kDeepest)
      refuse(concat("is nested more than ", Regex::kDeepest, " deep"), CALZONE_ERROR_LIMIT);
  }

  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  Character next() {
    const auto [character, length] = first_character(rest_, regex_.flags.as_bytes);
    rest_.remove_prefix(length);
    return character;
  }

  RegexNode node_of(CharacterSet set) {
    set.any_case = any_case_;
    set.zero_is_newline = regex_.flags.swaps_line_end;
    set.as_bytes = regex_.flags.as_bytes;
    const auto index =
        static_cast<uint32_t>(std::ranges::find(regex_.sets, set) - regex_.sets.begin());
    if (index == regex_.sets.size()) regex_.sets.push_back(std::move(set));
    return {.kind = RegexNode::kSet, .set = index};
  }

  RegexNode literal(Character character) { return node_of({.spans = {{character, character}}}); }

  RegexNode choice(size_t depth) {
    require_shallow(depth);
    RegexNode all = {.kind = RegexNode::kChoice};
    do {
      RegexNode& sequence = all.children.emplace_back();
      while (!rest_.empty() && rest_[0] != '|' && (depth == 0 || rest_[0] != ')'))
        append(sequence, repeated(depth));
    } while (take("|"));
    return simplified(std::move(all));
  }

  RegexNode repeated(size_t depth) {
    // As in GNU grep, a repeat with nothing before it repeats the empty string.
    std::optional<RegexNode> repeat = take_repeat();
    if (repeat)
      warn_once(
          "has a repeat with nothing before it, which is ignored; put a backslash before it to "
          "match it");
    RegexNode node = repeat ? RegexNode() : atom(depth);
    for (; repeat || (repeat = take_repeat()); repeat.reset()) {
      repeat->children.push_back(std::move(node));
      node = std::move(*repeat);
      require_shallow(depth_of(node) / 3);
      if (rest_.starts_with('?'))
        warn_once(
            "has a lazy repeat, which is read as an optional greedy one; to stop at a character "
            "such as a quote, write [^\"]* in place of .*?");
      if (rest_.starts_with('+'))
        warn_once(
            "has a possessive repeat, which is read as a repeat of a repeat; leave out the +");
    }
    return node;
  }

  std::optional<RegexNode> take_repeat() {
    const auto between = [](uint64_t least, uint64_t most) {
      return RegexNode{.kind = RegexNode::kRepeat,
                       .least = static_cast<uint32_t>(least),
                       .most = static_cast<uint32_t>(most)};
    };
    if (take("*")) return between(0, RegexNode::kNoLimit);
    if (take("+")) return between(1, RegexNode::kNoLimit);
    if (take("?")) return between(0, 1);
    // A brace that starts no bounds stands for itself.
    const size_t end = rest_.find_first_not_of("0123456789,", 1);
    if (!rest_.starts_with('{') || end == std::string_view::npos || rest_[end] != '}')
      return std::nullopt;
    const std::string_view bounds = rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
    if (bounds.empty() || std::ranges::count(bounds, ',') > 1)
      refuse("has bounds that are not {n}, {n,}, {,m} or {n,m}");
    const auto bound = [&](std::string_view digits, uint64_t otherwise) {
      const uint64_t number = parse_number(digits).value_or(UINT64_MAX);
      if (digits.empty()) return otherwise;
      if (number > Regex::kMostRepeats)
        refuse(concat("repeats more than ", Regex::kMostRepeats, " times"), CALZONE_ERROR_LIMIT);
      return number;
    };
    const uint64_t least = bound(bounds.substr(0, bounds.find(',')), 0);
    const uint64_t most = bound(bounds.substr(bounds.find(',') + 1), RegexNode::kNoLimit);
    if (least > most) refuse("has bounds {n,m} with n greater than m");
    return between(least, most);
  }

  // A named group is a plain group, since no group is captured.
  void take_perl_group() {
    if (take("?=") || take("?!") || take("?<=") || take("?<!"))
      refuse(
          "has a look-around, which is not supported; make its text part of the match, or use \\b, "
          "or filter the lines with a second grep");
    if (take("?>")) refuse("has an atomic group, which is not supported; write (?:...)");
    if (take("?P=")) refuse("has a back-reference, which is not supported");
    const size_t end = rest_.find('>');
    if (end != std::string_view::npos && (rest_.starts_with("?P<") || rest_.starts_with("?<")))
      return rest_.remove_prefix(end + 1);
    rest_.remove_prefix(std::min<size_t>(2, rest_.size()));
    refuse(
        "has an unsupported flag or group; the only flag is (?i), and a match never spans lines. "
        "To match a ?, write \\?");
  }

  // As in Perl, (?i) and (?-i) apply until the end of the enclosing group.
  RegexNode group(size_t depth) {
    if (const bool ignores_case = take("?i)"); ignores_case || take("?-i)")) {
      any_case_ = ignores_case;
      return {};
    }
    const bool outer_case = any_case_;
    if (const bool ignores_case = take("?i:"); ignores_case || take("?-i:")) {
      any_case_ = ignores_case;
    } else if (!take("?:") && rest_.starts_with('?')) {
      take_perl_group();
    }
    RegexNode inner = choice(depth + 1);
    if (!take(")")) refuse("has a ( that is not closed");
    any_case_ = outer_case;
    return inner;
  }

  // The byte that `text` starts with, if it starts with \xHH.
  static std::optional<char> hex_byte(std::string_view text) {
    uint8_t byte = 0;
    if (text.size() < 4 || !text.starts_with("\\x") ||
        std::from_chars(&text[2], text.data() + 4, byte, 16).ptr != text.data() + 4)
      return std::nullopt;
    return static_cast<char>(byte);
  }

  // \xHH stands for one byte, so several of them may form one UTF-8 character.
  RegexNode hex_character() {
    std::string bytes;
    while (bytes.size() < 4) {
      const std::optional<char> byte = hex_byte(rest_.substr(4 * bytes.size()));
      if (!byte) break;
      bytes += *byte;
    }
    if (bytes.empty()) {
      take("\\x");
      refuse(
          "has a \\x without two hexadecimal digits; write the character itself, or its UTF-8 "
          "bytes as \\xHH");
    }
    const auto [character, length] = first_character(bytes, regex_.flags.as_bytes);
    rest_.remove_prefix(4 * length);
    if (character == '\n') warn_once("has a newline, which cannot match within a line");
    if (character >= kLoneByte && !regex_.flags.as_bytes)
      warn_once(
          "has a byte that cannot match inside a UTF-8 character, unless the search is by bytes");
    return literal(character);
  }

  RegexNode atom(size_t depth) {
    if (rest_.starts_with("\\x")) return hex_character();
    if (take("(")) return group(depth);
    if (take("[")) return node_of(bracket());
    if (take("\\")) return escape();
    if (take(".")) return node_of({.negated = true});
    if (take("^")) return assertion(Assertion::kLineStart);
    if (take("$")) return assertion(Assertion::kLineEnd);
    return literal(next());
  }

  RegexNode escape() {
    if (rest_.empty()) refuse("ends in a backslash");
    const Character character = next();
    switch (character) {
      case 'd':
      case 'D': return node_of({.classes = {"digit"}, .negated = character == 'D'});
      case 's':
      case 'S': return node_of({.classes = {"space"}, .negated = character == 'S'});
      case 'w':
      case 'W':
        return node_of(
            {.classes = {std::string(CharacterSet::kWordClass)}, .negated = character == 'W'});
      case 't': return literal('\t');
      case 'r': return literal('\r');
      case 'f': return literal('\f');
      case 'v': return literal('\v');
      case 'b': return assertion(Assertion::kWordEdge);
      case 'B': return assertion(Assertion::kNoWordEdge);
      case '<': return assertion(Assertion::kWordStart);
      case '>': return assertion(Assertion::kWordEnd);
      case '`': return assertion(Assertion::kLineStart);
      case '\'': return assertion(Assertion::kLineEnd);
      default: break;
    }
    if (character >= '1' && character <= '9')
      refuse("has a back-reference, which is not supported");
    if (character < 0x80 && character != '_' && is_word(character))
      refuse(remedy_for_escape(static_cast<char>(character)));
    return literal(character);
  }

  // Consumes "[x...x]", where x is `mark`, and returns the text between the marks.
  std::optional<std::string_view> take_bracketed(char mark) {
    if (!take(std::string{'[', mark})) return std::nullopt;
    const size_t end = rest_.find(std::string{mark, ']'});
    if (end == std::string_view::npos) refuse("has a [ that is not closed");
    return std::exchange(rest_, rest_.substr(end + 2)).substr(0, end);
  }

  Character bracket_character() {
    if (rest_.empty()) refuse("has a [ that is not closed");
    auto named = take_bracketed('.');
    if (!named) named = take_bracketed('=');
    if (!named) return next();
    if (named->empty() || first_character(*named, regex_.flags.as_bytes).length != named->size())
      refuse("names a collating element that is not one character");
    return first_character(*named, regex_.flags.as_bytes).character;
  }

  CharacterSet bracket() {
    CharacterSet set = {.negated = take("^")};
    const std::string_view start = rest_;
    do {
      if (const auto name = take_bracketed(':')) {
        if (!CharacterSet::is_class(*name)) refuse("has an unknown character class");
        const bool is_a_case = *name == "upper" || *name == "lower";
        set.classes.emplace_back(is_a_case && any_case_ ? "alpha" : *name);
        continue;
      }
      const Character first = bracket_character();
      const Character last = !rest_.starts_with("-]") && take("-") ? bracket_character() : first;
      if (last < first) refuse("has a range whose end comes before its start");
      set.spans.push_back({first, last});
    } while (!take("]"));
    const std::string_view inner = start.substr(0, start.size() - rest_.size() - 1);
    for (size_t at = 0; (at = inner.find('\\', at)) < inner.size() - 1; at += 2) {
      if (const std::string_view remedy = remedy_in_brackets(inner[at + 1]); !remedy.empty())
        warn_once(concat("has ", inner.substr(at, 2),
                         " in brackets, where a backslash stands for itself; ", remedy));
    }
    if (inner.size() > 2 && inner.starts_with(':') && inner.ends_with(':'))
      refuse("has a class outside brackets; write [[:space:]], not [:space:]");
    return set;
  }

  std::string_view line_;
  std::string_view rest_;
  Regex& regex_;
  bool any_case_ = regex_.flags.any_case;
  bool has_warned_ = false;
};

uint64_t longest_match_of(const RegexNode& node, const Regex& regex) {
  if (node.kind == RegexNode::kSet)
    return regex.flags.as_bytes || regex.sets[node.set].is_ascii() ? 1 : 4;
  uint64_t longest = 0;
  for (const RegexNode& child : node.children) {
    const uint64_t own = longest_match_of(child, regex);
    longest = node.kind == RegexNode::kChoice ? std::max(longest, own) : longest + own;
  }
  if (node.kind == RegexNode::kRepeat && longest > 0)
    longest = node.most == RegexNode::kNoLimit ? UINT64_MAX : longest * node.most;
  return std::min(longest, kMaxTextLength + 1);
}

}  // namespace

Regex::Regex(std::string_view pattern, RegexFlags given) : flags(given) {
  if (pattern.size() > kLongest)
    fail(CALZONE_ERROR_LIMIT, "the expression is longer than ", kLongest, " bytes");
  RegexNode lines = {.kind = RegexNode::kChoice};
  for (size_t start = 0, end = 0; start <= pattern.size(); start = end + 1) {
    end = std::min(pattern.find('\n', start), pattern.size());
    lines.children.push_back(RegexParser(pattern.substr(start, end - start), *this).whole());
  }
  const bool has_edges = flags.whole_lines || flags.words;
  if (has_edges)
    append(root, assertion(flags.whole_lines ? Assertion::kLineStart : Assertion::kNoWordBefore));
  append(root, simplified(std::move(lines)));
  if (has_edges)
    append(root, assertion(flags.whole_lines ? Assertion::kLineEnd : Assertion::kNoWordAfter));
}

uint64_t Regex::longest_match() const { return longest_match_of(root, *this); }

}  // namespace calzone
