// A source is one input as it was read: a file, or a stream such as standard input. Documents that
// a caller hands over one by one have a source without a path, which only gives their kind of name.
#pragma once

#include <calzone_sources.h>

#include <memory>
#include <string>

#include "src/file/places.hpp"

namespace calzone {

enum class NameKind : uint8_t {
  kUnknown = CALZONE_NAMES_UNKNOWN,
  kPath = CALZONE_NAMES_PATHS,
  kId = CALZONE_NAMES_IDS,
  kHeader = CALZONE_NAMES_HEADERS
};

struct Source {
  NameKind kind = NameKind::kId;
  std::string path = {};    // as the user spelled it
  std::string root = {};    // the folder from which `path` leads; empty if that was not recorded
  std::string target = {};  // where the symbolic links in the path led, if it has any
  std::string format = {};  // the options by which it was read
  std::string stamp = {};   // only the part that has the last document need have it
  uint64_t stream = 0;      // tells streams apart; 0 for a file
  bool is_followed = false;

  bool is_file() const { return !path.empty() && stream == 0; }
  // Whether nothing but a document's name says what the name means.
  bool is_loose() const { return path.empty() || kind == NameKind::kUnknown; }
  bool names_a_path() const { return kind == NameKind::kPath || kind == NameKind::kUnknown; }

  // Returns the absolute place of a file.
  std::string place() const;
  // Returns a string that is equal for the parts of one source, and only for them.
  std::string identity() const;
  void follow(const Moves& moves);
};

// The source that is being read. Its stamp is set when it ends.
using SharedSource = std::shared_ptr<const Source>;

// Returns the source that a document's notes show, for a shard without a table of sources.
Source implied_source(std::string_view name, std::string_view notes);
NameKind implied_kind(std::string_view notes);

// Returns the first word of a FASTA header, which other tools use as the record's name.
std::string_view first_word(std::string_view name);

// Returns the part of a name that identifies its document within its source.
inline std::string_view key_of(std::string_view name, NameKind kind) {
  return kind == NameKind::kHeader ? first_word(name) : name;
}

}  // namespace calzone
