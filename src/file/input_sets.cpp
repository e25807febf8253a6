#include "src/file/input_sets.hpp"

#include "src/base/varint.hpp"

namespace calzone {

std::string encoded(const std::vector<InputSet>& sets) {
  std::string note;
  for (const InputSet& set : sets) {
    append_sized(note, set.root);
    append_sized(note, set.rules);
    append_varint(note, set.obeys_list ? 1 : 0);
    for (const std::vector<std::string>* paths : {&set.folders, &set.files}) {
      append_varint(note, paths->size());
      for (const std::string& path : *paths) append_sized(note, path);
    }
  }
  return note;
}

std::vector<InputSet> input_sets_in(std::string_view note) {
  std::vector<InputSet> sets;
  while (!note.empty()) {
    InputSet& set = sets.emplace_back();
    set.root = take_sized(note);
    set.rules = take_sized(note);
    set.obeys_list = take_varint(note) != 0;
    for (std::vector<std::string>* paths : {&set.folders, &set.files}) {
      for (uint64_t left = take_varint(note); left > 0 && !note.empty(); --left)
        paths->emplace_back(take_sized(note));
    }
  }
  return sets;
}

}  // namespace calzone
