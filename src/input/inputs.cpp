#include "src/input/inputs.hpp"

#include <xxhash.h>

#include "src/base/text_length.hpp"
#include "src/file/archived.hpp"
#include "src/file/stamps.hpp"
#include "src/input/archive_walk.hpp"
#include "src/input/fasta.hpp"
#include "src/input/file_kinds.hpp"
#include "src/input/json_reader.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

// Takes the pieces of a file, and an empty one at its end.
using TakePiece = std::function<void(std::string_view piece)>;

TakePiece fasta_records(const InputFile& file, const std::string& name, const Receiver& to) {
  const auto begin_record = [&](std::string_view header) {
    to.begin_document(header);
    if (!to.begin_source) to.note("file", file.name);
  };
  return
      [reader = FastaReader(name, begin_record, to.append, to.note)](
          std::string_view piece) mutable { piece.empty() ? reader.finish() : reader.read(piece); };
}

TakePiece json_records(const InputFile& file, const std::string& name,
                       const InputSettings& settings, const Receiver& to) {
  const auto take = [&](const JsonRecord& record, uint64_t /*line*/, uint64_t number) {
    to.begin_document(settings.fields.names.empty() ? concat(file.name, ":", number) : record.name);
    if (!to.begin_source) to.note("file", file.name);
    to.note("fields", record.others);
    to.append(record.text);
  };
  return [reader = std::make_shared<JsonReader>(name, settings.fields, settings.keep_going, take)](
             std::string_view piece) { piece.empty() ? reader->finish() : reader->read(piece); };
}

// Converts the pieces to UTF-8 on their way to `take`.
TakePiece decoding(const std::string& name, TakePiece take) {
  return [decoder = TypedDecoder(name), text = std::string(),
          take = std::move(take)](std::string_view piece) mutable {
    text.clear();
    decoder.decode(piece, text);
    if (!text.empty()) take(text);
    if (piece.empty()) take({});
  };
}

bool reads_text(const InputSettings& settings) {
  return settings.fasta || settings.jsonl != InputSettings::kNever;
}

bool has_records_by(const InputSettings& settings, const InputFile& file) {
  return settings.fasta || settings.jsonl == InputSettings::kAlways ||
         (settings.jsonl == InputSettings::kWhereApplicable && is_named_jsonl(file.name));
}

// `start` is the start of the content, which tells streams apart.
void begin_source(const InputFile& file, const InputSettings& settings, calzone_names names,
                  std::string_view start, const Receiver& to) {
  const bool streams = is_stream(file);
  const std::string format = file.depth_in_archive == 0 || streams
                                 ? settings.format
                                 : concat(settings.format, kArchiveMark, file.depth_in_archive);
  to.begin_source({sizeof(calzone_source), file.name.c_str(), settings.root.c_str(), format.c_str(),
                   streams && names == CALZONE_NAMES_PATHS ? CALZONE_NAMES_IDS : names, 0,
                   streams ? XXH3_64bits(start.data(), start.size()) | 1 : 0});
}

}  // namespace

void FileReader::GroupedWarning::add(std::string what) {
  if (files++ == 0) first = std::move(what);
}

void FileReader::GroupedWarning::report(std::string_view advice) const {
  if (files > 0)
    warn(first,
         files == 1 ? "" : concat(", like ", files - 1, files == 2 ? " more file" : " more files"),
         advice);
}

void FileReader::finish() const {
  unusable_.report(
      ". Its bytes are indexed as they are, so searches will miss its text. Use `skip_binary` to "
      "leave it out, or `raw` to index the bytes without this warning");
  fasta_.report(
      ". Headers and line ends are indexed too, so searches will miss sequences that cross a line. "
      "Use `fasta` to index the records, or `raw` to index the bytes without this warning");
  jsonl_.report(
      ". Its escapes are indexed as they are, so searches will miss text with quotes or line "
      "ends. "
      "Use `jsonl` to index the records, or `raw` to index the bytes without this warning");
}

void FileReader::for_each_piece(const InputFile& file,
                                const std::function<bool(std::string_view)>& take) const {
  const WarningsDiverted muted;
  const std::shared_ptr<Content> content = open_content(file, settings_of(file));
  for (std::string_view piece; !(piece = content->next()).empty() && take(piece);) {
  }
}

bool FileReader::is_binary(const InputFile& file, bool was_text) const {
  if ((!settings_.documents && !settings_.fasta) || !can_reread(file)) return false;
  const bool may_be_metadata = (!file.is_named || file.is_listed) &&
                               is_named_as_metadata(file.name) && reads_text(settings_of(file));
  if (!choice_for(file, settings_).skips_binary && !may_be_metadata) return false;
  bool has_zero = false;
  try {
    for_each_piece(file, [&](std::string_view piece) {
      has_zero = piece.find('\0') != std::string_view::npos;
      return !has_zero && choice_for(file, settings_).skips_binary;
    });
  } catch (const Error& error) {
    if (was_text || !std::string_view(error.what()).starts_with(kCannotUnpack)) throw;
    return true;
  }
  return has_zero;
}

bool FileReader::has_records(const InputFile& file) const {
  return has_records_by(settings_of(file), file);
}

std::optional<std::string> FileReader::trouble_with(const InputFile& file, bool had_records) const {
  if (!settings_.keep_going || (file.is_named && !file.is_listed) || !can_reread(file))
    return std::nullopt;
  return trouble_in(settings_, [&] {
    const WarningsDiverted muted;
    const auto ignore = [](std::string_view) {};
    bool has_record = false;
    FileReader(settings_of(file))
        .read(file, {[&](std::string_view) { has_record = true; }, ignore});
    if (has_record || !had_records) return;
    InputSettings strict = settings_of(file);
    strict.keep_going = false;
    FileReader(strict).read(file, {ignore, ignore});
  });
}

std::string FileReader::stamp_of(const InputFile& file) const {
  Stamper stamper(file.status);
  for_each_piece(file, [&](std::string_view piece) {
    stamper.add(piece);
    return true;
  });
  return stamper.stamp(false);
}

void FileReader::warn_of_format(const InputFile& file, std::string_view start,
                                const std::string& name) {
  if (settings_of(file).raw) return;
  const auto complain = [&](auto& warning, const char* format) {
    if (settings_.is_format_unknown) {
      fail(CALZONE_ERROR_ARGUMENT, name, " looks like ", format,
           ", and the index does not record how its inputs were read. Use `fasta`, `jsonl` or "
           "`raw`");
    }
    warning.add(concat(name, " looks like ", format));
  };
  if (looks_like_fasta(start)) complain(fasta_, "FASTA");
  // One object alone may be a plain JSON file, unless it is too long to see its end. So may an
  // array.
  const bool is_lone =
      nonempty_lines(start.substr(0, start.find('{') < 8 ? start.size() : 0)).size() < 2 ||
      start.find('[') < start.find('{');
  if (start.substr(0, 64).find('{') != std::string_view::npos &&
      has_json_records(file.name, start, {}) &&
      (!is_lone || is_named_jsonl(file.name) ||
       (file.is_named && (start.size() == kBytesToGuessFrom || start.starts_with('[')))))
    complain(jsonl_, start.find('[') < start.find('{') ? "a JSON array" : "JSON Lines");
  if (const UnusableFormat* const format = unusable_format(start))
    unusable_.add(concat(name, " is ", format->description));
  if (looks_like_wide_text(start)) {
    warn(name,
         " looks like UTF-16 or UTF-32. Its bytes are indexed as they are, with zeros between the "
         "letters, so patterns in UTF-8 will miss it; convert it with iconv");
  }
}

void FileReader::read(const InputFile& file, const Receiver& to) {
  const InputSettings& settings = settings_of(file);
  const bool has_source = to.begin_source && (settings.documents || settings.fasta);
  std::optional<Stamper> stamper;
  if (has_source && !is_stream(file)) stamper.emplace(file.status);
  const std::shared_ptr<Content> content = open_content(file, settings);
  const std::string& name = content->name();
  const std::string start(content->peek(kBytesToGuessFrom));
  const bool is_plain_file =
      !content->is_packed() && file.path != "-" && content->raw().is_regular_file();
  if (!settings.documents && !settings.fasta && to.take_file && is_plain_file) {
    warn_of_format(file, start, name);
    return to.take_file(file.path);
  }
  bool has_document = false;
  Receiver own = to;
  own.begin_document = [&](std::string_view document) {
    to.begin_document(document);
    has_document = true;
  };
  const bool is_wide = reads_text(settings) && has_wide_mark(start);
  std::string seen = is_wide ? "" : start;
  if (is_wide) TypedDecoder(name).decode(start, seen);
  if (reads_text(settings)) refuse_unusable(start, name, settings.fasta ? "FASTA" : "text");
  const bool has_json = settings.jsonl == InputSettings::kAlways ||
                        (settings.jsonl != InputSettings::kNever &&
                         has_json_records(file.name, seen, settings.fields.texts));
  if (has_source) {
    begin_source(file, settings,
                 settings.fasta ? CALZONE_NAMES_HEADERS
                 : has_json     ? CALZONE_NAMES_IDS
                                : CALZONE_NAMES_PATHS,
                 seen, to);
  }
  TakePiece take = to.append;
  if (settings.fasta) {
    refuse_zero_bytes(std::string_view(seen).substr(0, 2), name, 1, "");
    take = fasta_records(file, name, own);
  } else if (has_json) {
    take = json_records(file, name, settings, own);
  } else {
    if (is_plain_file) check_text_length(file.status.st_size, name);
    if (settings.jsonl != InputSettings::kNever && is_json_document(file.name, seen))
      jsonl_.add(name + " is one JSON object, which does not start with a text field");
    warn_of_format(file, seen, name);
    if (settings.documents) own.begin_document(file.name);
    if (is_plain_file && to.take_size) return to.take_size(file.status.st_size);
  }
  if (is_wide || has_json) take = decoding(name, std::move(take));
  for (std::string_view piece; !(piece = content->next()).empty();) {
    if (stamper) stamper->add(piece);
    take(piece);
  }
  take({});
  if (!has_document && file.is_named && has_json) warn(name, " has no records");
  if (has_source)
    to.end_source(stamper ? stamper->stamp(content->is_packed() || file.depth_in_archive > 0) : "");
}

void list_inputs(std::span<const std::string> paths, InputSettings settings,
                 const FileWalk::Visit& visit) {
  const Inputs inputs(paths, settings);
  const auto pass_on = [&](InputFile file) {
    // A part does not know which files were listed, and must not read these as archives.
    file.is_named = file.is_named && !(file.is_listed && settings.choice.skips_binary);
    visit(file);
  };
  FileWalk walk(settings, inputs, pass_on, [&](InputFile& file) {
    return !is_stream(file) && opens_as_archive(file, settings);
  });
  walk.walk_all();
  if (const std::string summary = walk.left_out().summary(); !summary.empty()) warn(summary);
}

void read_inputs(const Inputs& inputs, InputSettings& settings, FileReader& reader,
                 const Receiver& receiver) {
  uint64_t files = 0;
  LeftOut* left_out = nullptr;
  const auto read = [&](const InputFile& file) {
    if (const auto trouble = reader.trouble_with(file)) return warn(*trouble, "; it is left out");
    if (reader.is_binary(file)) return left_out->add("with binary content");
    reader.read(file, receiver);
    ++files;
  };
  FileWalk walk(
      settings, inputs,
      [&](const InputFile& file) {
        if (!file.is_archive) return read(file);
        settings.documents = true;
        walk_archive(file, settings, settings.keep_going || settings.choice.skips_binary, read,
                     *left_out);
      },
      [&](InputFile& file) { return opens_as_archive(file, settings); });
  left_out = &walk.left_out();
  walk.walk_all();
  const std::string summary = left_out->summary();
  if (files == 0 && !settings.is_part)
    fail(CALZONE_ERROR_ARGUMENT, "there are no files in ",
         in_quotes(inputs.named.empty() ? join(settings.files_from, " ") : join(inputs.named, " ")),
         summary.empty() ? "" : ": ", summary);
  if (!summary.empty()) warn(summary);
  reader.finish();
}

}  // namespace calzone
