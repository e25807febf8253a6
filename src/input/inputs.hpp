// Files and folders as a text or as documents. calzone_input.h describes the settings.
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
  // Whether it is read as records, of which it may have none.
  bool has_records(const InputFile& file) const;
  // False only under keep_going. The file is tried to its end, since half a document cannot be
  // taken back.
  bool is_readable(const InputFile& file) const;
  std::string stamp_of(const InputFile& file) const;

  void read(const InputFile& file, const Receiver& to);
  // Gives the warnings that several files share.
  void finish() const;

 private:
  // Files of one kind, which get one warning between them.
  struct Noticed {
    std::string first;
    uint64_t files = 0;

    void add(std::string what);
    void report(std::string_view advice) const;
  };

  // Gives the format that it unpacks. `noticed` gets a file that stays compressed.
  Compression unpack(const InputFile& file, Content& content, Noticed* noticed = nullptr) const;
  // Calls take(piece) until that gives false.
  void for_each_piece(const InputFile& file,
                      const std::function<bool(std::string_view)>& take) const;
  void judge_start(const InputFile& file, std::string_view start, const std::string& name);

  const InputSettings& settings_;
  Noticed compressed_;
  Noticed fasta_;
  Noticed jsonl_;
};

// Visits the files that read_inputs would, and those that it would leave out for their content.
void list_inputs(std::span<const std::string> paths, const InputSettings& settings,
                 const FileWalk::Visit& visit);

void read_inputs(std::span<const std::string> paths, InputSettings settings,
                 const Receiver& receiver);

}  // namespace calzone
