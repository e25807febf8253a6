#include "src/backend/backend.hpp"

#include "src/base/strings.hpp"

namespace calzone {

std::vector<std::string> mode_names(const Backend& backend) {
  std::vector<std::string> names = {backend.name};
  for (const std::string_view mode : backend.modes)
    names.push_back(concat(backend.name, " ", mode));
  return names;
}

}  // namespace calzone
