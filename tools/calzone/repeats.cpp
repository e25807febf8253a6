// The command repeats.
#include <calzone_spans.h>

#include <algorithm>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"

namespace calzone::tools {
namespace {

constexpr Argument kLeastRepeat =
    required({"--min-length", "N", "The minimum length of a passage, in bytes"});
const Group kPassages = {
    {"-m,--max", "N", "Print only the N longest passages, or the first N ranges"},
    {"--places", "N", "Print at most N occurrences of each passage"},
    {"--show", "N", "Print the first N bytes of each passage (default 60)"},
    {"--ranges", "",
     "Instead of passages, print the merged ranges of text that also occur elsewhere"}};
const Group kForRanges = {
    {"--keep-first", "", "With --ranges, omit the first copy of each passage"},
    {"--memory", "SIZE", "With --ranges, the memory budget, not counting the index"}};

std::vector<uint64_t> places_of(const Handle& index, const calzone_repeat& repeat, uint64_t most) {
  std::vector<uint64_t> places(std::min(repeat.node.to - repeat.node.from, most));
  check(calzone_suffix_array(index.get(), repeat.node.from, repeat.node.from + places.size(),
                             places.data()));
  std::ranges::sort(places);
  return places;
}

void show(const Handle& index, const Request& request, uint64_t number,
          const calzone_repeat& repeat) {
  const std::vector<uint64_t> places =
      places_of(index, repeat, request.number("--places", UINT64_MAX));
  const uint64_t count = repeat.node.to - repeat.node.from;
  const std::string start = extract_all(
      index,
      {{Range{places[0], places[0] + std::min(repeat.length, request.number("--show", 60))}}});
  const bool as_json = request.flag("--json");
  for (const uint64_t position : places) {
    const Document document = document_at(index, position);
    const uint64_t offset = position - document.positions.begin;
    uint64_t line = 0;
    if (document.is_listed) check(calzone_line_at(index.get(), position, &line));
    if (as_json) {
      JsonLine json;
      json.number("repeat", number).number("length", repeat.length).number("count", count);
      if (document.is_listed) json.document(index, document).number("line", line);
      json.number("offset", offset).text("text", start).print();
    } else {
      print(concat(number, "\t", repeat.length, "\t", count, "\t",
                   document.is_listed ? concat(escaped(document.name), "\t", line, "\t") : "",
                   offset, "\t", escaped(start), "\n"));
    }
  }
}

void warn_of_held_separator(const Handle& index) {
  if (calzone_documents(index.get()) == 0) return;
  // The text ends in a separator. Document 0 may have been removed, so its end is not used.
  const uint64_t end = calzone_length(index.get());
  const std::string separator = extract_all(index, {{Range{end - 1, end}}});
  if (const uint64_t held = count_one(index, separator); held > 0) {
    tell(
        concat("calzone: warning: the documents contain every byte value that could separate them, "
               "so passages are cut at the rarest byte, ",
               in_quotes(separator), ", which occurs ", held, held == 1 ? " time" : " times"));
  }
}

void show_range(const Handle& index, bool as_json, const calzone_hit& hit) {
  const Document in = document_of(index, hit.document);
  if (as_json)
    return JsonLine()
        .document(index, in)
        .number("offset", hit.offset)
        .number("end", hit.end)
        .print();
  print(concat(escaped(in.name), in.is_listed ? "\t" : "", hit.offset, "\t", hit.end, "\n"));
}

int repeats_command(const Request& request) {
  if (!request.flag("--ranges") && !request.options({kForRanges}).empty())
    fail(CALZONE_ERROR_ARGUMENT, "--keep-first and --memory need --ranges");
  if (request.flag("--ranges") && (request.has("--places") || request.has("--show")))
    fail(CALZONE_ERROR_ARGUMENT, "--places and --show cannot be used with --ranges");
  if (request.number("--places", 1) == 0)
    fail(CALZONE_ERROR_ARGUMENT, "--places must be at least 1");
  const uint64_t most = request.number("--max", UINT64_MAX);
  const bool as_json = request.flag("--json");
  return with_index(request, [&](const Handle& index) {
    uint64_t shown = 0;
    const auto take = [&]<class Item>(const Item* item) {
      if (shown == most) return CALZONE_STOP;
      ++shown;
      if constexpr (std::is_same_v<Item, calzone_hit>) {
        show_range(index, as_json, *item);
      } else {
        show(index, request, shown, *item);
      }
      return CALZONE_GO_ON;
    };
    if (request.flag("--ranges")) {
      receive_from(take, calzone_find_duplicates, index.get(),
                   request.options({{kLeastRepeat}, kForRanges}).c_str());
    } else {
      receive_from(take, calzone_find_repeats, index.get(), request.number("--min-length"));
      warn_of_held_separator(index);
    }
    return shown > 0 ? 0 : kNegative;
  });
}

}  // namespace

Commands repeat_commands() {
  return {{"repeats",
           "Print repeated passages; requires --ranges, or an index built with the option lcp",
           repeats_command,
           {kIndexFile, {kLeastRepeat, kJson}, kPassages, kForRanges}}};
}

}  // namespace calzone::tools
