// Helpers that create entries for the table of arguments, and groups of entries that several
// commands share.
#pragma once

#include "tools/calzone/arguments.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

constexpr const char* kJsonHelp = "Print one JSON object per line";

// `Flag` is bool or std::optional<bool>.
template <class Flag>
Argument flag(const std::string& names, Flag& value, std::string help) {
  return {names, "", std::move(help), [names, &value](const std::string& given) {
            value = flag_argument(last_name(names), given);
          }};
}

// `Text` is std::string or std::optional<std::string>.
template <class Text>
Argument text(std::string names, const char* value_name, Text& value, std::string help) {
  return {std::move(names), value_name, std::move(help),
          [&value](const std::string& given) { value = given; }};
}

// An option that may be repeated, or an operand that takes the remaining words.
inline Argument list(const std::string& names, const char* value_name,
                     std::vector<std::string>& values, std::string help) {
  return {names,           value_name,
          std::move(help), [&values](const std::string& given) { values.push_back(given); },
          false,           !names.starts_with('-')};
}

template <class Number>
Argument number(const std::string& names, Number& value, std::string help,
                uint64_t most = UINT64_MAX) {
  return {names, names.starts_with('-') ? "N" : "", std::move(help),
          [names, &value, most](const std::string& given) {
            value = number_argument(last_name(names), given, 0, most);
          }};
}

inline Argument required(Argument argument) {
  argument.is_required = true;
  return argument;
}

inline Argument index_path(std::string& path) {
  return required(text("FILE", "", path, "The index: a file, or a folder of shards"));
}

inline void add(Command& command, std::initializer_list<Argument> arguments) {
  command.arguments.insert(command.arguments.end(), arguments);
}

template <class Number>
Argument threads(Number& value) {
  constexpr uint64_t kMostThreads = 1024;
  return number("--threads", value, "Use at most N threads (default: one per processor)",
                kMostThreads);
}

inline Argument shard_size(Resources& resources, const char* help) {
  return text("--shard-size", "SIZE", resources.shard_size, help);
}

inline void add_resources(Command& command, Resources& resources) {
  add(command,
      {threads(resources.threads),
       text("--memory", "SIZE", resources.memory, "The memory budget, such as 500M or 1.5G"),
       text("--tmpdir", "FOLDER", resources.scratch_folder, "The folder for scratch files")});
}

inline void add_index_file(Command& command, IndexFile& file) {
  add(command,
      {index_path(file.path), threads(file.threads),
       flag("--load", file.load, "Load the whole index and verify its checksums before searching"),
       text("--cache", "SIZE", file.cache,
            "For a gn index: the size of the page cache, such as 0 or 256M"),
       flag("--direct", file.direct, "For a gn index: bypass the operating system's file cache"),
       flag("--pages", file.shows_pages,
            "For a gn index: print the number of pages read to standard error")});
}

inline void add_syntax(Command& command, SyntaxRequest& syntax) {
  add(command, {flag("-i,--ignore-case", syntax.ignore_case, "Ignore the case of letters"),
                flag("-w,--word-regexp", syntax.words, "Match only whole words"),
                flag("--bytes", syntax.bytes, "Match single bytes instead of UTF-8 characters")});
}

// An option that is passed on to the library each time that it is given.
inline Argument passed_on(std::string names, const char* value_name, const char* option,
                          std::string& options, std::string help) {
  return {std::move(names), value_name, std::move(help),
          [option, &options](const std::string& given) {
            options += concat(" ", option, "=", quoted_option(given));
          }};
}

inline void add_globs(Command& command, std::string& options) {
  add(command,
      {passed_on("--include", "GLOB", "include", options,
                 "Use only the files whose names match GLOB"),
       passed_on("--exclude", "GLOB", "exclude", options, "Skip the files whose names match GLOB"),
       passed_on("--exclude-dir", "GLOB", "exclude_dir", options,
                 "Skip the folders whose names match GLOB")});
}

inline Argument source(std::string& options, const char* help) {
  return passed_on("--source", "FILE", "source", options, help);
}

inline void add_unpacking(Command& command, InputRequest& input) {
  add(command, {flag("--unpack", input.unpack,
                     "Decompress files, as is the default unless the index was built with --raw"),
                flag("--raw", input.raw,
                     "Use each file's bytes unchanged, even if it is compressed or an archive")});
}

inline void add_records(Command& command, RecordRequest& records, const char* help) {
  add(command,
      {flag("--jsonl", records.jsonl, help),
       list(
           "--text-field", "NAME", records.text_fields,
           "The JSON field that contains the text (default text). Write a.b for the field b of the "
           "object a, or of each object in the list a. Several texts are joined with newlines"),
       list("--name-field", "NAME", records.name_fields,
            "The JSON field that contains the record's name; several are joined with colons")});
}

inline Argument by_number(NameRequest& names) {
  return flag("--number", names.are_numbers,
              "Treat NAME as a document number, as printed by list --json");
}

template <class Request>
Command& command(Program& program, const char* name, const char* help, int (*run)(const Request&),
                 const Request& request) {
  return program.commands.emplace_back(
      Command{name, help, [run, &request] { return run(request); }});
}

struct WritingRequests {
  BuildRequest build;
  JoinRequest join;
  AddRequest add;
  RemoveRequest remove;
  CompactRequest compact;
  UpdateRequest update;
};

void add_build_commands(Program& program, WritingRequests& requests);
void add_change_commands(Program& program, WritingRequests& requests);
void add_grep_arguments(Command& grep, GrepRequest& request);

}  // namespace calzone::tools
