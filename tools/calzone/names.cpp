#include "tools/calzone/names.hpp"

#include <array>
#include <filesystem>
#include <map>

namespace calzone::tools {

std::string plain_path(std::string_view path) {
  std::string plain = std::filesystem::path(path).lexically_normal();
  if (plain.size() > 1 && plain.ends_with('/')) plain.pop_back();
  return plain;
}

std::string first_word(std::string_view name) {
  return std::string(name.substr(0, name.find_first_of(" \t")));
}

std::vector<std::vector<Document>> documents_named(const Handle& index,
                                                   std::span<const std::string> names,
                                                   Naming naming) {
  enum Way { kWhole, kPath, kWord, kFolder, kWays };
  const auto key_of = [](const std::string& name, int way) {
    return way == kPath || way == kFolder ? plain_path(name) : name;
  };
  std::array<std::map<std::string, std::vector<Document>, std::less<>>, kWays> wanted;
  for (int way = 0; way < kWays; ++way) {
    for (const std::string& name : names) wanted[way][key_of(name, way)];
  }
  for (const Document& document : documents_of(index)) {
    const auto offer = [&](std::string_view as, Way way) {
      const auto found = wanted[way].find(as);
      if (found != wanted[way].end() && document.is_listed) found->second.push_back(document);
    };
    const std::string_view name = document.name;
    offer(name, kWhole);
    if (escaped(name) != name && !wanted[kWhole].contains(name)) offer(escaped(name), kWhole);
    if (naming != Naming::kPaths) offer(first_word(name), kWord);
    if (naming == Naming::kRecords) continue;
    const std::string path = plain_path(name);
    offer(path, kPath);
    for (size_t slash = 0; (slash = path.find('/', slash + 1)) != std::string::npos;)
      offer(std::string_view(path).substr(0, slash), kFolder);
  }
  std::vector<std::vector<Document>> found;
  for (const std::string& name : names) {
    int way = 0;
    while (way < kWays && wanted[way][key_of(name, way)].empty()) ++way;
    if (way == kWays) {
      fail(CALZONE_ERROR_ARGUMENT, "the index has no document ", in_quotes(name),
           naming == Naming::kPaths ? "; with --fasta, a header's first word will do" : "");
    }
    found.push_back(wanted[way][key_of(name, way)]);
  }
  return found;
}

}  // namespace calzone::tools
