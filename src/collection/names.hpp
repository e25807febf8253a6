// Finds documents by name. Each document is matched by the kind of its name, through the tables of
// its shard. See calzone_find_documents.
#pragma once

#include "src/base/options.hpp"
#include "src/collection/sources.hpp"

namespace calzone {

// What a caller says that its names are. kAny serves only lookups, and kNone only writers.
enum class Naming { kWhole, kPaths, kRecords, kAny, kNone };

constexpr OptionSpec kNamesOption = choice_option("names", "whole|paths|records|none");
constexpr OptionSpec kLookupNamesOption = choice_option("names", "whole|paths|records|any");
constexpr OptionSpec kSourceOption = list_option("source");
Naming naming_in(const Options& options);

struct Lookup {
  Naming naming = Naming::kAny;
  std::vector<std::string> sources = {};  // if there are any, only their documents match
  bool needs_one = false;
  bool is_for_removal = false;
  // A name has no escapes, is no folder, and stands for all names that equal it.
  bool is_literal = false;
};

class DocumentFinder {
 public:
  struct Found {
    std::vector<uint64_t> documents;  // sorted
    bool is_folder = false;
  };

  DocumentFinder(const Index& index, Lookup lookup);

  Found find(std::string_view name);
  // Like find, but fails if the name matches nothing, or more than the lookup allows.
  std::vector<uint64_t> require(std::string_view name);
  // Fails if the documents, which share the name, are more than the lookup allows.
  void check_several(std::string_view name, std::span<const uint64_t> documents) const;

  // The documents of the lookup's sources.
  const std::vector<uint64_t>& chosen() const { return chosen_; }

 private:
  using Keyed = std::vector<std::pair<std::string, uint64_t>>;

  bool takes_paths() const {
    return lookup_.naming == Naming::kAny || lookup_.naming == Naming::kPaths;
  }
  bool takes_words() const {
    return lookup_.naming == Naming::kAny || lookup_.naming == Naming::kRecords;
  }
  void add_by_name(std::string_view name, std::vector<uint64_t>& found) const;
  void add_by_path(std::string_view root, const std::string& path, bool is_folder,
                   std::vector<uint64_t>& found);
  void add_loose(const std::string& name, bool is_folder, std::vector<uint64_t>& found);
  Keyed loose_keys() const;
  std::vector<uint64_t> find_spelling(const std::string& name, bool is_folder);

  const Index& index_;
  Lookup lookup_;
  std::vector<uint64_t> chosen_;
  RealPlaces real_;
  std::optional<Keyed> loose_;
};

}  // namespace calzone
