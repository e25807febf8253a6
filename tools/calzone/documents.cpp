// The commands list, sources, cat and faidx.
#include <calzone_batch.h>

#include <unordered_map>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// Prints one document with a number. With a `batch`, the line starts with the label of its pattern
// `which`.
void show(const Handle& index, const SearchRequest& request, const Document& document,
          const char* key, uint64_t number, const PatternBatch* batch = nullptr, size_t which = 0) {
  if (request.json) {
    JsonLine line;
    if (batch != nullptr) line.text(batch->label_key(), batch->label(which));
    return line.document(index, document).number(key, number).print();
  }
  print(concat(batch == nullptr ? "" : escaped(batch->label(which)) + "\t", escaped(document.name),
               "\t", number, "\n"));
}

// Calls take(tally) for each tally of a batch.
template <class Take>
void tally(const Handle& index, const std::string& options, const PatternBatch& batch, Take take) {
  size_t done = 0;
  const int status = with_callback<calzone_tally>(
      [&](const calzone_tally& one) {
        take(one);
        return CALZONE_GO_ON;
      },
      [&](auto receive, void* context) {
        return calzone_tally_many(index.get(), batch.starts, batch.lengths, batch.size,
                                  options.c_str(), receive, context, &done);
      });
  batch.check_at(done, status);
}

std::vector<uint64_t> holding_documents(const Handle& index, const SearchRequest& request) {
  if (request.holding.empty())
    return documents_named(index.get(), {.sources = request.sources}, "");
  return selected_documents(index, concat(request.holding, request.sources,
                                          request.syntax.options(), request.regex ? " regex" : ""));
}

int list_counts(const Handle& index, const SearchRequest& request) {
  const std::string options = request.options();
  const bool selects = !request.holding.empty() || !request.sources.empty();
  const std::vector<uint64_t> holding =
      selects ? holding_documents(index, request) : std::vector<uint64_t>();
  bool found = false;
  for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
    std::vector<uint64_t> shown(batch.size);
    tally(index, options, batch, [&](const calzone_tally& one) {
      if ((selects && !std::ranges::binary_search(holding, one.document)) ||
          shown[one.pattern]++ >= request.top)
        return;
      found = true;
      show(index, request, document_of(index, one.document), "count", one.count,
           request.patterns.is_file() ? &batch : nullptr, one.pattern);
    });
  });
  return found ? 0 : kNegative;
}

int list_holding(const Handle& index, const SearchRequest& request) {
  const std::vector<uint64_t> numbers = holding_documents(index, request);
  for (const uint64_t number : numbers) {
    const Document document = document_of(index, number);
    show(index, request, document, "bytes", document.positions.size());
  }
  return numbers.empty() ? kNegative : 0;
}

// Prints a table with a row for each pattern and a column for each file.
int list_by_file(const Handle& index, const SearchRequest& request) {
  if (request.top != UINT64_MAX || !request.holding.empty())
    fail(CALZONE_ERROR_ARGUMENT,
         "--top, --with, --any and --without cannot be used with --by-file");
  const std::string options = request.options() + " by_file";
  tally(index, options, {},
        [](const calzone_tally&) {});  // fail before the header if no files are recorded
  std::vector<std::string> files;
  std::unordered_map<uint64_t, size_t> columns;  // by first document
  for_each_source(index, request.sources, [&](const calzone_source& source) {
    columns.emplace(source.first_document, files.size());
    files.emplace_back(source.path);
  });
  std::string header = request.patterns.has_reads() ? "read" : "pattern";
  for (const std::string_view file : files) (header += "\t") += escaped(file);
  if (!request.json) print(header + "\n");
  bool found = false;
  for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
    std::vector<uint64_t> row(files.size());
    size_t printed = 0;
    const auto print_before = [&](size_t end) {
      for (; printed < end && !request.json; ++printed) {
        print(concat(escaped(batch.label(printed)), "\t", join(row, "\t"), "\n"));
        std::ranges::fill(row, 0);
      }
    };
    tally(index, options, batch, [&](const calzone_tally& one) {
      const auto column = columns.find(one.document);
      if (column == columns.end()) return;
      found = true;
      print_before(one.pattern);
      row[column->second] = one.count;
      if (request.json)
        JsonLine()
            .text(batch.label_key(), batch.label(one.pattern))
            .text("file", files[column->second])
            .number("count", one.count)
            .print();
    });
    print_before(batch.size);
  });
  return found ? 0 : kNegative;
}

}  // namespace

int list_command(const SearchRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    if (request.patterns.hex && !request.holding.empty())
      fail(CALZONE_ERROR_ARGUMENT,
           "--hex cannot be used with --with, --any or --without; use -E with \\xHH");
    if (request.patterns.pattern || request.patterns.is_file())
      return request.by_file ? list_by_file(index, request) : list_counts(index, request);
    if (request.top != UINT64_MAX) fail(CALZONE_ERROR_ARGUMENT, "--top needs a PATTERN");
    SearchRequest bare;
    if (!request.holding.empty())
      std::tie(bare.syntax, bare.regex) = std::tie(request.syntax, request.regex);
    if (request.by_file || request.options() != bare.options())
      fail(CALZONE_ERROR_ARGUMENT,
           "the search options that were given need a PATTERN, --patterns or --reads");
    if (!request.holding.empty() || !request.sources.empty()) return list_holding(index, request);
    if (calzone_documents(index.get()) == 0 && calzone_length(index.get()) > 0)
      fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(request.index.path),
           " was built from a single text, and has no documents");
    for_each_document(index, [&](const Document& document) {
      if (document.is_listed) show(index, request, document, "bytes", document.positions.size());
    });
    return 0;
  });
}

int sources_command(const SourcesRequest& request) {
  constexpr std::array kKinds = {"unknown", "paths", "ids", "headers"};
  return with_index({request.index}, [&](const Handle& index) {
    bool found = false;
    for_each_source(index, "", [&](const calzone_source& source) {
      found = true;
      if (!request.json) return print(concat(escaped(source.path), "\t", source.documents, "\n"));
      JsonLine()
          .text("source", source.path)
          .text("place", source.place)
          .text("names", kKinds.at(source.names))
          .text("format", source.format)
          .number("documents", source.documents)
          .print();
    });
    if (!found) tell(concat("calzone: ", in_quotes(request.index), " records no sources"));
    return found ? 0 : kNegative;
  });
}

int faidx_command(const RegionRequest& request) {
  if (request.regions.empty() && request.files.empty())
    fail(CALZONE_ERROR_ARGUMENT,
         "give a REGION or --region-file FILE; `calzone cat --fasta` prints whole files");
  const std::string options =
      concat("width=", request.width, request.is_reverse ? " reverse" : "", request.sources);
  std::vector<std::string> regions;
  for (const std::string& file : request.files) {
    read_batches(file, "", [&](const PatternBatch& batch) {
      for (size_t at = 0; at < batch.size; ++at)
        regions.emplace_back(batch[at].substr(0, batch[at].find_last_not_of(" \t") + 1));
      return true;
    });
    std::erase(regions, "");
  }
  regions.insert(regions.end(), request.regions.begin(), request.regions.end());
  const StringArrays<char> arrays(regions);
  return with_index(request.index, [&](const Handle& index) {
    check(with_printing([&](calzone_on_text receive, void* context) {
      return calzone_write_regions(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                   regions.size(), options.c_str(), receive, context, nullptr);
    }));
    return 0;
  });
}

int cat_command(const CatRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    std::vector<uint64_t> numbers;
    if (request.documents.names.empty() && request.documents.sources.empty()) {
      for_each_document(index,
                        [&](const Document& document) { numbers.push_back(document.number); });
    } else {
      numbers = documents_named(index.get(), request.documents, "names=any");
    }
    if (request.fasta) {
      check(with_printing([&](calzone_on_text receive, void* context) {
        return calzone_write_records(index.get(), numbers.data(), numbers.size(), "", receive,
                                     context);
      }));
      return 0;
    }
    std::vector<Range> ranges;
    ranges.reserve(numbers.size());
    for (const uint64_t number : numbers) ranges.push_back(document_of(index, number).positions);
    print_text(index, ranges);
    return 0;
  });
}

}  // namespace calzone::tools
