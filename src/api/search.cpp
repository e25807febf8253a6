// calzone.h: documents, matches and cursors.
#pragma GCC visibility push(default)
#include <calzone.h>
#pragma GCC visibility pop

#include "src/api/boundary.hpp"
#include "src/api/build.hpp"
#include "src/backend/hits.hpp"
#include "src/search/approximate.hpp"
#include "src/search/cursor.hpp"
#include "src/search/regex_search.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kApproximateOptions[] = {
    number_option("mismatches", 0, Tolerance::kMostErrors),
    number_option("edits", 0, Tolerance::kMostErrors), flag_option("both_strands")};

const Corpus& corpus_of(const calzone_index* index) { return index_of(index).corpus(); }

Index& changing(calzone_index* index) {
  return *reinterpret_cast<Index*>(required(index, "index"));
}

const Documents& documents_of(const calzone_index* index) {
  if (corpus_of(index).documents().size() == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "this index was built from a single text, and has no documents");
  return corpus_of(index).documents();
}

void check_position(const calzone_index* index, uint64_t position) {
  if (position >= index_of(index).length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the position ", position, " is not within the text's ",
         index_of(index).length(), " bytes");
  }
}

Options regex_options(const char* text, std::initializer_list<OptionSpec> own,
                      std::string_view whose) {
  std::vector<OptionSpec> specs = {flag_option("ignore_case"), flag_option("bytes"),
                                   flag_option("fixed"), flag_option("words"), kThreadsOption};
  specs.insert(specs.end(), own);
  return Options::all_known(or_empty(text), specs, whose);
}

RegexSearch regex_search(const calzone_index* index, const uint8_t* expression, size_t length,
                         const Options& options) {
  if (length > 0) required(expression, "expression");
  return {corpus_of(index),
          chars_of({expression, length}),
          {options.flag("ignore_case"), options.flag("bytes"), options.flag("fixed"),
           options.flag("words")},
          static_cast<unsigned>(options.number(kThreadsOption.name, 1))};
}

Cursor& cursor_of(calzone_cursor* cursor) {
  return *reinterpret_cast<Cursor*>(required(cursor, "cursor"));
}
const Cursor& cursor_of(const calzone_cursor* cursor) {
  return *reinterpret_cast<const Cursor*>(required(cursor, "cursor"));
}

template <class From>
void make_cursor(const From& from, calzone_cursor** cursor) {
  required(cursor, "the place for the cursor");
  *cursor = reinterpret_cast<calzone_cursor*>(std::make_unique<Cursor>(from).release());
}

Side side_of(int side) {
  if (side != CALZONE_LEFT && side != CALZONE_RIGHT)
    fail(CALZONE_ERROR_ARGUMENT, "side is neither CALZONE_LEFT nor CALZONE_RIGHT");
  return side == CALZONE_LEFT ? Side::kLeft : Side::kRight;
}

}  // namespace

uint64_t calzone_documents(const calzone_index* index) {
  return index == nullptr ? 0 : corpus_of(index).documents().size();
}

int calzone_document_info(const calzone_index* index, uint64_t which, calzone_document* document) {
  clear_results(document);
  return guarded([&] {
    const Documents& documents = documents_of(index);
    index_of(index).check_document(which);
    const Range positions = documents.positions(which);
    const bool is_removed = documents.is_removed(which);
    if (!is_removed &&
        (positions.begin > positions.end || positions.end >= index_of(index).length()))
      fail_damaged();
    const std::string_view name = documents.name(which);
    *required(document, "document") = {name.data(),
                                       name.size(),
                                       positions.begin,
                                       positions.end,
                                       documents.has_zero_byte(which) ? 1 : 0,
                                       is_removed ? 1 : 0};
  });
}

int calzone_document_at(const calzone_index* index, uint64_t position, uint64_t* which,
                        uint64_t* offset) {
  clear_results(which, offset);
  return guarded([&] {
    check_position(index, position);
    const uint64_t found = documents_of(index).document_at(position);
    const uint64_t start = corpus_of(index).document_around(position).begin;
    required(offset, "offset");
    *required(which, "which") = found;
    *offset = position - start;
  });
}

int calzone_line_at(const calzone_index* index, uint64_t position, uint64_t* number) {
  clear_results(number);
  return guarded([&] {
    check_position(index, position);
    corpus_of(index).require_samples("number lines");
    *required(number, "number") = LineCounter(corpus_of(index)).number_at(position);
  });
}

int calzone_add_document(calzone_index* index, const char* name, size_t name_length,
                         const uint8_t* bytes, size_t length, uint64_t* which) {
  clear_results(which);
  return guarded([&] {
    const uint64_t added =
        changing(index).add({name_length == 0 ? "" : required(name, "name"), name_length},
                            {length == 0 ? bytes : required(bytes, "bytes"), length});
    if (which != nullptr) *which = added;
  });
}

int calzone_remove_document(calzone_index* index, uint64_t which) {
  return guarded([&] { changing(index).remove(which); });
}

int calzone_count_documents(const calzone_index* index, const uint8_t* pattern, size_t length,
                            uint64_t* documents, uint64_t* counts, size_t capacity,
                            size_t* written) {
  clear_results(written);
  return guarded([&] {
    if (corpus_of(index).length() > 0) documents_of(index);
    check_pattern({pattern, length});
    required(written, "written");
    const auto found = corpus_of(index).count_in_documents({pattern, length});
    for (size_t at = 0; at < std::min(capacity, found.size()); ++at) {
      required(documents, "documents")[at] = found[at].document;
      required(counts, "counts")[at] = found[at].count;
    }
    *written = std::min(capacity, found.size());
  });
}

int calzone_locate_approximate(const calzone_index* index, const uint8_t* pattern, size_t length,
                               const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), kApproximateOptions, "calzone_locate_approximate");
    if (given.has("edits") && given.has("mismatches"))
      fail(CALZONE_ERROR_OPTION, "give mismatches or edits, not both");
    const Tolerance tolerance = {
        static_cast<unsigned>(given.number("edits", given.number("mismatches", 0))),
        given.has("edits")};
    check_pattern({pattern, length});
    required(receive, "receive");
    const auto search = [&](Bytes strand, int is_reverse) {
      return find_approximate(
          corpus_of(index), strand, tolerance, [&](Range positions, unsigned distance) {
            const calzone_match match = {positions.begin, positions.end, distance, is_reverse};
            return receive(context, &match) == 0;
          });
    };
    const std::string other =
        given.flag("both_strands") ? reverse_complement({pattern, length}) : "";
    if (search({pattern, length}, 0) && !other.empty() && other != chars_of({pattern, length}))
      search(bytes_of(other), 1);
  });
}

int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given = regex_options(options, {flag_option("all")}, "calzone_locate_regex");
    required(receive, "receive");
    regex_search(index, expression, length, given)
        .for_each_match(given.flag("all"), [&](Range positions) {
          const calzone_match match = {positions.begin, positions.end, 0, 0};
          return receive(context, &match) == 0;
        });
  });
}

int calzone_grep(const calzone_index* index, const uint8_t* expression, size_t length,
                 const char* options, calzone_on_line receive, void* context) {
  return guarded([&] {
    const Options given = regex_options(
        options, {flag_option("numbers"), flag_option("matches"), flag_option("binary")},
        "calzone_grep");
    required(receive, "receive");
    const Corpus& corpus = corpus_of(index);
    RegexSearch search = regex_search(index, expression, length, given);
    const bool with_matches = given.flag("matches");
    std::vector<calzone_match> matches;
    search.for_each_line(
        {given.flag("numbers"), given.flag("binary")},
        [&](const Line& line, uint64_t number) -> uint64_t {
          matches.clear();
          for (const Range match :
               with_matches ? search.matches_in(line.text) : std::vector<Range>())
            matches.push_back({line.position + match.begin, line.position + match.end, 0, 0});
          const uint64_t document =
              corpus.documents().size() == 0 ? 0 : corpus.documents().document_at(line.position);
          const calzone_line found = {
              document,         number,         line.position, bytes_of(line.text).data(),
              line.text.size(), matches.data(), matches.size()};
          const int answer = receive(context, &found);
          if (answer == CALZONE_NEXT_DOCUMENT) return corpus.document_around(line.position).end + 1;
          return answer == CALZONE_GO_ON ? 0 : UINT64_MAX;
        });
  });
}

int calzone_cursor_open(const calzone_index* index, calzone_cursor** cursor) {
  clear_results(cursor);
  return guarded([&] { make_cursor(corpus_of(index), cursor); });
}

int calzone_cursor_copy(const calzone_cursor* cursor, calzone_cursor** copy) {
  clear_results(copy);
  return guarded([&] { make_cursor(cursor_of(cursor), copy); });
}

void calzone_cursor_close(calzone_cursor* cursor) {
  const std::unique_ptr<Cursor> owned(reinterpret_cast<Cursor*>(cursor));
}

int calzone_cursor_extend(calzone_cursor* cursor, int side, const uint8_t* bytes, size_t length,
                          size_t* taken) {
  clear_results(taken);
  return guarded([&] {
    required(taken, "taken");
    *taken = cursor_of(cursor).extend(side_of(side),
                                      {length == 0 ? bytes : required(bytes, "bytes"), length});
  });
}

uint64_t calzone_cursor_count(const calzone_cursor* cursor) {
  return cursor == nullptr ? 0 : cursor_of(cursor).count();
}

int calzone_cursor_extensions(const calzone_cursor* cursor, int side, uint64_t counts[256]) {
  const int status = guarded([&] {
    cursor_of(cursor).count_extensions(side_of(side),
                                       std::span<uint64_t, 256>(required(counts, "counts"), 256));
  });
  if (status != CALZONE_OK && counts != nullptr) std::fill_n(counts, 256, 0);
  return status;
}

int calzone_cursor_locate(const calzone_cursor* cursor, calzone_on_positions receive,
                          void* context) {
  return guarded([&] {
    StreamedHits hits(required(receive, "receive"), context);
    cursor_of(cursor).locate(hits);
  });
}
