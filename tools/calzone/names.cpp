#include "tools/calzone/names.hpp"

#include <array>
#include <map>

namespace calzone::tools {

std::vector<Named> documents_named(const Handle& index, std::span<const std::string> names) {
  enum Way { kWhole, kFolder, kWord, kWays };
  std::map<std::string, std::array<std::vector<Document>, kWays>, std::less<>> wanted;
  for (const std::string& name : names) wanted[name];
  for (const Document& document : documents_of(index)) {
    const auto offer = [&](std::string_view as, Way way) {
      const auto found = wanted.find(as);
      if (found != wanted.end() && document.is_listed) found->second[way].push_back(document);
    };
    const std::string_view name = document.name;
    offer(name, kWhole);
    if (escaped(name) != name && !wanted.contains(name)) offer(escaped(name), kWhole);
    for (size_t slash = name.find('/'); slash != std::string_view::npos;
         slash = name.find('/', slash + 1)) {
      if (slash > 0) offer(name.substr(0, slash), kFolder);
      offer(name.substr(0, slash + 1), kFolder);
    }
    if (const size_t end = name.find_first_of(" \t"); end > 0) offer(name.substr(0, end), kWord);
  }
  std::vector<Named> found;
  for (const std::string& name : names) {
    const auto& ways = wanted[name];
    const auto* const way =
        std::ranges::find_if(ways, [](const auto& some) { return !some.empty(); });
    if (way == ways.end())
      fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", in_quotes(name));
    found.push_back({*way, way == &ways[kWord]});
  }
  return found;
}

}  // namespace calzone::tools
