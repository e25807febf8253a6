// count, locate, display and extract.
#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

bool is_approximate(const SearchRequest& request) {
  return request.mismatches || request.edits || request.both_strands;
}

void check_kind(const SearchRequest& request) {
  const SyntaxRequest& syntax = request.syntax;
  if (request.regex && is_approximate(request))
    fail(CALZONE_ERROR_ARGUMENT,
         "--regex does not go with --mismatches, --edits or --both-strands");
  if (!request.regex && (request.all || syntax.ignore_case || syntax.bytes || syntax.words))
    fail(CALZONE_ERROR_ARGUMENT, "--all, --ignore-case, --word-regexp and --bytes need --regex");
}

// By position.
std::vector<calzone_match> find_matches(const Handle& index, const SearchRequest& request,
                                        const std::string& pattern) {
  std::vector<calzone_match> matches;
  if (!request.regex && !is_approximate(request)) {
    for (const uint64_t position : locate_sorted(index, pattern, request.most))
      matches.push_back({position, position + pattern.size(), 0, 0});
    return matches;
  }
  const std::string options =
      request.regex ? concat(request.syntax.options(), request.all ? " all" : "")
                    : concat(request.mismatches ? concat("mismatches=", *request.mismatches) : "",
                             request.edits ? concat(" edits=", *request.edits) : "",
                             request.both_strands ? " both_strands" : "");
  with_callback<calzone_match>(
      [&](const calzone_match& match) {
        if (matches.size() < request.most) matches.push_back(match);
        return matches.size() < request.most ? CALZONE_GO_ON : CALZONE_STOP;
      },
      [&](auto receive, void* context) {
        return (request.regex ? calzone_locate_regex : calzone_locate_approximate)(
            index.get(), bytes_of(pattern).data(), pattern.size(), options.c_str(), receive,
            context);
      });
  std::ranges::sort(matches, {}, [](const calzone_match& match) {
    return std::tuple(match.from, match.to, match.reverse_strand);
  });
  return matches;
}

// `text` is what display adds.
void show_match(const SearchRequest& request, std::string_view pattern, const Document& document,
                const calzone_match& match, std::optional<std::string_view> text) {
  const Range offsets = {match.from - document.positions.begin,
                         match.to - document.positions.begin};
  const char* const strand = match.reverse_strand != 0 ? "-" : "+";
  if (request.json) {
    JsonLine line;
    if (request.patterns.file) line.text("pattern", pattern);
    if (document.is_listed) line.number("document", document.number).text("name", document.name);
    line.number("offset", offsets.begin).number("end", offsets.end);
    if (is_approximate(request)) line.number("distance", match.distance);
    if (request.both_strands) line.text("strand", strand);
    if (text) line.text("text", *text);
    return line.print();
  }
  std::string line = request.patterns.file ? escaped(pattern) + "\t" : "";
  if (document.is_listed) line += escaped(document.name) + "\t";
  line += std::to_string(offsets.begin);
  if (request.regex || is_approximate(request)) line += concat("\t", offsets.end);
  if (is_approximate(request)) line += concat("\t", match.distance);
  if (request.both_strands) line += concat("\t", strand);
  if (text) line += concat("\t", escaped(*text));
  print(line + "\n");
}

void show_matches(const Handle& index, const SearchRequest& request, std::string_view pattern,
                  std::span<const calzone_match> matches, bool with_text) {
  constexpr uint64_t kBytesAtOnce = uint64_t{1} << 20;
  constexpr size_t kMatchesAtOnce = 4096;
  while (!matches.empty()) {
    std::vector<Document> documents;
    std::vector<Range> ranges;
    for (uint64_t size = 0;
         size < kBytesAtOnce && ranges.size() < std::min(kMatchesAtOnce, matches.size());) {
      const calzone_match& match = matches[ranges.size()];
      const Range whole = documents.emplace_back(document_at(index, match.from)).positions;
      if (match.to > whole.end) fail_damaged();
      ranges.push_back(
          with_text ? overlap(whole, widened({match.from, match.to}, request.context, whole.end))
                    : Range{});
      size += ranges.back().size();
    }
    const std::string bytes = with_text ? extract_all(index, ranges) : "";
    for (size_t at = 0, offset = 0; at < ranges.size(); offset += ranges[at++].size()) {
      const std::string_view text = std::string_view(bytes).substr(offset, ranges[at].size());
      show_match(request, pattern, documents[at], matches[at],
                 with_text ? std::optional(text) : std::nullopt);
    }
    matches = matches.subspan(ranges.size());
  }
}

int search(const SearchRequest& request, bool with_text) {
  check_kind(request);
  return with_index(request.index, [&](const Handle& index) {
    bool found = false;
    for (const std::string& pattern : read_patterns(request.patterns)) {
      const std::vector<calzone_match> matches = find_matches(index, request, pattern);
      show_matches(index, request, pattern, matches, with_text);
      found = found || !matches.empty();
    }
    return found ? 0 : kNegative;
  });
}

}  // namespace

int count_command(const SearchRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    const std::vector<std::string> patterns = read_patterns(request.patterns);
    const std::vector<uint64_t> counts = count_all(index, patterns);
    for (size_t at = 0; at < counts.size(); ++at)
      request.json ? JsonLine().text("pattern", patterns[at]).number("count", counts[at]).print()
                   : print(concat(counts[at], "\n"));
    return 0;
  });
}

int locate_command(const SearchRequest& request) { return search(request, false); }

int display_command(const SearchRequest& request) { return search(request, true); }

int extract_command(const ExtractRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    const Range whole = {0, calzone_length(index.get())};
    if (request.from <= request.to && request.from < whole.end) {
      print_text(index, {{Range{request.from, std::min(request.to, whole.end - 1) + 1}}});
      return 0;
    }
    extract_all(index, {});  // an index that only counts still says so
    tell(request.from > request.to
             ? "calzone: nothing to extract: FROM is past TO"
             : concat("calzone: nothing to extract: the text has ", whole.end, " bytes"));
    return 0;
  });
}

}  // namespace calzone::tools
