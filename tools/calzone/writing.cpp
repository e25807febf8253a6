// The commands build, join, add, remove, compact, update and status.
#include <calzone_input.h>

#include <set>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/progress.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

const Group kScratch = {{"--memory", "SIZE", "The memory budget, such as 500M or 1.5G"},
                        {"--tmpdir", "FOLDER", "The folder for scratch files"}};
constexpr Argument kShardSize = {"--shard-size", "SIZE",
                                 "Put about SIZE of text in each shard that is built, such as 64M"};
constexpr Argument kPreset = {"--preset", "NAME",
                              "Use the options that suit a kind of data: code, corpus or genome"};
constexpr Argument kAsDocuments = {"--documents", "",
                                   "Store document names and line numbers, even for a single file"};
constexpr Argument kOverwrite = {"--force", "",
                                 "Replace the output even if it is a file that is not an index"};
constexpr Argument kReplace = {"--replace", "",
                               "Replace all documents of the files that the index already has"};
constexpr Argument kLink = {"--link", "",
                            "Hard-link the shards where possible, instead of copying them"};
constexpr Argument kOutput = required({"-o,--output", "FILE", "The index to write"});

constexpr Argument kInputs = {
    "INPUT...", "",
    "Files, compressed files, folders, tar or zip archives, or - for standard input"};
const Group kReading = {
    {"--fasta", "", "Read FASTA, and index each record as a document"},
    {"--keep-going", "",
     "Skip invalid JSON lines, and unreadable files in folders, with a warning"},
    {"--files-from", "FILE", "Read input paths from FILE, one per line (- for standard input)"},
    {"-0,--null", "", "The paths in --files-from end in zero bytes instead of newlines"},
    {"--max-filesize", "SIZE", "Skip files larger than SIZE"},
    {"--skip-binary", "", "Skip files that contain a zero byte"},
    {"--gitignore", "", "Skip the files that git ignores"},
    {"--no-gitignore", "", "Include the files that git ignores, even with --preset code",
     "gitignore=0"}};

const Group kRemoving = {
    {"NAME...", "", "The documents to remove; a folder stands for the plain files in it"},
    {"--source", "FILE",
     "Look for NAME only in this source; without NAME, remove the whole source"},
    {"--fasta", "", "Treat NAME as a FASTA header or its first word, and never as a path"},
    kByNumber};

const Group kFollowing = {
    {"--root", "FOLDER", "The new location of the folder in which build was run, if it moved"},
    {"--keep-going", "",
     "Skip invalid JSON lines with a warning, and take an unreadable file as unchanged"}};
constexpr Argument kDespiteLoss = {"--force", "", "Update even if an input has lost all its files"};

// Returns the options for a writer.
std::string writing_options(const Request& request) {
  return request.options({{kThreads, kShardSize, kPreset, kOverwrite, kReplace}, kScratch});
}

// Begins a writer, calls fill(writer), and commits.
template <class Fill>
int write_index(decltype(calzone_writer_open)* begin, const std::string& path,
                const std::string& options, Fill fill) {
  ProgressLine line;
  calzone_writer* writer = nullptr;
  check(begin(path.c_str(), options.c_str(), ProgressLine::callback, &line, &writer));
  const std::unique_ptr<calzone_writer, void (*)(calzone_writer*)> owner(writer,
                                                                         calzone_writer_close);
  fill(writer);
  check(calzone_writer_commit(writer));
  return 0;
}

template <class Fill>
int change_index(const Request& request, const char* options, Fill fill) {
  return write_index(calzone_writer_open, request.text("FILE"), options + writing_options(request),
                     fill);
}

// Returns a function that reads the request's inputs into the writer of the index `output`.
auto input_reader(const Request& request, const std::string& output) {
  if (!request.has("INPUT...") && !request.has("--files-from"))
    fail(CALZONE_ERROR_ARGUMENT, "INPUT is required, unless --files-from names the files");
  return [&](calzone_writer* writer) {
    const std::vector<std::string> paths = request.list("INPUT...");
    const std::string options =
        concat("output=", quoted_option(output),
               request.options(
                   {kReading, kRecords, kGlobs, kUnpacking, kScratch, {kPreset, kAsDocuments}}));
    check(calzone_write_inputs(writer, StringArrays<char>(paths).starts.data(), paths.size(),
                               options.c_str()));
  };
}

int build_command(const Request& request) {
  const std::string& output = request.text("--output");
  const std::string& backend = request.text("--index");
  const Stopwatch watch;
  write_index(calzone_writer_create, output,
              concat(join(request.list("--options"), " "),
                     backend.empty() ? "" : " index=", backend, writing_options(request)),
              input_reader(request, output));
  if (ProgressLine().visible()) {
    const double seconds = watch.seconds();
    const Handle index = open_index(output, "load_if_busy");
    tell(concat(escaped(output), ": ", file_size_of(index), " bytes for a text of ",
                calzone_length(index.get()), ", in ", fixed(seconds, 2), " s"));
  }
  return 0;
}

int add_command(const Request& request) {
  return change_index(request, "", input_reader(request, request.text("FILE")));
}

int remove_command(const Request& request) {
  if (!request.has("NAME...") && !request.has("--source"))
    fail(CALZONE_ERROR_ARGUMENT, "NAME is required, unless --source names a file");
  if (request.flag("--fasta") && request.flag("--number"))
    fail(CALZONE_ERROR_ARGUMENT, "--fasta cannot be used with --number");
  return change_index(request, "", [&](calzone_writer* writer) {
    const std::vector<uint64_t> named = documents_named(
        calzone_writer_index(writer), request, request.list("NAME..."),
        request.flag("--fasta") ? "to_remove names=records" : "to_remove names=any");
    for (const uint64_t number : std::set(named.begin(), named.end()))
      check(calzone_writer_remove(writer, number));
  });
}

int compact_command(const Request& request) {
  return change_index(request, "compact", [](calzone_writer* /*writer*/) {});
}

int update_command(const Request& request) {
  constexpr std::array kKinds = {"new", "changed", "deleted"};
  const std::string& path = request.text("FILE");
  const std::string options = request.options({kFollowing, kScratch, {kThreads, kDespiteLoss}});
  ProgressLine line;
  bool has_changes = false;
  const auto show_change = [&, as_json = request.flag("--json")](int kind, const char* file) {
    has_changes = true;
    line.show("");
    as_json ? JsonLine().text("change", kKinds.at(kind)).text("name", file).print()
            : print(concat(kKinds.at(kind), "\t", escaped(file), "\n"));
  };
  if (request.command().name == "update") {
    receive_from(show_change, calzone_update, path.c_str(), options.c_str(), ProgressLine::callback,
                 &line);
  } else {
    receive_from(show_change, calzone_find_changes, path.c_str(), options.c_str());
    if (!has_changes) tell(concat("calzone: ", in_quotes(path), " is up to date"));
  }
  return 0;
}

int join_command(const Request& request) {
  const std::vector<std::string> paths = request.list("INDEX...");
  ProgressLine line;
  check(calzone_join(
      StringArrays<char>(paths).starts.data(), paths.size(), request.text("--output").c_str(),
      request.options({{kShardSize, kLink}}).c_str(), ProgressLine::callback, &line));
  return 0;
}

int upgrade_command(const Request& request) {
  const std::string& path = request.text("FILE");
  ProgressLine line;
  uint64_t files = 0;
  check(calzone_upgrade(path.c_str(), ProgressLine::callback, &line, &files));
  if (files == 0) tell(concat("calzone: ", in_quotes(path), " already has the current format"));
  return 0;
}

std::string backend_help() {
  std::vector<const char*> names;
  while (const char* name = calzone_backend_at(names.size())) names.push_back(name);
  return concat("The backend: ", join(names, ", "), ", or auto");
}

}  // namespace

Commands writing_commands() {
  static const std::string backends = backend_help();
  const Group building = {
      kInputs,
      kOutput,
      {"--index", "NAME", backends},
      kPreset,
      {"--options", "STRING", "Build options, such as 'samplerate=32 arity=8'"},
      {"--shard-size", "SIZE",
       "Write a folder of shards with about SIZE of text each, such as 64M; 0 gives a single file"},
      kAsDocuments,
      kOverwrite};
  constexpr Argument kJoined = required({"INDEX...", "", "Index files, or sharded indexes"});
  return {{"build",
           "Build an index of one text or of many files",
           build_command,
           {building, kReading, kRecords, kGlobs, kUnpacking, {kThreads}, kScratch}},
          {"add",
           "Add documents to a sharded or dyn index",
           add_command,
           {{kIndexPath, kInputs, kReplace},
            kReading,
            kRecords,
            kGlobs,
            kUnpacking,
            {kThreads},
            kScratch}},
          {"remove",
           "Remove documents from a sharded or dyn index",
           remove_command,
           {{kIndexPath}, kRemoving, {kThreads}, kScratch}},
          {"compact",
           "Merge small shards, and free the space of removed documents",
           compact_command,
           {{kIndexPath, kShardSize, kThreads}, kScratch}},
          {"update",
           "Update a sharded or dyn index to match the files that it was built from",
           update_command,
           {{kIndexPath, kJson}, kFollowing, {kDespiteLoss, kThreads}, kScratch}},
          {"status",
           "List the files that update would add, replace or remove",
           update_command,
           {{kIndexPath, kJson}, kFollowing}},
          {"join",
           "Combine indexes into one sharded index, without rebuilding them",
           join_command,
           {{kJoined, required({"-o,--output", "FOLDER", "The sharded index to write"}), kLink,
             kShardSize}}},
          {"upgrade",
           "Rewrite an index of an earlier release in the current format",
           upgrade_command,
           {{kIndexPath}}}};
}

}  // namespace calzone::tools
