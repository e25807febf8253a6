// The commands list, sources, cat and faidx.
#include <calzone_batch.h>

#include <unordered_map>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

const Group kHolding = {
    {"--with", "PATTERN", "List only documents that contain every --with pattern"},
    {"--any", "PATTERN", "List only documents that contain at least one --any pattern"},
    {"--without", "PATTERN", "List only documents that contain no --without pattern"}};
constexpr Argument kTop = {"--top", "N", "List only the N documents with the most occurrences"};
constexpr Argument kByFile = {
    "--by-file", "",
    "Print a table with a row for each pattern, and a column of counts for each source"};
const Group kRegions = {
    {"REGION...", "", "NAME, NAME:FROM or NAME:FROM-TO; positions start at 1"},
    {"-r,--region-file", "FILE", "Read regions from FILE, one per line (- for standard input)"}};
const Group kRegionForm = {
    kSource,
    {"-i,--reverse-complement", "", "Print the reverse complement", "reverse"},
    {"-n,--length", "N", "Print N letters per line", "width", "60"}};
const Group kPrinted = {
    {"NAME...", "", "The documents to print (default: all)"},
    kSource,
    {"--fasta", "", "Print FASTA records as they were read, with their headers and masking"},
    kByNumber};

// Prints one document with a number. With a `batch`, the line starts with the label of its pattern
// `which`.
void show(const Handle& index, bool as_json, const Document& document, const char* key,
          uint64_t number, const PatternBatch* batch = nullptr, size_t which = 0) {
  if (as_json) {
    JsonLine line;
    if (batch != nullptr) line.text(batch->label_key(), batch->label(which));
    return line.document(index, document).number(key, number).print();
  }
  print(concat(batch == nullptr ? "" : escaped(batch->label(which)) + "\t", escaped(document.name),
               "\t", number, "\n"));
}

bool has_holding(const Request& request) { return !request.options({kHolding}).empty(); }

// Returns nothing if the request selects no documents in particular.
std::optional<std::vector<uint64_t>> selection_of(const Handle& index, const Request& request) {
  if (has_holding(request))
    return selected_documents(index, request.options({kHolding, kSyntax, {kRegex, kSource}}));
  if (request.has("--source")) return documents_named(index.get(), request, {}, "");
  return std::nullopt;
}

int list_counts(const Handle& index, const Request& request) {
  const std::string options = matching_options(request);
  const std::optional<std::vector<uint64_t>> selection = selection_of(index, request);
  const uint64_t top = request.number("--top", UINT64_MAX);
  const bool as_json = request.flag("--json");
  int status = kNegative;
  for_each_batch(index, request, [&](const PatternBatch& batch) {
    std::vector<uint64_t> shown(batch.size);
    batch.search(calzone_tally_many, index, options, [&](const calzone_tally* one) {
      if ((selection && !std::ranges::binary_search(*selection, one->document)) ||
          shown[one->pattern]++ >= top)
        return;
      status = 0;
      show(index, as_json, document_of(index, one->document), "count", one->count,
           batch.path != nullptr ? &batch : nullptr, one->pattern);
    });
  });
  return status;
}

// Prints a table with a row for each pattern and a column for each file.
int list_by_file(const Handle& index, const Request& request) {
  if (request.has("--top") || has_holding(request))
    fail(CALZONE_ERROR_ARGUMENT,
         "--top, --with, --any and --without cannot be used with --by-file");
  const std::string options = matching_options(request) + " by_file";
  const bool as_json = request.flag("--json");
  // This fails before the header if no files are recorded.
  PatternBatch().search(calzone_tally_many, index, options, [](const calzone_tally*) {});
  std::vector<std::string> files;
  std::unordered_map<uint64_t, size_t> columns;  // by first document
  const auto add_column = [&](const calzone_source* source) {
    columns.emplace(source->first_document, files.size());
    files.emplace_back(source->path);
  };
  receive_from(add_column, calzone_list_sources, index.get(), request.options({{kSource}}).c_str());
  std::string header = request.has("--reads") ? "read" : "pattern";
  for (const std::string_view file : files) (header += "\t") += escaped(file);
  if (!as_json) print(header + "\n");
  int status = kNegative;
  for_each_batch(index, request, [&](const PatternBatch& batch) {
    std::vector<uint64_t> row(files.size());
    size_t printed = 0;
    const auto print_before = [&](size_t end) {
      for (; printed < end && !as_json; ++printed) {
        print(concat(escaped(batch.label(printed)), "\t", join(row, "\t"), "\n"));
        std::ranges::fill(row, 0);
      }
    };
    batch.search(calzone_tally_many, index, options, [&](const calzone_tally* one) {
      const auto column = columns.find(one->document);
      if (column == columns.end()) return;
      status = 0;
      print_before(one->pattern);
      row[column->second] = one->count;
      if (as_json)
        JsonLine()
            .text(batch.label_key(), batch.label(one->pattern))
            .text("file", files[column->second])
            .number("count", one->count)
            .print();
    });
    print_before(batch.size);
  });
  return status;
}

int list_sizes(const Handle& index, const Request& request) {
  const auto refuse = [&](Group arguments) {
    for (const Argument& argument : arguments) {
      if (!request.last_of({argument.name()}).empty())
        fail(CALZONE_ERROR_ARGUMENT, argument.name(), " needs a PATTERN, --patterns or --reads");
    }
  };
  refuse({kTop, kByFile, kHex});
  refuse(kMatching);
  if (!has_holding(request)) {
    refuse(kSyntax);
    refuse({kRegex});
  }
  const auto show_size = [&, as_json = request.flag("--json")](const Document& document) {
    if (document.is_listed) show(index, as_json, document, "bytes", document.positions.size());
  };
  if (const std::optional<std::vector<uint64_t>> selection = selection_of(index, request)) {
    for (const uint64_t number : *selection) show_size(document_of(index, number));
    return selection->empty() ? kNegative : 0;
  }
  if (calzone_documents(index.get()) == 0 && calzone_length(index.get()) > 0)
    fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(request.text("FILE")),
         " was built from a single text, and has no documents");
  for_each_document(index, show_size);
  return 0;
}

int list_command(const Request& request) {
  if (request.flag("--hex") && has_holding(request))
    fail(CALZONE_ERROR_ARGUMENT,
         "--hex cannot be used with --with, --any or --without; use -E with \\xHH");
  return with_index(request, [&](const Handle& index) {
    if (request.last_of({"PATTERN", "--patterns", "--reads"}).empty())
      return list_sizes(index, request);
    return request.flag("--by-file") ? list_by_file(index, request) : list_counts(index, request);
  });
}

int sources_command(const Request& request) {
  constexpr std::array kKinds = {"unknown", "paths", "ids", "headers"};
  int status = kNegative;
  const auto show_source = [&, as_json = request.flag("--json")](const calzone_source* source) {
    status = 0;
    if (!as_json) return print(concat(escaped(source->path), "\t", source->documents, "\n"));
    JsonLine()
        .text("source", source->path)
        .text("place", source->place)
        .text("names", kKinds.at(source->names))
        .text("format", source->format)
        .number("documents", source->documents)
        .print();
  };
  return with_index(request, [&](const Handle& index) {
    receive_from(show_source, calzone_list_sources, index.get(), "");
    if (status != 0)
      tell(concat("calzone: ", in_quotes(request.text("FILE")), " records no sources"));
    return status;
  });
}

int faidx_command(const Request& request) {
  if (!request.has("REGION...") && !request.has("--region-file"))
    fail(CALZONE_ERROR_ARGUMENT,
         "give a REGION or --region-file FILE; `calzone cat --fasta` prints whole files");
  std::vector<std::string> regions;
  for (const std::string& file : request.list("--region-file")) {
    read_batches(file, "", [&](const PatternBatch& batch) {
      for (size_t at = 0; at < batch.size; ++at)
        regions.emplace_back(batch[at].substr(0, batch[at].find_last_not_of(" \t") + 1));
      return true;
    });
  }
  std::erase(regions, "");
  std::ranges::move(request.list("REGION..."), std::back_inserter(regions));
  const StringArrays<char> arrays(regions);
  return with_index(request, [&](const Handle& index) {
    check(with_callback(print_piece, [&](auto receive, void* context) {
      return calzone_write_regions(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                   regions.size(), request.options({kRegionForm}).c_str(), receive,
                                   context, nullptr);
    }));
    return 0;
  });
}

int cat_command(const Request& request) {
  return with_index(request, [&](const Handle& index) {
    std::vector<uint64_t> numbers;
    if (request.has("NAME...") || request.has("--source")) {
      numbers = documents_named(index.get(), request, request.list("NAME..."), "names=any");
    } else {
      for_each_document(index,
                        [&](const Document& document) { numbers.push_back(document.number); });
    }
    if (request.flag("--fasta")) {
      receive_from(print_piece, calzone_write_records, index.get(), numbers.data(), numbers.size(),
                   "");
      return 0;
    }
    std::vector<Range> ranges;
    ranges.reserve(numbers.size());
    for (const uint64_t number : numbers) ranges.push_back(document_of(index, number).positions);
    print_text(index, ranges);
    return 0;
  });
}

}  // namespace

Commands document_commands() {
  return {{"list",
           "List all documents, or those that contain a pattern",
           list_command,
           {kIndexFile,
            kPatterns,
            {kTop, kByFile, kSource},
            kHolding,
            {kReads, kRegex},
            kSyntax,
            kMatching}},
          {"sources",
           "List the files that the documents were read from",
           sources_command,
           {{kIndexPath, kJson}}},
          {"cat", "Print documents, or the whole text", cat_command, {kIndexFile, kPrinted}},
          {"faidx",
           "Print regions as FASTA, like samtools faidx",
           faidx_command,
           {kIndexFile, kRegions, kRegionForm}}};
}

}  // namespace calzone::tools
