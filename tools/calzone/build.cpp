#include "tools/calzone/commands.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/files.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

Handle build_from(const std::string& input, const std::string& options, ProgressLine& line) {
  line.show("reading the text...");
  if (input != "-" && !is_gzip_name(input)) {
    return make_handle([&](calzone_index** index) {
      return calzone_build_file(input.c_str(), options.c_str(), ProgressLine::callback, &line,
                                index);
    });
  }
  check_options(options);  // before a pipe is drained
  const Buffer<uint8_t> text = read_text(input);
  return build_borrowing(text.span(), options, ProgressLine::callback, &line);
}

}  // namespace

int build_command(const BuildRequest& request) {
  std::string options = join(request.options, " ");
  if (!request.index.empty()) options += " index=" + request.index;
  refuse_same_file(request.input, request.output);
  check_writable(request.output);

  const Stopwatch watch;
  ProgressLine line;
  const Handle index = build_from(request.input, options, line);
  line.show("saving...");
  check(calzone_save(index.get(), request.output.c_str()));
  line.show("");
  if (line.visible()) {
    tell(concat(escaped(request.output), ": ", calzone_size(index.get()), " bytes for a text of ",
                calzone_length(index.get()), ", in ", fixed(watch.seconds(), 2), " s"));
  }
  return 0;
}

}  // namespace calzone::tools
