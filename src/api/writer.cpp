// The calls of calzone_writer.h.
#pragma GCC visibility push(default)
#include <calzone_writer.h>
#pragma GCC visibility pop

#include "src/api/handles.hpp"
#include "src/index/folder_writer.hpp"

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

int calzone_writer_is_sharded(const calzone_writer* writer) {
  return writer != nullptr && writer->open != nullptr && writer->open->manifest() != nullptr ? 1
                                                                                             : 0;
}

int calzone_writer_index_note(calzone_writer* writer, const char* key, const uint8_t* value,
                              size_t length) {
  return advance_writer(writer, [&](Writer& open) {
    if (open.manifest() == nullptr)
      fail(CALZONE_ERROR_UNSUPPORTED, "only a sharded index can store notes about the whole index");
    open.manifest()->set_note(required(key, "key"), chars_of(span_of(value, length, "value")));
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
    std::string notes;
    append_note(notes, required(key, "key"), chars_of(span_of(value, length, "value")));
    open.add_notes(notes);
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
    std::vector<std::string> paths;
    for (const char* input : span_of(inputs, number, "inputs"))
      paths.emplace_back(required(input, "an input"));
    join_indexes(paths, required(path, "path"), or_empty(options), {progress, context});
  });
}

void calzone_writer_close(calzone_writer* writer) {
  const std::unique_ptr<calzone_writer> owned(writer);
}
