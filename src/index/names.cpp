#include "src/index/names.hpp"

#include <unistd.h>

#include <unordered_map>

#include "src/base/bits.hpp"
#include "src/base/warnings.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

constexpr std::string_view kBlanks = " \t";

std::string_view without_leading_blanks(std::string_view name) {
  return name.substr(std::min(name.find_first_not_of(kBlanks), name.size()));
}

// Frees `name`, and returns it with a trailing slash.
std::string folder_from(char* name) {
  const Malloced<char> owned(name);
  if (name == nullptr) return "/(a working folder that is gone)/";
  return concat(name, std::string_view(name).ends_with('/') ? "" : "/");
}

uint64_t hash_of(std::string_view key) { return std::hash<std::string_view>()(key); }

// The ways in which a name can match a document. The first way that matches any document is used.
// The "printed" ways compare with the escaped name, as the command prints it.
enum Way { kPath, kPrintedPath, kHeader, kPrintedHeader, kWord, kFolder, kPrintedFolder, kWays };

bool is_way_of_paths(int way) { return way < kHeader || way >= kFolder; }

class DocumentFinder {
 public:
  DocumentFinder(std::span<const std::string_view> names, Naming naming) : naming_(naming) {
    for (const std::string_view name : names) {
      paths_.emplace_back(path_keys_(name));
      has_escapes_ = has_escapes_ || name.find('\\') != std::string_view::npos;
    }
    for (size_t at = 0; at < names.size(); ++at) {
      headers_.push_back(naming == Naming::kWhole ? names[at] : without_leading_blanks(names[at]));
      for (int way = 0; way < kWays; ++way) found_[way].try_emplace(key(at, way));
    }
  }

  void offer(uint64_t document, std::string_view name) {
    if (naming_ == Naming::kWhole) return note(kHeader, name, document);
    offer(document, name, false);
    if (naming_ != Naming::kPaths) note(kWord, first_word(name), document);
    if (has_escapes_) offer(document, escaped(name), true);
  }

  std::pair<int, std::vector<uint64_t>> result(size_t which) {
    int way = 0;
    while (way < kWays - 1 && found_[way][key(which, way)].empty()) ++way;
    return {way, found_[way][key(which, way)]};
  }

 private:
  std::string_view key(size_t which, int way) const {
    return is_way_of_paths(way) ? paths_[which] : headers_[which];
  }

  void note(int way, std::string_view as, uint64_t document) {
    const auto wanted = found_[way].find(as);
    if (wanted != found_[way].end() && !as.empty()) wanted->second.push_back(document);
  }

  void offer(uint64_t document, std::string_view name, bool is_printed) {
    const int shift = is_printed ? 1 : 0;
    if (naming_ != Naming::kPaths) note(kHeader + shift, without_leading_blanks(name), document);
    if (naming_ == Naming::kRecords) return;
    const std::string_view path = path_keys_(name);
    note(kPath + shift, path, document);
    for (size_t slash = 0; (slash = path.find('/', slash) + 1) > 0 && slash < path.size();)
      note(kFolder + shift, path.substr(0, slash), document);
  }

  Naming naming_;
  NameKeys path_keys_{Naming::kPaths};
  bool has_escapes_ = false;
  std::vector<std::string> paths_;
  std::vector<std::string_view> headers_;
  std::array<std::unordered_map<std::string_view, std::vector<uint64_t>>, kWays> found_;
};

}  // namespace

std::string_view first_word(std::string_view name) {
  name = without_leading_blanks(name);
  return name.substr(0, name.find_first_of(kBlanks));
}

Naming naming_in(const Options& options) {
  const std::string_view given = options.text(kNamesOption.name);
  if (given == "none") return Naming::kNone;
  if (given == "any") return Naming::kAny;
  return given == "paths" ? Naming::kPaths : given == "records" ? Naming::kRecords : Naming::kWhole;
}

NameKeys::NameKeys(Naming naming) : naming_(naming) {
  if (naming != Naming::kPaths) return;
  working_folder_ = folder_from(getcwd(nullptr, 0));
  working_folder_as_entered_ = folder_from(get_current_dir_name());
}

void NameKeys::append_parts(std::string_view path) {
  for (size_t start = 0, end = 0; start < path.size(); start = end + 1) {
    end = std::min(path.find('/', start), path.size());
    const std::string_view part = path.substr(start, end - start);
    if (part == "..") {
      if (key_.size() > 1) key_.resize(key_.rfind('/', key_.size() - 2) + 1);
    } else if (!part.empty() && part != ".") {
      key_.append(part) += '/';
    }
  }
}

std::string_view NameKeys::operator()(std::string_view name) {
  if (naming_ == Naming::kNone) return {};
  if (naming_ == Naming::kRecords) return first_word(name);
  if (naming_ != Naming::kPaths || name.empty()) return name;
  key_ = name.starts_with('/') ? std::string_view("/") : working_folder_;
  append_parts(name);
  if (name.starts_with('/') && !key_.starts_with(working_folder_) &&
      key_.starts_with(working_folder_as_entered_))
    key_.replace(0, working_folder_as_entered_.size(), working_folder_);
  return key_;
}

std::vector<std::vector<uint64_t>> find_documents(const Documents& documents,
                                                  std::span<const std::string_view> names,
                                                  Naming naming, bool needs_one) {
  DocumentFinder finder(names, naming);
  for (uint64_t document = 0; document < documents.size(); ++document) {
    if (!documents.is_removed(document)) finder.offer(document, documents.name(document));
  }
  std::vector<std::vector<uint64_t>> all;
  for (size_t which = 0; which < names.size(); ++which) {
    auto [way, found] = finder.result(which);
    const std::string name = in_quotes(names[which]);
    if (found.empty() || (needs_one && way >= kFolder)) {
      fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", name,
           names[which].empty() ? "; an empty name matches nothing, so give a number"
           : naming == Naming::kPaths
               ? "; to name a FASTA record by the first word of its header, use --fasta"
               : "");
    }
    if (found.size() > 1 && way < kFolder) {
      if (needs_one)
        fail(CALZONE_ERROR_ARGUMENT, found.size(), " documents have the name ", name,
             ", such as those with the numbers ", found[0], " and ", found[1]);
      warn(found.size(), " documents have the name ", name, ", and all of them are selected");
    }
    all.push_back(std::move(found));
  }
  return all;
}

// Each pass stores only some of the hashes, so this needs about two bytes per document.
void warn_of_repeated_names(const Documents& documents, uint64_t first, Naming naming) {
  if (warning_callback().receive == nullptr) return;
  const uint64_t passes = std::min<uint64_t>(8, divide_up(documents.size(), 128 * kKiB));
  NameKeys keys(naming);
  uint64_t repeats = 0;
  uint64_t example = UINT64_MAX;
  std::vector<std::pair<uint64_t, uint64_t>> by_hash;
  for (uint64_t pass = 0; pass < passes; ++pass) {
    by_hash.clear();
    for (uint64_t document = 0; document < documents.size(); ++document) {
      const std::string_view key = keys(documents.name(document));
      if (!key.empty() && hash_of(key) % passes == pass)
        by_hash.emplace_back(hash_of(key), document);
    }
    std::ranges::sort(by_hash);
    for (size_t at = 1; at < by_hash.size(); ++at) {
      if (by_hash[at].first != by_hash[at - 1].first || by_hash[at].second < first) continue;
      ++repeats;
      example = std::min(example, by_hash[at].second);
    }
  }
  if (repeats == 0) return;
  const std::string_view name = documents.name(example);
  warn("the name ", in_quotes(naming == Naming::kRecords ? first_word(name) : name), " is repeated",
       repeats > 1 ? concat(", and ", repeats, " documents in all repeat a name") : "",
       ". A repeated name refers to every document that has it");
}

NameTable::NameTable(const Documents& documents, Naming naming)
    : documents_(documents), keys_(naming) {
  for (uint64_t document = 0; document < documents.size(); ++document) {
    const std::string_view key = keys_(documents.name(document));
    if (!key.empty()) by_hash_.emplace_back(hash_of(key), document);
  }
  std::ranges::sort(by_hash_);
}

std::vector<uint64_t> NameTable::find(std::string_view key) {
  std::vector<uint64_t> found;
  const uint64_t hash = hash_of(key);
  for (auto next = std::ranges::lower_bound(by_hash_, std::pair(hash, uint64_t{0}));
       next != by_hash_.end() && next->first == hash; ++next) {
    if (keys_(documents_.name(next->second)) == key) found.push_back(next->second);
  }
  return found;
}

}  // namespace calzone
