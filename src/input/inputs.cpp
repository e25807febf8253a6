#include "src/input/inputs.hpp"

#include <xxhash.h>

#include "src/file/stamps.hpp"
#include "src/input/fasta.hpp"
#include "src/input/file_kinds.hpp"
#include "util/text_length.hpp"

namespace calzone {
namespace {

// Takes the pieces of a file, and an empty one at its end.
using TakePiece = std::function<void(std::string_view piece)>;

TakePiece fasta_records(const InputFile& file, const std::string& name, const Receiver& to) {
  const auto begin_record = [&](std::string_view header) {
    to.begin_document(header);
    if (!to.begin_source) to.note("file", file.name);
  };
  return [reader = FastaReader(name, begin_record, to.append, [&](std::string_view runs) {
            to.note("lowercase", runs);
          })](std::string_view piece) mutable {
    piece.empty() ? reader.finish() : reader.read(piece);
  };
}

TakePiece jsonl_records(const InputFile& file, const std::string& name,
                        const InputSettings& settings, const Receiver& to) {
  const auto take = [&](const JsonRecord& record, uint64_t line) {
    to.begin_document(settings.fields.name.empty() ? concat(file.name, ":", line) : record.name);
    if (!to.begin_source) to.note("file", file.name);
    to.note("fields", record.others);
    to.append(record.text);
  };
  return [reader =
              std::make_shared<JsonLinesReader>(name, settings.fields, settings.keep_going, take)](
             std::string_view piece) { reader->read(piece); };
}

bool has_records_by(const InputSettings& settings, const InputFile& file) {
  return settings.fasta || settings.jsonl == InputSettings::kAlways ||
         (settings.jsonl == InputSettings::kWhereApplicable && is_named_jsonl(file.name));
}

// `start` is the start of the content, which tells streams apart.
void begin_source(const InputFile& file, const InputSettings& settings, calzone_names names,
                  bool is_packed, std::string_view start, const Receiver& to) {
  // Whether a file is unpacked may depend on how it was reached.
  const std::string format = settings.format + (is_packed && !settings.unpack ? " unpack=1" : "");
  const bool streams = is_stream(file);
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
  compressed_.report(
      ". The compressed bytes are indexed, so searches will miss the text. Use --unpack to index "
      "the text, or --raw to index the bytes without this warning");
  fasta_.report(
      ". Headers and line ends are indexed too, so searches will miss sequences that cross a line. "
      "Use --fasta to index the records, or --raw to index the bytes without this warning");
  jsonl_.report(
      ". Its escapes are indexed as they are, so searches will miss text with quotes or line ends. "
      "Use --jsonl to index the records, or --raw to index the bytes without this warning");
}

Compression FileReader::unpack(const InputFile& file, const InputSettings& settings,
                               Content& content, GroupedWarning* noticed) {
  if (settings.raw) return Compression::kNone;
  Compression format = compression_ahead(content.raw());
  const bool has_gz_name = file.name.ends_with(".gz");
  if (format == Compression::kNone) {
    if (has_gz_name) format = Compression::kGzip;
  } else if (!settings.unpack && !settings.fasta && settings.jsonl != InputSettings::kAlways &&
             !(format == compression_named(file.name) && (file.is_named || has_gz_name))) {
    if (noticed != nullptr)
      noticed->add(concat(content.raw().name(), " is compressed with ", name_of(format)));
    format = Compression::kNone;
  }
  content.unpack(format, settings.memory);
  return format;
}

void FileReader::for_each_piece(const InputFile& file,
                                const std::function<bool(std::string_view)>& take) const {
  const WarningsDiverted muted;
  Content content(file.path);
  unpack(file, settings_of(file), content);
  for (std::string_view piece; !(piece = content.next()).empty() && take(piece);) {
  }
}

bool FileReader::is_binary(const InputFile& file) const {
  if (!choice_for(file, settings_).skips_binary || !settings_.documents || is_stream(file))
    return false;
  bool has_zero = false;
  for_each_piece(file, [&](std::string_view piece) {
    return !(has_zero = piece.find('\0') != std::string_view::npos);
  });
  return has_zero;
}

bool FileReader::has_records(const InputFile& file) const {
  return has_records_by(settings_of(file), file);
}

std::optional<std::string> FileReader::trouble_with(const InputFile& file, bool had_records) const {
  if (!settings_.keep_going || (file.is_named && !file.is_listed) || is_stream(file))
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

void FileReader::count_bases(std::string_view letters) {
  letters = letters.substr(0, kMiB - std::min(kMiB, letters_));
  letters_ += letters.size();
  bases_ += std::ranges::count_if(letters, [](char letter) {
    return std::string_view("ACGTUN").find(letter) != std::string_view::npos;
  });
}

const char* FileReader::kind_of_text() const {
  if (settings_.fasta) return 10 * bases_ >= 9 * letters_ ? "nucleotides" : "proteins";
  return settings_.jsonl == InputSettings::kNever ? "bytes" : "utf8";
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
           ", and the index does not record how its inputs were read. Use --fasta, --jsonl or "
           "--raw");
    }
    warning.add(concat(name, " looks like ", format));
  };
  if (looks_like_fasta(start)) complain(fasta_, "FASTA");
  // One object alone may be a plain JSON file, unless it is too long to see its end.
  if (json_objects_in(start) >
      (is_named_jsonl(file.name) || (file.is_named && start.size() == kBytesToGuessFrom) ? 0 : 1))
    complain(jsonl_, "JSON Lines");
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
  Content content(file.path);
  const std::string& name = content.raw().name();
  const bool is_packed = unpack(file, settings, content, &compressed_) != Compression::kNone;
  const bool is_plain_file = !is_packed && file.path != "-" && content.raw().is_regular_file();
  if (!settings.documents && !settings.fasta && to.take_file && is_plain_file) {
    warn_of_format(file, content.raw().peek(kBytesToGuessFrom).substr(0, kBytesToGuessFrom), name);
    return to.take_file(file.path);
  }
  bool has_document = false;
  Receiver own = to;
  own.begin_document = [&](std::string_view document) {
    to.begin_document(document);
    has_document = true;
  };
  std::string start;
  bool has_ended = false;
  while (!has_ended && start.size() < kBytesToGuessFrom) {
    const std::string_view piece = content.next();
    start += piece;
    has_ended = piece.empty();
  }
  const std::string_view seen = std::string_view(start).substr(0, kBytesToGuessFrom);
  const bool has_json =
      !settings.fasta &&
      (has_records_by(settings, file) ||
       (settings.jsonl == InputSettings::kWhereApplicable && json_objects_in(seen) > 0));
  if (has_source) {
    begin_source(file, settings,
                 settings.fasta ? CALZONE_NAMES_HEADERS
                 : has_json     ? CALZONE_NAMES_IDS
                                : CALZONE_NAMES_PATHS,
                 is_packed, seen, to);
  }
  TakePiece take = to.append;
  if (settings.fasta) {
    own.append = [&](std::string_view letters) {
      count_bases(letters);
      to.append(letters);
    };
    take = fasta_records(file, name, own);
  } else if (has_json) {
    take = jsonl_records(file, name, settings, own);
  } else {
    if (is_plain_file) check_text_length(file.status.st_size, name);
    warn_of_format(file, seen, name);
    if (settings.documents) own.begin_document(file.name);
    if (is_plain_file && to.take_size) return to.take_size(file.status.st_size);
  }
  for (std::string_view piece = start; !piece.empty(); piece = has_ended ? "" : content.next()) {
    if (stamper) stamper->add(piece);
    take(piece);
  }
  take({});
  if (!has_document && file.is_named && has_json) warn(name, " has no records");
  if (has_source) to.end_source(stamper ? stamper->stamp(is_packed) : "");
}

void list_inputs(std::span<const std::string> paths, InputSettings settings,
                 const FileWalk::Visit& visit) {
  const Inputs inputs(paths, settings);
  FileWalk walk(settings, inputs, visit);
  walk.walk_all();
  if (const std::string summary = walk.summary(); !summary.empty()) warn(summary);
}

void read_inputs(const Inputs& inputs, const InputSettings& settings, FileReader& reader,
                 const Receiver& receiver) {
  uint64_t files = 0;
  FileWalk walk(settings, inputs, [&](const InputFile& file) {
    if (const auto trouble = reader.trouble_with(file)) return warn(*trouble, "; it is left out");
    if (reader.is_binary(file)) return walk.leave_out("with binary content");
    reader.read(file, receiver);
    ++files;
  });
  walk.walk_all();
  const std::string summary = walk.summary();
  if (files == 0 && !settings.is_part)
    fail(CALZONE_ERROR_ARGUMENT, "there are no files in ",
         in_quotes(inputs.named.empty() ? settings.files_from : join(inputs.named, " ")),
         summary.empty() ? "" : ": ", summary);
  if (!summary.empty()) warn(summary);
  reader.finish();
}

}  // namespace calzone
