#include "tools/calzone/inputs.hpp"

#include <calzone_input.h>

#include <filesystem>

#include "tools/calzone/client.hpp"
#include "util/bytes.hpp"

namespace calzone::tools {
namespace {

int read_inputs(const InputRequest& request, const std::string& more_options,
                const calzone_receiver& receiver) {
  std::vector<const char*> paths;
  paths.reserve(request.paths.size());
  for (const std::string& path : request.paths) paths.push_back(path.c_str());
  const std::string options = concat(
      more_options, request.documents ? " documents" : "", flag_option("fasta", request.fasta),
      option_with("preset", request.preset), request.unpack ? " unpack" : "",
      request.raw ? " raw" : "", request.keep_going ? " keep_going" : "");
  return calzone_read_inputs(paths.data(), paths.size(), options.c_str(), &receiver);
}

// Passes what is read to a writer, and keeps the writer's error.
struct Forwarder {
  calzone_writer* writer;
  int status = CALZONE_OK;
  std::string message = {};

  template <auto kCall, class... Arguments>
  static int forward(void* context, Arguments... arguments) {
    auto& to = *static_cast<Forwarder*>(context);
    if ((to.status = kCall(to.writer, arguments...)) == CALZONE_OK) return CALZONE_GO_ON;
    to.message = calzone_error_message();
    return CALZONE_STOP;
  }
};

}  // namespace

void check_input(int status) {
  if (status != CALZONE_OK) fail(static_cast<calzone_error>(status), calzone_input_error_message());
}

void write_inputs(const InputRequest& request, const std::string& more_options,
                  calzone_writer* writer) {
  Forwarder to = {writer};
  const int status = read_inputs(
      request, more_options,
      {sizeof(calzone_receiver), &to, Forwarder::forward<calzone_writer_begin_document>,
       Forwarder::forward<calzone_writer_append>, Forwarder::forward<calzone_writer_append_file>,
       Forwarder::forward<calzone_writer_note>});
  if (to.status != CALZONE_OK) fail(static_cast<calzone_error>(to.status), to.message);
  check_input(status);
}

std::string read_text(const InputRequest& request) {
  const std::string& path = request.paths[0];
  std::error_code error;
  if (path != "-" && std::filesystem::is_directory(path, error))
    fail(CALZONE_ERROR_IO, "cannot read ", in_quotes(path), ": it is a folder");
  std::string text;
  if (const uint64_t size = std::filesystem::file_size(path, error); !error) text.reserve(size);
  const auto append = [](void* all, const uint8_t* bytes, size_t length) -> int {
    static_cast<std::string*>(all)->append(chars_of({bytes, length}));
    return CALZONE_GO_ON;
  };
  check_input(read_inputs(request, "", {sizeof(calzone_receiver), &text, nullptr, append}));
  return text;
}

}  // namespace calzone::tools
