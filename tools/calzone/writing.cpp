// The commands build, join, add, remove, compact, update and status.
#include <calzone_input.h>

#include <set>

#include "tools/calzone/client.hpp"
#include "tools/calzone/inputs.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

using Writer = std::unique_ptr<calzone_writer, void (*)(calzone_writer*)>;

Writer make_writer(decltype(calzone_writer_open)* begin, const std::string& path,
                   const std::string& options, ProgressLine& line) {
  calzone_writer* writer = nullptr;
  check(begin(path.c_str(), options.c_str(), ProgressLine::callback, &line, &writer));
  return {writer, calzone_writer_close};
}

void require_inputs(const InputRequest& input) {
  if (input.paths.empty() && input.files_from.empty())
    fail(CALZONE_ERROR_ARGUMENT, "INPUT is required, unless --files-from names the files");
}

struct FileChange {
  int kind;
  std::string path;
};

// Runs call(callback, context), prints the changes that it reports, and returns their number.
size_t print_changes(bool as_json, const std::function<int(calzone_on_change, void*)>& call) {
  constexpr std::array kKinds = {"new", "changed", "deleted"};
  std::vector<FileChange> changes;
  const auto add = [](void* all, int kind, const char* path) -> int {
    static_cast<std::vector<FileChange>*>(all)->push_back({kind, path});
    return CALZONE_GO_ON;
  };
  check(call(add, &changes));
  for (const auto& [kind, path] : changes)
    as_json ? JsonLine().text("change", kKinds.at(kind)).text("name", path).print()
            : print(concat(kKinds.at(kind), "\t", escaped(path), "\n"));
  return changes.size();
}

std::string options_of(const Resources& resources) {
  return concat(resources.threads ? concat(" threads=", *resources.threads) : "",
                option_with("memory", resources.memory),
                option_with("tmpdir", resources.scratch_folder),
                option_with("shard_size", resources.shard_size));
}

std::string options_of(const UpdateRequest& request) {
  return option_with("root", request.root) + (request.keep_going ? " keep_going" : "");
}

std::string reading_options(const std::string& output, const Resources& resources) {
  return option_with("output", output) + option_with("memory", resources.memory) +
         option_with("tmpdir", resources.scratch_folder);
}

}  // namespace

int build_command(const BuildRequest& request) {
  require_inputs(request.input);
  const std::string options =
      concat(request.force ? "force " : "", join(request.options, " "),
             request.index.empty() ? "" : " index=", request.index,
             option_with("preset", request.input.preset), options_of(request.resources));
  const Stopwatch watch;
  ProgressLine line;
  const Writer writer = make_writer(calzone_writer_create, request.output, options, line);
  write_inputs(request.input, reading_options(request.output, request.resources), writer.get());
  check(calzone_writer_commit(writer.get()));
  line.show("");
  if (line.visible()) {
    const double seconds = watch.seconds();
    const Handle index = open_index({request.output});
    tell(concat(escaped(request.output), ": ", file_size_of(index), " bytes for a text of ",
                calzone_length(index.get()), ", in ", fixed(seconds, 2), " s"));
  }
  return 0;
}

int add_command(const AddRequest& request) {
  require_inputs(request.input);
  report_lost_pages(request.index);
  ProgressLine line;
  const Writer writer =
      make_writer(calzone_writer_open, request.index,
                  concat(request.replace ? " replace" : "", options_of(request.resources)), line);
  write_inputs(request.input, reading_options(request.index, request.resources), writer.get());
  check(calzone_writer_commit(writer.get()));
  return 0;
}

int remove_command(const RemoveRequest& request) {
  if (request.documents.names.empty() && request.documents.sources.empty())
    fail(CALZONE_ERROR_ARGUMENT, "NAME is required, unless --source names a file");
  report_lost_pages(request.index);
  ProgressLine line;
  const Writer writer =
      make_writer(calzone_writer_open, request.index, options_of(request.resources), line);
  const std::vector<uint64_t> named =
      documents_named(calzone_writer_index(writer.get()), request.documents,
                      request.fasta ? "to_remove names=records" : "to_remove names=any");
  for (const uint64_t number : std::set(named.begin(), named.end()))
    check(calzone_writer_remove(writer.get(), number));
  check(calzone_writer_commit(writer.get()));
  return 0;
}

int compact_command(const CompactRequest& request) {
  report_lost_pages(request.index);
  ProgressLine line;
  const Writer writer = make_writer(calzone_writer_open, request.index,
                                    "compact" + options_of(request.resources), line);
  check(calzone_writer_commit(writer.get()));
  return 0;
}

int update_command(const UpdateRequest& request) {
  report_lost_pages(request.index);
  const std::string options =
      concat(options_of(request.resources), options_of(request), request.force ? " force" : "");
  print_changes(request.json, [&](calzone_on_change receive, void* context) {
    ProgressLine line;
    return calzone_update(request.index.c_str(), options.c_str(), ProgressLine::callback, &line,
                          receive, context);
  });
  return 0;
}

int status_command(const UpdateRequest& request) {
  report_lost_pages(request.index);
  const size_t changes = print_changes(request.json, [&](calzone_on_change receive, void* context) {
    return calzone_find_changes(request.index.c_str(), options_of(request).c_str(), receive,
                                context);
  });
  if (changes == 0) tell(concat("calzone: ", in_quotes(request.index), " is up to date"));
  return 0;
}

int join_command(const JoinRequest& request) {
  report_lost_pages(request.indexes.size() == 1 ? request.indexes[0] : "one of the indexes");
  ProgressLine line;
  const StringArrays<char> inputs(request.indexes);
  check(calzone_join(inputs.starts.data(), request.indexes.size(), request.output.c_str(),
                     concat(options_of(request.resources), request.links ? " link" : "").c_str(),
                     ProgressLine::callback, &line));
  return 0;
}

}  // namespace calzone::tools
