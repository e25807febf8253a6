#include <filesystem>

#include "src/backend/backend.hpp"
#include "src/base/options.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/files.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

Handle build_from(const BuildRequest& request, const std::string& options, ProgressLine& line) {
  const std::string& input = request.inputs[0];
  std::error_code ignored;
  if (!has_documents(request) && input != "-" && !is_gzip_name(input) &&
      std::filesystem::is_regular_file(input, ignored)) {
    refuse_same_file(input, request.output);
    std::array<uint8_t, 16> start{};
    warn_of_wide_text(chars_of({start.data(), File::open(input).read(start)}), input);
    line.show("reading the text...");
    return make_handle([&](calzone_index** index) {
      return calzone_build_file(input.c_str(), options.c_str(), ProgressLine::callback, &line,
                                index);
    });
  }
  calzone_builder* opened = nullptr;
  check(calzone_builder_open(options.c_str(), &opened));
  const std::unique_ptr<calzone_builder, void (*)(calzone_builder*)> builder(opened,
                                                                             calzone_builder_close);
  read_inputs(
      request,
      [&](std::string_view name) {
        check(calzone_builder_begin_document(opened, name.data(), name.size()));
      },
      [&](std::string_view bytes) {
        check(calzone_builder_append(opened, bytes_of(bytes).data(), bytes.size()));
      });
  return make_handle([&](calzone_index** index) {
    return calzone_builder_finish(opened, ProgressLine::callback, &line, index);
  });
}

// The output's name chooses nothing, which someone who names no backend may not expect.
void warn_of_extension(std::string_view output, std::string_view options) {
  static constexpr OptionSpec kIndex[] = {text_option("index")};
  const auto backends = linked_backends();
  for (const Backend* other : backends.subspan(1)) {
    if (!output.ends_with(other->extension) || Options(options, kIndex).has("index")) continue;
    warn_of_file(output, concat("will hold the default backend, ", backends[0]->name, "; --index ",
                                other->name, " chooses ", other->name));
  }
}

}  // namespace

int build_command(const BuildRequest& request) {
  std::string options = join(request.options, " ");
  if (!request.index.empty()) options += " index=" + request.index;
  if (request.memory) options += " memory=" + quoted_option(*request.memory);
  if (request.scratch_folder) options += " tmpdir=" + quoted_option(*request.scratch_folder);

  check_writable(request.output);
  warn_of_extension(request.output, options);

  const Stopwatch watch;
  ProgressLine line;
  const Handle index = build_from(request, options, line);
  line.show("saving...");
  // Or else an `add` that is under way would put the old documents back.
  std::optional<File> locked;
  try {
    locked.emplace(lock_file(request.output));
  } catch (const Error&) {
    // Then no `add` can be.
  }
  check(calzone_save(index.get(), request.output.c_str()));
  line.show("");
  if (line.visible()) {
    tell(concat(escaped(request.output), ": ", file_size_of(index), " bytes for a text of ",
                calzone_length(index.get()), ", in ", fixed(watch.seconds(), 2), " s"));
  }
  return 0;
}

}  // namespace calzone::tools
