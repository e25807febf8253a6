// list and cat.
#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

void show(const ListRequest& request, const Document& document, const char* key, uint64_t number) {
  if (request.json)
    return JsonLine()
        .number("document", document.number)
        .text("name", document.name)
        .number(key, number)
        .print();
  print(concat(escaped(document.name), "\t", number, "\n"));
}

int list_counts(const Handle& index, const ListRequest& request) {
  const std::string pattern = read_patterns(request.pattern).front();
  std::vector<uint64_t> documents(std::min(request.most, calzone_documents(index.get())));
  std::vector<uint64_t> counts(documents.size());
  size_t written = 0;
  check(calzone_count_documents(index.get(), bytes_of(pattern).data(), pattern.size(),
                                documents.data(), counts.data(), documents.size(), &written));
  for (size_t at = 0; at < written; ++at)
    show(request, document_of(index, documents[at]), "count", counts[at]);
  return written > 0 ? 0 : kNegative;
}

// Those with the name, or else those whose name starts with it as a word, as a FASTA header does.
std::vector<Range> positions_named(const Handle& index, std::string_view name) {
  std::vector<Range> whole;
  std::vector<Range> by_word;
  for (uint64_t number = 0; number < calzone_documents(index.get()); ++number) {
    const Document document = document_of(index, number);
    if (document.name == name || escaped(document.name) == name)
      whole.push_back(document.positions);
    if (document.name.substr(0, document.name.find_first_of(" \t")) == name)
      by_word.push_back(document.positions);
  }
  if (whole.empty() && by_word.empty())
    fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", in_quotes(name));
  return whole.empty() ? by_word : whole;
}

}  // namespace

int list_command(const ListRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    if (request.pattern.pattern) return list_counts(index, request);
    if (request.most != UINT64_MAX) fail(CALZONE_ERROR_ARGUMENT, "--top needs a PATTERN");
    if (calzone_documents(index.get()) == 0)
      fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(request.index.path),
           " was built from a single text, and has no documents");
    for (uint64_t number = 0; number < calzone_documents(index.get()); ++number) {
      const Document document = document_of(index, number);
      show(request, document, "bytes", document.positions.size());
    }
    return 0;
  });
}

int cat_command(const CatRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    std::vector<Range> ranges;
    for (const std::string& name : request.names)
      std::ranges::copy(positions_named(index, name), std::back_inserter(ranges));
    for (uint64_t number = 0;
         request.names.empty() && number < std::max<uint64_t>(1, calzone_documents(index.get()));
         ++number)
      ranges.push_back(document_of(index, number).positions);
    print_text(index, ranges);
    return 0;
  });
}

}  // namespace calzone::tools
