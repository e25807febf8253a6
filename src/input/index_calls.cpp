#include "src/input/index_calls.hpp"

namespace calzone {

void check_status(int status) {
  if (status != CALZONE_OK) fail(static_cast<calzone_error>(status), calzone_error_message());
}

std::string_view index_note(const calzone_index* index, const char* key) {
  const uint8_t* value = nullptr;
  size_t length = 0;
  check_status(calzone_index_note(index, key, &value, &length));
  return chars_of({value, length});
}

void set_index_note(calzone_writer* writer, const char* key, std::string_view value) {
  check_status(calzone_writer_index_note(writer, key, bytes_of(value).data(), value.size()));
}

std::vector<IndexedSource> indexed_sources(const calzone_index* index, const std::string& options) {
  std::vector<IndexedSource> sources;
  const auto add = [](void* all, const calzone_source* one) -> int {
    static_cast<std::vector<IndexedSource>*>(all)->push_back(
        {one->path, one->root, one->place, one->real_place, one->format,
         std::string(chars_of({one->stamp, one->stamp_length})), one->names, one->is_followed != 0,
         one->documents});
    return CALZONE_GO_ON;
  };
  check_status(calzone_list_sources(index, options.c_str(), add, &sources));
  return sources;
}

Receiver receiver_for(calzone_writer* writer, bool is_followed) {
  return {[=](std::string_view name) {
            check_status(calzone_writer_begin_document(writer, name.data(), name.size()));
          },
          [=](std::string_view bytes) {
            if (!bytes.empty())
              check_status(calzone_writer_append(writer, bytes_of(bytes).data(), bytes.size()));
          },
          [=](const std::string& path) {
            check_status(calzone_writer_append_file(writer, path.c_str()));
          },
          [=](const char* key, std::string_view value) {
            check_status(calzone_writer_note(writer, key, bytes_of(value).data(), value.size()));
          },
          [=](calzone_source source) {
            source.is_followed = is_followed && source.stream == 0 ? 1 : 0;
            check_status(calzone_writer_begin_source(writer, &source));
          },
          [=](std::string_view stamp) {
            check_status(calzone_writer_end_source(writer, bytes_of(stamp).data(), stamp.size()));
          }};
}

}  // namespace calzone
