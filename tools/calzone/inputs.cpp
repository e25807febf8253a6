#include "tools/calzone/inputs.hpp"

#include <calzone_input.h>

#include <filesystem>

#include "src/base/bytes.hpp"
#include "src/base/text_length.hpp"
#include "tools/calzone/client.hpp"

namespace calzone::tools {
namespace {

std::string reading_options(const InputRequest& request) {
  return concat(request.documents ? " documents" : "", flag_option("fasta", request.fasta),
                option_with("preset", request.preset), request.unpack ? " unpack" : "",
                request.raw ? " raw" : "", request.keep_going ? " keep_going" : "",
                request.records.options(), option_with("files_from", request.files_from),
                request.list_has_zeros ? " null" : "", request.rules,
                flag_option("skip_binary", request.skip_binary),
                flag_option("gitignore", request.gitignore));
}

}  // namespace

std::string RecordRequest::options() const {
  return concat(flag_option("jsonl", jsonl), option_with("text_field", text_fields),
                option_with("name_field", name_fields));
}

void write_inputs(const InputRequest& request, const std::string& more_options,
                  calzone_writer* writer) {
  const StringArrays<char> paths(request.paths);
  check(calzone_write_inputs(writer, paths.starts.data(), request.paths.size(),
                             (more_options + reading_options(request)).c_str()));
}

std::string read_text(const InputRequest& request) {
  const std::string& path = request.paths[0];
  std::error_code error;
  if (path != "-" && std::filesystem::is_directory(path, error))
    fail(CALZONE_ERROR_IO, "cannot read ", in_quotes(path), ": it is a folder");
  std::string text;
  if (const uint64_t size = std::filesystem::file_size(path, error); !error) {
    check_text_length(size, in_quotes(path));
    text.reserve(size);
  }
  const auto append = [](void* all, const uint8_t* bytes, size_t length) -> int {
    static_cast<std::string*>(all)->append(chars_of({bytes, length}));
    return CALZONE_GO_ON;
  };
  // The files of an archive are concatenated.
  const auto begin_document = [](void*, const char*, size_t) -> int { return CALZONE_GO_ON; };
  const calzone_receiver receiver = {sizeof receiver, &text, begin_document, append};
  const char* const only = path.c_str();
  check(calzone_read_inputs(&only, 1, reading_options(request).c_str(), &receiver));
  return text;
}

}  // namespace calzone::tools
