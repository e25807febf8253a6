// list and cat.
#include <map>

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

// For each name in turn: the documents that have it, or else those whose name starts with it as a
// word, as a FASTA header does.
std::vector<Range> positions_named(const Handle& index, std::span<const std::string> names) {
  struct Found {
    std::vector<Range> whole;
    std::vector<Range> by_word;
  };
  std::map<std::string, Found, std::less<>> wanted;
  for (const std::string& name : names) wanted[name];
  for (uint64_t number = 0; !names.empty() && number < calzone_documents(index.get()); ++number) {
    const Document document = document_of(index, number);
    auto found = wanted.find(document.name);
    if (found == wanted.end()) found = wanted.find(escaped(document.name));
    if (found != wanted.end()) found->second.whole.push_back(document.positions);
    found = wanted.find(document.name.substr(0, document.name.find_first_of(" \t")));
    if (found != wanted.end()) found->second.by_word.push_back(document.positions);
  }
  std::vector<Range> ranges;
  for (const std::string& name : names) {
    const auto& [whole, by_word] = wanted[name];
    if (whole.empty() && by_word.empty())
      fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", in_quotes(name));
    std::ranges::copy(whole.empty() ? by_word : whole, std::back_inserter(ranges));
  }
  return ranges;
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
    std::vector<Range> ranges = positions_named(index, request.names);
    for (uint64_t number = 0;
         request.names.empty() && number < std::max<uint64_t>(1, calzone_documents(index.get()));
         ++number)
      ranges.push_back(document_of(index, number).positions);
    print_text(index, ranges);
    return 0;
  });
}

}  // namespace calzone::tools
