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
  const std::string pattern = pattern_of(request.pattern);
  std::vector<uint64_t> documents(std::min(request.most, calzone_documents(index.get())));
  std::vector<uint64_t> counts(documents.size());
  size_t written = 0;
  check(calzone_count_documents(index.get(), bytes_of(pattern).data(), pattern.size(),
                                documents.data(), counts.data(), documents.size(), &written));
  for (size_t at = 0; at < written; ++at)
    show(request, document_of(index, documents[at]), "count", counts[at]);
  return written > 0 ? 0 : kNegative;
}

}  // namespace

int list_command(const ListRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    if (request.pattern.pattern) return list_counts(index, request);
    if (request.most != UINT64_MAX) fail(CALZONE_ERROR_ARGUMENT, "--top needs a PATTERN");
    if (calzone_documents(index.get()) == 0 && calzone_length(index.get()) > 0)
      fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(request.index.path),
           " was built from a single text, and has no documents");
    for_each_document(index, [&](const Document& document) {
      if (document.is_listed) show(request, document, "bytes", document.positions.size());
    });
    return 0;
  });
}

int cat_command(const CatRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    std::vector<Range> ranges;
    if (request.documents.names.empty()) {
      for_each_document(index,
                        [&](const Document& document) { ranges.push_back(document.positions); });
    } else {
      for (const uint64_t number : documents_named(index.get(), request.documents, ""))
        ranges.push_back(document_of(index, number).positions);
    }
    print_text(index, ranges);
    return 0;
  });
}

}  // namespace calzone::tools
