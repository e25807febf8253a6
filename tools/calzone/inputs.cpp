#include "tools/calzone/inputs.hpp"

#include <calzone_input.h>

#include <filesystem>

#include "src/base/bytes.hpp"
#include "src/base/text_length.hpp"
#include "tools/calzone/flags.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

std::string read_text(const Request& request) {
  const std::string& path = request.text("TEXT");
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
  check(calzone_read_inputs(&only, 1, request.options({kUnpacking}).c_str(), &receiver));
  return text;
}

}  // namespace calzone::tools
