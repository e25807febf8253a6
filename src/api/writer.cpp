// The calls of calzone_writer.h.
#include "src/api/handles.hpp"
#include "src/write/writers.hpp"

using namespace calzone;

struct calzone_writer {
  std::unique_ptr<Writer> open;  // null after a failure or a commit
};

namespace {

template <class Make>
int make_writer(calzone_writer** writer, Make make) {
  clear_results(writer);
  return guarded([&] {
    required(writer, "writer");
    *writer = std::make_unique<calzone_writer>(calzone_writer{make()}).release();
  });
}

template <class Step>
int advance_writer(calzone_writer* writer, Step step) {
  const int status = guarded([&] {
    if (required(writer, "writer")->open == nullptr)
      fail(CALZONE_ERROR_ARGUMENT, "the writer has finished or failed, and can only be closed");
    step(*writer->open);
  });
  if (status != CALZONE_OK && writer != nullptr) writer->open.reset();
  return status;
}

}  // namespace

int calzone_writer_create(const char* path, const char* options, calzone_on_progress progress,
                          void* context, calzone_writer** writer) {
  return make_writer(writer, [&] {
    return Writer::create(required(path, "path"), or_empty(options), {progress, context});
  });
}

int calzone_writer_open(const char* path, const char* options, calzone_on_progress progress,
                        void* context, calzone_writer** writer) {
  return make_writer(writer, [&] {
    return Writer::open(required(path, "path"), or_empty(options), {progress, context});
  });
}

const calzone_index* calzone_writer_index(const calzone_writer* writer) {
  return writer == nullptr || writer->open == nullptr ? nullptr : handle_of(writer->open->index());
}

uint64_t calzone_writer_shard_size(const calzone_writer* writer) {
  return writer == nullptr || writer->open == nullptr ? 0 : writer->open->shard_size();
}

int calzone_writer_is_sharded(const calzone_writer* writer) {
  return calzone_writer_shard_size(writer) > 0 ? 1 : 0;
}

int calzone_writer_index_note(calzone_writer* writer, const char* key, const uint8_t* value,
                              size_t length) {
  return advance_writer(writer, [&](Writer& open) {
    open.set_index_note(required(key, "key"), chars_of(span_of(value, length, "value")));
  });
}

int calzone_writer_begin_source(calzone_writer* writer, const calzone_source* source) {
  return advance_writer(writer, [&](Writer& open) {
    const calzone_source given = read_struct(source, "source");
    const std::string root(or_empty(given.root));
    if (or_empty(given.path).empty() || (!root.empty() && !root.starts_with('/')))
      fail(CALZONE_ERROR_ARGUMENT, "a source needs a path, and its root must be absolute");
    if (given.names < CALZONE_NAMES_PATHS || given.names > CALZONE_NAMES_HEADERS)
      fail(CALZONE_ERROR_ARGUMENT, "source->names is not a kind of name");
    open.begin_source({.kind = static_cast<NameKind>(given.names),
                       .path = given.path,
                       .root = place_of("", root),
                       .format = std::string(or_empty(given.format)),
                       .stream = given.stream,
                       .is_followed = given.is_followed != 0});
  });
}

int calzone_writer_end_source(calzone_writer* writer, const uint8_t* stamp, size_t length) {
  return advance_writer(
      writer, [&](Writer& open) { open.end_source(chars_of(span_of(stamp, length, "stamp"))); });
}

int calzone_writer_forget_source(calzone_writer* writer, const char* place) {
  return advance_writer(writer, [&](Writer& open) {
    open.forget_source(place_of(working_folder(), required(place, "place")));
  });
}

int calzone_writer_begin_document(calzone_writer* writer, const char* name, size_t name_length) {
  return advance_writer(writer,
                        [&](Writer& open) { open.begin_document(name_from(name, name_length)); });
}

int calzone_writer_append(calzone_writer* writer, const uint8_t* bytes, size_t length) {
  return advance_writer(writer,
                        [&](Writer& open) { open.append(span_of(bytes, length, "bytes")); });
}

int calzone_writer_note(calzone_writer* writer, const char* key, const uint8_t* value,
                        size_t length) {
  return advance_writer(writer, [&](Writer& open) {
    open.add_note(required(key, "key"), chars_of(span_of(value, length, "value")));
  });
}

int calzone_writer_append_file(calzone_writer* writer, const char* path) {
  return advance_writer(writer, [&](Writer& open) { open.append_file(required(path, "path")); });
}

int calzone_writer_remove(calzone_writer* writer, uint64_t which) {
  return advance_writer(writer, [&](Writer& open) { open.remove(which); });
}

int calzone_writer_commit(calzone_writer* writer) {
  return advance_writer(writer, [&](Writer& open) {
    open.commit();
    writer->open.reset();
  });
}

int calzone_join(const char* const* inputs, size_t number, const char* path, const char* options,
                 calzone_on_progress progress, void* context) {
  return guarded([&] {
    join_indexes(strings_of(inputs, number, "inputs"), required(path, "path"), or_empty(options),
                 {progress, context});
  });
}

int calzone_upgrade(const char* path, calzone_on_progress progress, void* context,
                    uint64_t* files) {
  clear_results(files);
  return guarded([&] {
    const uint64_t rewritten = upgrade_index(required(path, "path"), {progress, context});
    if (files != nullptr) *files = rewritten;
  });
}

void calzone_writer_close(calzone_writer* writer) {
  const std::unique_ptr<calzone_writer> owned(writer);
}
