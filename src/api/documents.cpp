// The calls of calzone_documents.h, apart from those that search.
#include "src/api/handles.hpp"
#include "src/collection/names.hpp"
#include "src/write/intake.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kFindOptions[] = {kLookupNamesOption, kSourceOption, flag_option("one"),
                                       flag_option("to_remove"), flag_option("literal")};

Index& changing(calzone_index* index) {
  return *reinterpret_cast<Index*>(required(index, "index"));
}

const Documents& documents_of(const calzone_index* index) {
  if (index_of(index).documents().size() == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "this index was built from a single text, and has no documents");
  return index_of(index).documents();
}

void check_position(const calzone_index* index, uint64_t position) {
  if (position >= index_of(index).length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the position ", position, " is not within the text's ",
         index_of(index).length(), " bytes");
  }
}

}  // namespace

uint64_t calzone_documents(const calzone_index* index) {
  return index == nullptr ? 0 : index_of(index).documents().size();
}

int calzone_document_note(const calzone_index* index, uint64_t which, const char* key,
                          const uint8_t** value, size_t* length) {
  clear_results(value, length);
  return guarded([&] {
    documents_of(index);
    index_of(index).check_document(which);
    const Bytes found = bytes_of(
        index_of(index).document_note(which, required(key, "key")).value_or(std::string_view()));
    *required(value, "value") = found.data();
    *required(length, "length") = found.size();
  });
}

int calzone_index_note(const calzone_index* index, const char* key, const uint8_t** value,
                       size_t* length) {
  clear_results(value, length);
  return guarded([&] {
    const Bytes found =
        bytes_of(index_of(index).note(required(key, "key")).value_or(std::string_view()));
    *required(value, "value") = found.data();
    *required(length, "length") = found.size();
  });
}

int calzone_document_info(const calzone_index* index, uint64_t which, calzone_document* document) {
  clear_results(document);
  return guarded([&] {
    const Documents& documents = documents_of(index);
    index_of(index).check_document(which);
    const Range positions = documents.positions(which);
    const bool is_removed = documents.is_removed(which);
    if (!is_removed &&
        (positions.begin > positions.end || positions.end >= index_of(index).length()))
      fail_damaged();
    const std::string_view name = documents.name(which);
    *required(document, "document") = {name.data(),
                                       name.size(),
                                       positions.begin,
                                       positions.end,
                                       documents.has_zero_byte(which) ? 1 : 0,
                                       is_removed ? 1 : 0};
  });
}

int calzone_document_at(const calzone_index* index, uint64_t position, uint64_t* which,
                        uint64_t* offset) {
  clear_results(which, offset);
  return guarded([&] {
    check_position(index, position);
    const uint64_t found = documents_of(index).document_at(position);
    const uint64_t start = index_of(index).document_around(position).begin;
    required(offset, "offset");
    *required(which, "which") = found;
    *offset = position - start;
  });
}

int calzone_line_at(const calzone_index* index, uint64_t position, uint64_t* number) {
  clear_results(number);
  return guarded([&] {
    check_position(index, position);
    *required(number, "number") = index_of(index).line_at(position);
  });
}

int calzone_add_record(calzone_index* index, const char* name, size_t name_length,
                       const uint8_t* bytes, size_t length, const char* fields, uint64_t* which) {
  clear_results(which);
  return guarded([&] {
    Intake intake(changing(index));
    intake.begin_document({}, name_from(name, name_length));
    const Bytes text = intake.take(span_of(bytes, length, "bytes"));
    std::string notes = intake.end_document();
    intake.end_source();
    if (fields != nullptr) append_note(notes, kFieldsNote, fields);
    const uint64_t added = changing(index).add(name_from(name, name_length), text, notes);
    if (which != nullptr) *which = added;
  });
}

int calzone_add_document(calzone_index* index, const char* name, size_t name_length,
                         const uint8_t* bytes, size_t length, uint64_t* which) {
  return calzone_add_record(index, name, name_length, bytes, length, nullptr, which);
}

int calzone_remove_document(calzone_index* index, uint64_t which) {
  return guarded([&] { changing(index).remove(which); });
}

int calzone_find_documents(const calzone_index* index, const char* const* names,
                           const size_t* lengths, size_t number, const char* options,
                           calzone_on_document receive, void* context) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), kFindOptions, "calzone_find_documents");
    required(receive, "receive");
    DocumentFinder finder(index_of(index),
                          {naming_in(given), given.list(kSourceOption.name), given.flag("one"),
                           given.flag("to_remove"), given.flag("literal")});
    std::vector<std::vector<uint64_t>> found;
    for (size_t at = 0; at < number; ++at)
      found.push_back(finder.require(
          name_from(required(names, "names")[at], required(lengths, "lengths")[at])));
    if (number == 0) found.push_back(finder.chosen());
    for (size_t at = 0; at < found.size(); ++at) {
      for (const uint64_t document : found[at]) {
        if (receive(context, at, document) != CALZONE_GO_ON) return;
      }
    }
  });
}
