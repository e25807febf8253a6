#include "src/collection/sources.hpp"

#include <cerrno>
#include <unordered_map>

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/file/archived.hpp"
#include "src/file/input_sets.hpp"
#include "src/file/stamps.hpp"

namespace calzone {
namespace {

// Calls visit(table, member) for each table of sources. The member is null for that of the
// manifest.
template <class Visit>
void for_each_table(const Index& index, Visit visit) {
  for (const Member& member : index.members()) visit(member.sources(), &member);
  if (index.shards() != nullptr) visit(index.shards()->manifest().trimmed, nullptr);
}

Moves moves_for(const Index& index, const Member* member) {
  Moves moves = member == nullptr ? Moves() : member->entry().moves;
  moves.append(index.moves());
  return moves;
}

// A single file keeps no run of a replaced source, so a run without documents is a trimmed source.
std::optional<SourcePart> part_in(const Index& index, const SourceTable& table, uint64_t run,
                                  const Member* member, const Moves& moves) {
  SourcePart part = {table[run], member};
  part.source.follow(moves);
  if (member == nullptr) return part;
  part.own = overlap(table.documents(run), {0, member->corpus().documents().size()});
  if (part.first_document() != UINT64_MAX) return part;
  if (index.shards() != nullptr || !part.source.is_file()) return std::nullopt;
  return SourcePart{std::move(part.source)};
}

std::vector<uint64_t> runs_that_may_be_at(const SourceTable& table, Moves moves,
                                          std::span<const std::string> places, bool is_folder) {
  if (table.size() == 0) return {};
  moves.append({"", working_folder()});
  std::vector<uint64_t> runs;
  for (const std::string& place : places) {
    const std::vector<std::string> origins = moves.origins_of(place, is_folder);
    for (uint64_t run = 0; origins.empty() && run < table.size(); ++run) runs.push_back(run);
    for (const std::string& origin : origins)
      std::ranges::copy(table.runs_at(origin, is_folder), std::back_inserter(runs));
  }
  std::ranges::sort(runs);
  runs.erase(std::unique(runs.begin(), runs.end()), runs.end());
  return runs;
}

}  // namespace

void SourcePart::append_documents(std::vector<uint64_t>& numbers) const {
  for (uint64_t document = own.begin; document < own.end; ++document) {
    if (!member->is_removed(document)) numbers.push_back(member->number_of(document));
  }
}

uint64_t SourcePart::documents() const {
  uint64_t kept = 0;
  for (uint64_t document = own.begin; document < own.end; ++document)
    kept += member->is_removed(document) ? 0 : 1;
  return kept;
}

uint64_t SourcePart::first_document() const {
  for (uint64_t document = own.begin; document < own.end; ++document) {
    if (!member->is_removed(document)) return member->number_of(document);
  }
  return UINT64_MAX;
}

Source source_of(const Index& index, const Member& member, uint64_t own) {
  Source source = member.source(own);
  source.follow(member.entry().moves);
  source.follow(index.moves());
  return source;
}

Source source_of(const Index& index, uint64_t document) {
  const auto [member, own] = index.home_of(document);
  return source_of(index, *member, own);
}

std::string shown_path(const Index& index, const Source& source) {
  if (source.is_loose()) return "";
  if (!source.is_file() || source.root.empty() || source.path.starts_with('/')) return source.path;
  const std::optional<std::string_view> root = index.note(kRootNote);
  if (source.root == (root ? std::string(*root) : working_folder())) return source.path;
  const std::string place = source.place();
  return root && lies_in(place, *root) ? path_to(place, *root) : place;
}

void for_each_part(const Index& index, const std::function<void(SourcePart)>& visit) {
  for_each_table(index, [&](const SourceTable& table, const Member* member) {
    const Moves moves = moves_for(index, member);
    for (uint64_t run = 0; run < table.size(); ++run) {
      check_cancelled();
      if (auto part = part_in(index, table, run, member, moves)) visit(std::move(*part));
    }
  });
}

std::vector<Source> trimmed_sources(const Index& index) {
  std::vector<Source> sources;
  if (index.shards() == nullptr) {
    for_each_part(index, [&](SourcePart part) {
      if (part.member == nullptr) sources.push_back(std::move(part.source));
    });
    return sources;
  }
  const SourceTable& table = index.shards()->manifest().trimmed;
  for (uint64_t run = 0; run < table.size(); ++run)
    sources.emplace_back(table[run]).follow(index.moves());
  return sources;
}

std::vector<SourcePart> parts_at(const Index& index, const std::string& path, bool is_folder,
                                 RealPlaces& real) {
  std::vector<std::string> places = {real(path)};
  // After a symbolic link, ".." leads elsewhere than the spelling suggests.
  if (std::string spelled = place_of("", path); spelled != places[0] && real(spelled) == places[0])
    places.push_back(std::move(spelled));
  const auto is_wanted = [&](const std::string& own) {
    return std::ranges::any_of(places, [&](const std::string& place) {
      return is_folder ? own != place && lies_in(own, place) : own == place;
    });
  };
  // A link that now leads to another file no longer stands for its old target.
  const auto matches = [&](const Source& source) {
    const std::string place = source.place();
    return is_wanted(place) || (!source.target.empty() && is_wanted(source.target) &&
                                (!FileVersion::at(place) || real(place) == source.target));
  };
  std::vector<SourcePart> parts;
  for_each_table(index, [&](const SourceTable& table, const Member* member) {
    const Moves moves = moves_for(index, member);
    for (const uint64_t run : runs_that_may_be_at(table, moves, places, is_folder)) {
      auto part = part_in(index, table, run, member, moves);
      if (part && part->source.is_file() && matches(part->source))
        parts.push_back(std::move(*part));
    }
  });
  return parts;
}

std::vector<SourcePart> parts_named(const Index& index, std::string_view path, bool must_exist) {
  RealPlaces real;
  std::vector<SourcePart> parts;
  const auto look_from = [&](std::string_view root, std::string_view spelling) {
    parts = parts_at(index, path_from(root, spelling), false, real);
    if (parts.empty()) {
      // An archive stands for its members.
      parts = parts_at(index, path_from(root, spelling), true, real);
      std::erase_if(parts, [&](const SourcePart& part) {
        return real(file_holding(part.source.place(), part.source.format)) !=
               real(path_from(root, spelling));
      });
    }
    std::erase_if(parts, [](const SourcePart& part) { return part.member == nullptr; });
  };
  const std::optional<std::string_view> root = index.note(kRootNote);
  for (const std::string& spelling : {std::string(path), unescaped(path)}) {
    if (parts.empty() && !spelling.empty()) look_from(working_folder(), spelling);
    // A path that leads to a file from here means that file, and no other of its name.
    if (parts.empty() && root && !FileVersion::at(spelling)) look_from(*root, spelling);
  }
  if (!parts.empty() || (!must_exist && FileVersion::at(std::string(path)))) return parts;
  for_each_part(index, [&](SourcePart part) {
    if (part.source.stream != 0 && part.source.path == path) parts.push_back(std::move(part));
  });
  if (parts.empty() && must_exist)
    fail(CALZONE_ERROR_ARGUMENT, "the index has no source ", in_quotes(path),
         "; `calzone sources` lists them");
  if (std::ranges::any_of(parts, [&](const SourcePart& part) {
        return part.source.stream != parts[0].source.stream;
      })) {
    fail(CALZONE_ERROR_ARGUMENT, "several streams were read as ", in_quotes(path),
         "; choose their documents by number");
  }
  return parts;
}

std::vector<uint64_t> documents_of_sources(const Index& index, std::span<const std::string> paths) {
  std::vector<uint64_t> numbers;
  for (const std::string& path : paths) {
    for (const SourcePart& part : parts_named(index, path)) part.append_documents(numbers);
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

std::vector<std::pair<uint64_t, uint64_t>> first_documents(const Index& index) {
  std::vector<std::pair<uint64_t, uint64_t>> firsts;
  std::unordered_map<std::string, uint64_t> by_identity;
  uint64_t covered = 0;
  for_each_part(index, [&](const SourcePart& part) {
    if (part.member == nullptr || part.source.is_loose()) return;
    const uint64_t first = part.first_document();
    firsts.emplace_back(first,
                        by_identity.try_emplace(part.source.identity(), first).first->second);
    covered += part.documents();
  });
  const Documents& documents = index.documents();
  for (uint64_t number = 0; covered + documents.removed() != documents.size(); ++number) {
    if (number == documents.size()) fail_damaged();
    if (documents.is_removed(number) || !source_of(index, number).is_loose()) continue;
    fail(CALZONE_ERROR_UNSUPPORTED, "the document ", in_quotes(documents.name(number)),
         " does not record its source file");
  }
  return firsts;
}

void WholeSource::add(SourcePart part) {
  documents += part.documents();
  first_document = std::min(first_document, part.first_document());
  source.is_followed = source.is_followed || part.source.is_followed;
  if (source.stamp.empty()) {
    source.stamp = std::move(part.source.stamp);
  } else if (!part.source.stamp.empty() &&
             !Stamper::have_same_content(source.stamp, part.source.stamp)) {
    // A join has put two versions of the file together, so the index matches neither.
    source.stamp = "?";
  }
}

std::vector<WholeSource> whole_sources(std::vector<SourcePart> parts) {
  std::vector<WholeSource> sources;
  std::unordered_map<std::string, size_t> places;
  for (SourcePart& part : parts) {
    const auto [place, is_new] = places.try_emplace(part.source.identity(), sources.size());
    if (!is_new) {
      sources[place->second].add(std::move(part));
    } else {
      const uint64_t documents = part.documents();
      const uint64_t first = part.first_document();
      sources.push_back({std::move(part.source), documents, first});
    }
  }
  return sources;
}

// An index replaces its text, so it is normal for all of its files to be gone.
bool StaleFileWatch::misses_one_of_many(const std::string& place) const {
  if (index_.shards() != nullptr && is_folder(std::string(parent_of(place)))) return true;
  return std::ranges::any_of(
      std::array{uint64_t{0}, index_.length() / 2, index_.length() - 1}, [&](uint64_t position) {
        const Source other = source_of(index_, index_.documents().document_at(position));
        return other.is_file() && FileVersion::at(file_holding(other.place(), other.format));
      });
}

// An update stamps only the members that have changed.
bool StaleFileWatch::is_current_archive(const std::string& place, const struct stat& status) {
  if (std::exchange(archive_, place) == place) return true;
  return std::ranges::any_of(parts_at(index_, place, true, real_), [&](const SourcePart& part) {
    return !part.source.stamp.empty() && !Stamper::looks_changed(part.source.stamp, place, status);
  });
}

void StaleFileWatch::look_at(uint64_t document) {
  if (has_warned_ || std::exchange(document_, document) == document ||
      warning_callback().receive == nullptr || index_.documents().size() == 0)
    return;
  Source source = source_of(index_, document);
  if (!source.is_file() || source.root.empty() || source.place() == place_) return;
  place_ = source.place();
  if (source.stamp.empty() && !source.is_loose()) {
    for (WholeSource& whole : whole_sources(parts_at(index_, place_, false, real_)))
      source.stamp = std::move(whole.source.stamp);
  }
  if (source.stamp.empty()) return;
  struct stat status {};
  const std::string file = file_holding(place_, source.format);
  const bool exists = stat(file.c_str(), &status) == 0;
  if (exists && file != place_ && is_current_archive(file, status)) return;
  try {
    has_warned_ = exists ? Stamper::looks_changed(source.stamp, file, status)
                         : errno == ENOENT && misses_one_of_many(file);
  } catch (const Error& error) {
    // The index may be readable by users who cannot read its files.
    if (error.code() != CALZONE_ERROR_IO) throw;
  }
  if (!has_warned_) return;
  warn(in_quotes(shown_path(index_, source)), exists ? " has changed" : " has been deleted",
       " since it was indexed, so its lines may be out of date",
       source.is_followed ? "; `calzone status` lists such files" : "");
}

}  // namespace calzone
