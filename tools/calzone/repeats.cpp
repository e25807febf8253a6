// The command repeats.
#include <calzone_spans.h>

#include <algorithm>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"

namespace calzone::tools {
namespace {

std::vector<uint64_t> places_of(const Handle& index, const calzone_repeat& repeat, uint64_t most) {
  std::vector<uint64_t> places(std::min(repeat.node.to - repeat.node.from, most));
  check(calzone_suffix_array(index.get(), repeat.node.from, repeat.node.from + places.size(),
                             places.data()));
  std::ranges::sort(places);
  return places;
}

void show(const Handle& index, const RepeatsRequest& request, uint64_t number,
          const calzone_repeat& repeat) {
  const std::vector<uint64_t> places = places_of(index, repeat, request.most_places);
  const uint64_t count = repeat.node.to - repeat.node.from;
  const std::string start =
      extract_all(index, {{Range{places[0], places[0] + std::min(repeat.length, request.shown)}}});
  for (const uint64_t position : places) {
    const Document document = document_at(index, position);
    const uint64_t offset = position - document.positions.begin;
    uint64_t line = 0;
    if (document.is_listed) check(calzone_line_at(index.get(), position, &line));
    if (request.json) {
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

int show_ranges(const Handle& index, const RepeatsRequest& request) {
  const std::string options =
      concat("min_length=", request.least_length, request.keep_first ? " keep_first" : "",
             option_with("memory", request.memory));
  uint64_t shown = 0;
  check(with_callback<calzone_hit>(
      [&](const calzone_hit& hit) {
        if (shown == request.most) return CALZONE_STOP;
        ++shown;
        const Document document = document_of(index, hit.document);
        request.json ? JsonLine()
                           .document(index, document)
                           .number("offset", hit.offset)
                           .number("end", hit.end)
                           .print()
                     : print(concat(escaped(document.name), document.is_listed ? "\t" : "",
                                    hit.offset, "\t", hit.end, "\n"));
        return CALZONE_GO_ON;
      },
      [&](auto receive, void* context) {
        return calzone_find_duplicates(index.get(), options.c_str(), receive, context);
      }));
  return shown > 0 ? 0 : kNegative;
}

}  // namespace

int repeats_command(const RepeatsRequest& request) {
  if (request.ranges)
    return with_index(request.index,
                      [&](const Handle& index) { return show_ranges(index, request); });
  if (request.keep_first || request.memory)
    fail(CALZONE_ERROR_ARGUMENT, "--keep-first and --memory need --ranges");
  if (request.most_places == 0) fail(CALZONE_ERROR_ARGUMENT, "--places must be at least 1");
  return with_index(request.index, [&](const Handle& index) {
    uint64_t shown = 0;
    check(with_callback<calzone_repeat>(
        [&](const calzone_repeat& repeat) {
          if (shown == request.most) return CALZONE_STOP;
          show(index, request, ++shown, repeat);
          return CALZONE_GO_ON;
        },
        [&](auto receive, void* context) {
          return calzone_find_repeats(index.get(), request.least_length, receive, context);
        }));
    warn_of_held_separator(index);
    return shown > 0 ? 0 : kNegative;
  });
}

}  // namespace calzone::tools
