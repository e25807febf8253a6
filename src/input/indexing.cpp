#include "src/input/indexing.hpp"

#include <filesystem>
#include <set>

#include "src/file/archived.hpp"
#include "src/file/folder.hpp"
#include "src/file/input_sets.hpp"
#include "src/input/limits.hpp"
#include "src/input/recipe.hpp"

namespace calzone {
namespace {

// Every query reads the index's notes, so they list at most this many files. If more were named,
// the index follows their sources, but does not notice a file that comes back.
constexpr size_t kMostNamedFiles = 256;

InputSet input_set(std::span<const std::string> paths, const InputSettings& settings,
                   const Options& options) {
  Options rules = recipe_in(options);
  // A list on a pipe cannot be read again.
  std::error_code error;
  const auto is_file = [&](const std::string& name) {
    return !is_stream_name(name) &&
           std::filesystem::is_regular_file(path_from(settings.root, name), error);
  };
  if (!settings.files_from.empty() && std::ranges::all_of(settings.files_from, is_file)) {
    for (const std::string& list : settings.files_from) rules.add("files_from", list);
    if (settings.list_has_zeros) rules.set("null", "1");
  }
  InputSet set = {settings.root.empty() ? working_folder() : settings.root, rules.as_text()};
  for (const std::string& name : paths) {
    const std::string path = path_from(settings.root, name);
    if (name != "-" && is_folder(path)) {
      set.folders.push_back(name);
    } else if (paths.size() <= kMostNamedFiles && is_file(name)) {
      set.files.push_back(name);
    }
  }
  return set;
}

// The writer itself tells nucleotides from proteins.
void record_recipe(calzone_writer* writer, const Options& options, const InputSettings& settings) {
  const std::string recipe = recipe_in(options).as_text();
  set_index_note(writer, kRecipeNote, recipe.empty() ? "documents" : recipe.substr(1));
  if (!settings.fasta)
    set_index_note(writer, kTextNote, settings.jsonl == InputSettings::kNever ? "bytes" : "utf8");
}

void build_from(calzone_writer* writer, std::span<const std::string> paths,
                const Options& options) {
  InputSettings settings(options);
  const Inputs inputs(paths, settings);
  check_limits(inputs, settings, calzone_writer_shard_size(writer));
  FileReader reader(settings);
  read_inputs(inputs, settings, reader, receiver_for(writer, true));
  // A single text has no sources.
  if (!settings.documents && !settings.fasta && calzone_writer_is_sharded(writer) == 0) return;
  record_recipe(writer, options, settings);
  const InputSet set = input_set(settings.is_part ? paths.first(0) : paths, settings, options);
  set_index_note(writer, kRootNote, set.root);
  if (settings.documents || settings.fasta) set_index_note(writer, kInputSetsNote, encoded({set}));
}

// In format version 1, a dyn index does not show whether its documents are records.
bool may_hide_records(const calzone_index* index) {
  if (std::string_view(calzone_backend(index)) != "dyn" || calzone_length(index) == 0) return false;
  uint64_t first = 0;
  uint64_t offset = 0;
  calzone_source source = {sizeof source};
  if (calzone_documents(index) == 0) return false;
  check_status(calzone_document_at(index, 0, &first, &offset));
  check_status(calzone_document_source(index, first, &source));
  return source.names == CALZONE_NAMES_UNKNOWN;
}

// An archive is added as a whole. Each member that it no longer has is added as an empty source,
// which replaces the member or is refused as any other source would be.
void add_with_archives(calzone_writer* writer, const Inputs& inputs, InputSettings& settings,
                       FileReader& reader) {
  const Receiver plain = receiver_for(writer, false);
  RealPlaces real;
  std::map<std::string, std::set<std::string>> members;  // real places, by their archive
  Receiver noting = plain;
  noting.begin_source = [&](calzone_source source) {
    plain.begin_source(source);
    if (depth_in_archive(source.format) == 0) return;
    const std::string place =
        real(path_from(path_from(working_folder(), source.root), source.path));
    members[file_holding(place, source.format)].insert(place);
  };
  read_inputs(inputs, settings, reader, noting);
  for (const auto& [archive, places] : members) {
    for (const IndexedSource& older : indexed_sources(
             calzone_writer_index(writer), "keep_going source=" + quoted_option(archive))) {
      if (places.contains(real(older.place))) continue;
      plain.begin_source({sizeof(calzone_source), older.path.c_str(), older.root.c_str(),
                          older.format.c_str(), older.names});
      plain.end_source({});
    }
  }
}

void add_to(calzone_writer* writer, std::span<const std::string> paths, const Options& options) {
  const calzone_index* const index = calzone_writer_index(writer);
  const std::string_view recipe = index_note(index, kRecipeNote);
  const bool sets_recipe = recipe.empty() && calzone_length(index) == 0;
  InputSettings settings = settings_by_recipe(recipe, options);
  settings.documents = true;
  settings.is_format_unknown = recipe.empty() && !has_format(options) && may_hide_records(index);
  const Inputs inputs(paths, settings);
  Formats formats(settings);
  // A file that is replaced is read as it was the first time.
  const auto settings_for = [&](const InputFile& file) -> const InputSettings& {
    if (has_format(options) || is_stream_name(file.name)) return settings;
    const std::string path = path_from(working_folder(), file.path);
    const auto older = indexed_sources(index, "keep_going source=" + quoted_option(path));
    return older.empty() ? settings : formats[older[0].format];
  };
  FileReader reader(settings, settings_for);
  check_limits(inputs, settings, calzone_writer_shard_size(writer), settings_for);
  add_with_archives(writer, inputs, settings, reader);
  if (sets_recipe) record_recipe(writer, options, settings);
}

}  // namespace

void write_inputs(calzone_writer* writer, std::span<const std::string> paths,
                  const Options& options) {
  if (options.text("part") == "inputs")
    return set_index_note(writer, kInputSetsNote,
                          encoded({input_set(paths, InputSettings(options), options)}));
  (calzone_writer_index(writer) == nullptr ? build_from : add_to)(writer, paths, options);
}

}  // namespace calzone
