// The calls of calzone_cursor.h.
#include "src/api/query_options.hpp"
#include "src/query/exact/extensions.hpp"
#include "src/query/exact/index_cursor.hpp"

using namespace calzone;

namespace {

IndexCursor& cursor_of(calzone_cursor* cursor) {
  return *reinterpret_cast<IndexCursor*>(required(cursor, "cursor"));
}
const IndexCursor& cursor_of(const calzone_cursor* cursor) {
  return *reinterpret_cast<const IndexCursor*>(required(cursor, "cursor"));
}

template <class From>
void make_cursor(const From& from, calzone_cursor** cursor) {
  required(cursor, "the place for the cursor");
  *cursor = reinterpret_cast<calzone_cursor*>(std::make_unique<IndexCursor>(from).release());
}

Side side_of(int side) {
  if (side != CALZONE_LEFT && side != CALZONE_RIGHT)
    fail(CALZONE_ERROR_ARGUMENT, "side is neither CALZONE_LEFT nor CALZONE_RIGHT");
  return side == CALZONE_LEFT ? Side::kLeft : Side::kRight;
}

}  // namespace

int calzone_cursor_open(const calzone_index* index, calzone_cursor** cursor) {
  clear_results(cursor);
  return guarded([&] { make_cursor(index_of(index), cursor); });
}

int calzone_cursor_copy(const calzone_cursor* cursor, calzone_cursor** copy) {
  clear_results(copy);
  return guarded([&] { make_cursor(cursor_of(cursor), copy); });
}

void calzone_cursor_close(calzone_cursor* cursor) {
  const std::unique_ptr<IndexCursor> owned(reinterpret_cast<IndexCursor*>(cursor));
}

int calzone_cursor_extend(calzone_cursor* cursor, int side, const uint8_t* bytes, size_t length,
                          size_t* taken) {
  clear_results(taken);
  return guarded([&] {
    required(taken, "taken");
    *taken = cursor_of(cursor).extend(side_of(side), span_of(bytes, length, "bytes"));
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
    Hits hits = hits_for(receive, context);
    cursor_of(cursor).locate(hits);
  });
}

int calzone_extend_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_extension receive, void* context, size_t* done) {
  static constexpr OptionSpec kOptions[] = {choice_option("find", "bytes|longest|words"),
                                            flag_option("right"), number_option("max")};
  return with_done(done, [&](size_t& finished) {
    const Options given = options_of(options, {kOptions}, "calzone_extend_many");
    const auto goal = given.text("find") == "longest" ? ExtensionQuery::kLongest
                      : given.text("find") == "words" ? ExtensionQuery::kWords
                                                      : ExtensionQuery::kBytes;
    extend_many(index_of(index), batch_of(patterns, lengths, number),
                {goal, given.flag("right") ? Side::kRight : Side::kLeft,
                 given.number("max", UINT64_MAX), threads_for(index, given)},
                receiver_of(receive, context), finished);
  });
}
