#include <interface.h>

#include "src/collection/shard.hpp"
#include "src/file/atomic_file.hpp"
#include "src/input/file_walk.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "build_index", 2, SIZE_MAX,
    "SOURCE INDEX [OPTION...]\n"
    "Builds an index of the file SOURCE, and saves it as INDEX plus the backend's extension.\n"
    "Each OPTION is a build option, such as index=sa or samplerate=32."};

// Returns the files that save_index may write; index=auto could choose any backend. The options are
// tried on an empty text, so that a bad option is reported before a long build.
std::vector<std::string> targets_of(const std::string& name, std::string options) {
  const Handle trial = make_handle<void*>(
      [&](void** index) { return build_index(nullptr, 0, options.data(), index); });
  const OptionSpec specs[] = {text_option("index")};
  const bool automatic = Options(options, specs).text("index") == "auto";
  std::vector<std::string> targets;
  for (const Backend* backend : linked_backends()) {
    if (!automatic && std::string_view(backend->name) != calzone_backend(trial.get())) continue;
    targets.push_back(with_extension(name, *backend));
  }
  return targets;
}

void run(Arguments arguments) {
  // The text is not allocated with malloc, so the library must not free it.
  std::string options = "free_text=0 " + join(arguments.subspan(2), " ");
  for (const std::string& target : targets_of(arguments[1], options)) {
    refuse_same_file(arguments[0], target);
    AtomicFile::check(target);
  }

  const Buffer<uint8_t> bytes = read_bytes(arguments[0]);
  const ulong length = bytes.size();
  const Stopwatch watch;
  const Handle built = make_handle<void*>(
      [&](void** index) { return build_index(bytes.data(), length, options.data(), index); });
  tell(concat("Building time: ", fixed(watch.seconds(), 3), " secs"));
  check(save_index(built.get(), arguments[1]));

  ulong size = 0;
  check(index_size(built.get(), &size));
  const double share = length == 0 ? 0 : static_cast<double>(size) / static_cast<double>(length);
  print(concat("Input: ", length, " bytes --> Output ", size, " bytes.\nOverall compression --> ",
               fixed(100 * share, 2), "% (", fixed(8 * share, 2), " bits per char).\n\n"));
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::tools::kUsage, argc, argv, calzone::tools::run);
}
