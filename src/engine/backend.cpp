#include "src/engine/backend.hpp"

#include "src/base/strings.hpp"

namespace calzone {

std::vector<std::string> mode_names(const Backend& backend) {
  std::vector<std::string> names = {backend.name};
  for (const std::string_view mode : backend.modes)
    names.push_back(concat(backend.name, " ", mode));
  return names;
}

std::vector<std::string> linked_modes() {
  std::vector<std::string> names;
  for (const Backend* backend : linked_backends()) {
    for (std::string& name : mode_names(*backend)) names.push_back(std::move(name));
  }
  return names;
}

}  // namespace calzone
