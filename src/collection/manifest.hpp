// The manifest lists the files of a sharded index. docs/internals/file-format.md describes its
// layout.
//
// A shard never changes, so removed documents stay in it. A removal shard is a small index of only
// the removed documents. It identifies them, and its counts are subtracted from the total.
#pragma once

#include <string>
#include <vector>

#include "src/base/shard_limit.hpp"
#include "src/collection/numbering.hpp"
#include "src/collection/source_table.hpp"
#include "src/file/attributes.hpp"
#include "src/file/folder.hpp"
#include "src/file/index_file.hpp"

namespace calzone {

struct Manifest {
  struct Entry {
    uint64_t id = 0;  // determines the file's name
    uint64_t header_checksum = 0;
    Numbering numbering = {};
    // Whether a change built this shard. Changes merge only such shards.
    bool is_from_change = false;
    // For a shard of a single text, which counts as one document.
    std::string text_name = {};
    bool text_has_zero_byte = false;
    // How the files of its sources have moved since the shard was written.
    Moves moves = {};

    // Fails unless this is the entry's file.
    void require_file(const IndexFile& file) const;
  };

  static constexpr const char* kFileName = "calzone.manifest";
  static constexpr const char* kBackendName = "manifest";

  uint64_t documents = 0;  // including removed ones; 0 for a single text
  uint64_t shard_size = 0;
  std::string options;  // for building further shards
  std::vector<Entry> shards;
  std::vector<Entry> removals;
  std::string notes;    // in the same format as a document's notes
  SourceTable trimmed;  // see Change::trimmed_sources; its runs are empty

  void set_trimmed(std::span<const Source> sources);

  // These take the folder's path.
  static Manifest read(const std::string& folder);
  void write(const std::string& folder, const Access& access = {}) const;
  // Returns the permissions that the manifest and all its shards give. See shared_permissions.
  mode_t permissions(const std::string& folder) const;
};

std::string shard_file_name(uint64_t id);
bool is_shard_file_name(std::string_view name);
// Fails if `path` is a shard of a folder, whose manifest would refuse a changed file. `verb` says
// what the caller was about to do.
void refuse_shard_of_folder(const std::string& path, const char* verb);

}  // namespace calzone
