// Reads files and folders as a single text or as documents. calzone_input.h describes the settings.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "src/input/content.hpp"
#include "src/input/file_walk.hpp"

namespace calzone {

struct Receiver {
  std::function<void(std::string_view name)> begin_document;
  std::function<void(std::string_view bytes)> append;
  std::function<void(const std::string& path)> take_file = nullptr;
  std::function<void(const char* key, std::string_view value)> note = [](const char*,
                                                                         std::string_view) {};
};

class FileReader {
 public:
  explicit FileReader(const InputSettings& settings) : settings_(settings) {}

  // Whether the option skip_binary leaves it out.
  bool is_binary(const InputFile& file) const;
  // Whether the file is read as FASTA or JSON Lines records. It may still contain no record.
  bool has_records(const InputFile& file) const;
  // Returns false only with keep_going. The file is test-read to its end, because a partly added
  // document cannot be withdrawn.
  bool is_readable(const InputFile& file) const;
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

  // Starts decompression if it applies, and returns the format. A compressed file that is not
  // decompressed is added to `noticed`.
  Compression unpack(const InputFile& file, Content& content,
                     GroupedWarning* noticed = nullptr) const;
  // Calls take(piece) until it returns false.
  void for_each_piece(const InputFile& file,
                      const std::function<bool(std::string_view)>& take) const;
  void warn_of_format(const InputFile& file, std::string_view start, const std::string& name);

  const InputSettings& settings_;
  GroupedWarning compressed_;
  GroupedWarning fasta_;
  GroupedWarning jsonl_;
};

// Visits the files that read_inputs would read, and also those that it would skip for their
// content.
void list_inputs(std::span<const std::string> paths, const InputSettings& settings,
                 const FileWalk::Visit& visit);

void read_inputs(std::span<const std::string> paths, InputSettings settings,
                 const Receiver& receiver);

}  // namespace calzone
