// Makes the entries of the table of arguments, and the groups of them that commands share.
#pragma once

#include "tools/calzone/arguments.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {

constexpr const char* kJsonHelp = "Print a JSON object a line";

inline std::string last_name(const std::string& names) {
  return names.substr(names.rfind(',') + 1);
}

// `Flag` is a bool, or an optional one.
template <class Flag>
Argument flag(const std::string& names, Flag& value, std::string help) {
  return {names, "", std::move(help), [names, &value](const std::string& given) {
            value = flag_argument(last_name(names), given);
          }};
}

// `Text` is a string, or an optional one.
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
  return number("--threads", value, "The most threads to use (default: all processors)",
                kMostThreads);
}

inline Argument shard_size(Resources& resources, const char* help) {
  return text("--shard-size", "SIZE", resources.shard_size, help);
}

inline void add_resources(Command& command, Resources& resources) {
  add(command,
      {threads(resources.threads),
       text("--memory", "SIZE", resources.memory, "The most memory to take, such as 500M or 1.5G"),
       text("--tmpdir", "FOLDER", resources.scratch_folder, "The folder for scratch files")});
}

inline void add_index_file(Command& command, IndexFile& file) {
  add(command,
      {index_path(file.path), threads(file.threads),
       flag("--load", file.load, "Read and check the whole index first"),
       text("--cache", "SIZE", file.cache, "gn: the size of the page cache, such as 0 or 256M"),
       flag("--direct", file.direct, "gn: read past the system's cache"),
       flag("--pages", file.shows_pages, "gn: print the number of pages read to standard error")});
}

inline void add_syntax(Command& command, SyntaxRequest& syntax) {
  add(command, {flag("-i,--ignore-case", syntax.ignore_case, "Letters match in either case"),
                flag("-w,--word-regexp", syntax.words, "A match has no word character beside it"),
                flag("--bytes", syntax.bytes, "Read bytes, not UTF-8 characters")});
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
      {passed_on("--include", "GLOB", "include", options, "Take only the files whose names match"),
       passed_on("--exclude", "GLOB", "exclude", options, "Leave out the files whose names match"),
       passed_on("--exclude-dir", "GLOB", "exclude_dir", options,
                 "Leave out the folders whose names match")});
}

void add_grep_arguments(Command& grep, GrepRequest& request);

}  // namespace calzone::tools
