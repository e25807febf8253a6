// The arguments of the commands that write an index.
#include <calzone.h>

#include "tools/calzone/flags.hpp"

namespace calzone::tools {
namespace {

constexpr const char* kInputHelp =
    "Files, compressed files, folders, tar or zip archives, or - for standard input";

void add_choice_of_files(Command& command, InputRequest& input) {
  add(command, {list("--files-from", "FILE", input.files_from,
                     "Read input paths from FILE, one per line (- for standard input)"),
                flag("-0,--null", input.list_has_zeros,
                     "The paths in --files-from end in zero bytes instead of newlines")});
  add_globs(command, input.rules);
  add(command,
      {passed_on("--max-filesize", "SIZE", "max_filesize", input.rules,
                 "Skip files larger than SIZE"),
       flag("--skip-binary", input.skip_binary, "Skip files that contain a zero byte"),
       flag("--gitignore", input.gitignore, "Skip the files that git ignores"),
       {"--no-gitignore", "", "Include the files that git ignores, even with --preset code",
        [&input](const std::string& given) {
          input.gitignore = !flag_argument("--no-gitignore", given);
        }}});
}

void add_inputs(Command& command, InputRequest& input) {
  add(command, {list("INPUT", "", input.paths, kInputHelp),
                flag("--fasta", input.fasta, "Read FASTA, and index each record as a document"),
                flag("--keep-going", input.keep_going,
                     "Skip invalid JSON lines, and unreadable files in folders, with a warning")});
  add_records(command, input.records,
              "Read JSON Lines or a JSON array, and index the text of each record as a document");
  add_choice_of_files(command, input);
  add_unpacking(command, input);
}

std::string backend_names() {
  std::vector<const char*> names;
  while (const char* name = calzone_backend_at(names.size())) names.push_back(name);
  return join(names, ", ");
}

void add_updates(Program& program, WritingRequests& requests) {
  Command& update = command(
      program, "update", "Update a sharded or dyn index to match the files that it was built from",
      update_command, requests.update);
  for (Command* one : {&update, &command(program, "status",
                                         "List the files that update would add, replace or remove",
                                         status_command, requests.update)}) {
    add(*one,
        {index_path(requests.update.index),
         text("--root", "FOLDER", requests.update.root,
              "The new location of the folder in which build was run, if it moved"),
         flag("--keep-going", requests.update.keep_going,
              "Skip invalid JSON lines with a warning, and take an unreadable file as unchanged"),
         flag("--json", requests.update.json, kJsonHelp)});
  }
  add(update,
      {flag("--force", requests.update.force, "Update even if an input has lost all its files")});
  add_resources(update, requests.update.resources);
}

}  // namespace

void add_build_commands(Program& program, WritingRequests& requests) {
  Command& build = command(program, "build", "Build an index of one text or of many files",
                           build_command, requests.build);
  add_inputs(build, requests.build.input);
  add(build, {required(text("-o,--output", "FILE", requests.build.output, "The index to write")),
              flag("--force", requests.build.force,
                   "Replace the output even if it is a file that is not an index"),
              flag("--documents", requests.build.input.documents,
                   "Store document names and line numbers, even for a single file"),
              text("--index", "NAME", requests.build.index,
                   concat("The backend: ", backend_names(), ", or auto")),
              text("--preset", "NAME", requests.build.input.preset,
                   "Use the options that suit a kind of data: code, corpus or genome"),
              list("--options", "STRING", requests.build.options,
                   "Build options, such as 'samplerate=32 arity=8'"),
              shard_size(requests.build.resources,
                         "Write a folder of shards with about SIZE of text each, such as 64M")});
  add_resources(build, requests.build.resources);

  add(command(program, "join", "Combine indexes into one sharded index, without rebuilding them",
              join_command, requests.join),
      {required(list("INDEX", "", requests.join.indexes, "Index files, or sharded indexes")),
       required(text("-o,--output", "FOLDER", requests.join.output, "The index to write")),
       flag("--link", requests.join.links,
            "Hard-link the shards where possible, instead of copying them"),
       shard_size(requests.join.resources,
                  "The amount of text per shard, for shards that later changes build")});
}

void add_change_commands(Program& program, WritingRequests& requests) {
  Command& adding =
      command(program, "add", "Add documents to a sharded or dyn index", add_command, requests.add);
  add(adding, {index_path(requests.add.index)});
  add_inputs(adding, requests.add.input);
  add(adding, {flag("--replace", requests.add.replace,
                    "Replace all documents of the files that the index already has")});
  add_resources(adding, requests.add.resources);

  Command& removing = command(program, "remove", "Remove documents from a sharded or dyn index",
                              remove_command, requests.remove);
  add(removing, {index_path(requests.remove.index),
                 list("NAME", "", requests.remove.documents.names,
                      "The documents to remove; a folder stands for the plain files in it"),
                 source(requests.remove.documents.sources,
                        "Look for NAME only in this source; without NAME, remove the whole source"),
                 flag("--fasta", requests.remove.fasta,
                      "Treat NAME as a FASTA header or its first word, and never as a path"),
                 by_number(requests.remove.documents)});
  add_resources(removing, requests.remove.resources);

  Command& compact =
      command(program, "compact", "Merge small shards, and free the space of removed documents",
              compact_command, requests.compact);
  add(compact, {index_path(requests.compact.index),
                shard_size(requests.compact.resources, "Change the amount of text per shard")});
  add_resources(compact, requests.compact.resources);
  add_updates(program, requests);
}

}  // namespace calzone::tools
