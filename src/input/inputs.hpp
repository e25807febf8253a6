// Reads files and folders as a single text or as documents. calzone_input.h describes the settings.
#pragma once

#include <calzone_sources.h>

#include <functional>
#include <span>
#include <string>

#include "src/input/file_walk.hpp"

namespace calzone {

struct Receiver {
  std::function<void(std::string_view name)> begin_document;
  std::function<void(std::string_view bytes)> append;
  std::function<void(const std::string& path)> take_file = nullptr;
  std::function<void(const char* key, std::string_view value)> note = [](const char*,
                                                                         std::string_view) {};
  // These two enclose the documents of a file. Without them, a record gets the note "file".
  std::function<void(calzone_source source)> begin_source = nullptr;
  std::function<void(std::string_view stamp)> end_source = nullptr;
  // If it is set, it takes the place of `append` for a file whose bytes need no decoding.
  std::function<void(uint64_t size)> take_size = nullptr;
};

class FileReader {
 public:
  using SettingsFor = std::function<const InputSettings&(const InputFile& file)>;

  // `settings_for` may choose another format for a file.
  explicit FileReader(const InputSettings& settings, SettingsFor settings_for = nullptr)
      : settings_(settings), settings_for_(std::move(settings_for)) {}

  // Whether the file is left out for its content: it has a zero byte and the settings skip such
  // files, or it is metadata of macOS among records. A file that cannot be unpacked counts as
  // binary, unless it `was_text`.
  bool is_binary(const InputFile& file, bool was_text = false) const;
  // Whether the file is read as FASTA or JSON Lines records. It may still contain no record.
  bool has_records(const InputFile& file) const;
  // With keep_going, returns why the file cannot be read. It is test-read to its end, because a
  // partly added document cannot be withdrawn. With `had_records`, it is also trouble if the file
  // has only bad lines.
  std::optional<std::string> trouble_with(const InputFile& file, bool had_records = false) const;
  std::string stamp_of(const InputFile& file) const;

  void read(const InputFile& file, const Receiver& to);
  // Reports the warnings that cover several files.
  void finish() const;

 private:
  // One warning for all the files of one kind.
  struct GroupedWarning {
    std::string first;
    uint64_t files = 0;

    void add(std::string what);
    void report(std::string_view advice) const;
  };

  // Calls take(piece) until it returns false.
  void for_each_piece(const InputFile& file,
                      const std::function<bool(std::string_view)>& take) const;
  void warn_of_format(const InputFile& file, std::string_view start, const std::string& name);
  const InputSettings& settings_of(const InputFile& file) const {
    return settings_for_ ? settings_for_(file) : settings_;
  }

  const InputSettings& settings_;
  SettingsFor settings_for_;
  GroupedWarning unusable_;
  GroupedWarning fasta_;
  GroupedWarning jsonl_;
};

// Visits the files that read_inputs would read, and also those that it would skip for their
// content.
void list_inputs(std::span<const std::string> paths, InputSettings settings,
                 const FileWalk::Visit& visit);

// Sets settings.documents if an input is an archive.
void read_inputs(const Inputs& inputs, InputSettings& settings, FileReader& reader,
                 const Receiver& receiver);

}  // namespace calzone
