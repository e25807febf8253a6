#include "src/succinct/sequences/symbol_sequence.hpp"

#include "src/base/error.hpp"
#include "src/file/container.hpp"

namespace calzone {

void SymbolSequence::refuse(const char* call) const {
  fail(CALZONE_ERROR_UNSUPPORTED, "a sequence of kind ", kind_name(), " does not support ", call);
}

void SymbolSequence::save(const std::string& path) const {
  struct Saved {
    SymbolSequence& sequence;

    void fields(Fields& field) const {
      uint64_t kind = sequence.kind_;
      field("mode", kind);
      sequence.fields(field);
    }
  } saved = {const_cast<SymbolSequence&>(*this)};
  if (verify_) verify_();  // otherwise damaged data would be saved with valid checksums
  save_container(container_of(kSequenceBackend, length_, saved), path);
}

OwnedSequence SymbolSequence::open(const std::string& path, bool is_mapped,
                                   OwnedSequence (*empty_ebds)(uint64_t length)) {
  const Image image = is_mapped ? map_image(path) : load_image(path);
  const std::string name = in_quotes(path);
  Container container = read_container(image, Check::kHeader, name);
  if (container.backend != kSequenceBackend)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is an index, not a saved sequence; open it with calzone_open");
  // Errors from the fields do not name the file.
  const auto naming_file = [&](auto load) {
    try {
      return load();
    } catch (const Error& error) {
      if (error.code() != CALZONE_ERROR_DAMAGED) throw;
      fail(CALZONE_ERROR_DAMAGED, name, " is damaged: ", error.what());
    }
  };
  Fields stored(std::move(container.fields), container.version);
  const auto kind =
      static_cast<Kind>(naming_file([&] { return stored.peek_mode(kKinds, kKinds); }));
  const auto verify = [image, name] { read_container(image, Check::kFront, name); };
  const bool is_deferred = image.is_mapped && kind != kDynamic;
  if (!is_deferred) verify();
  const uint64_t length = container.text_length;
  OwnedSequence sequence = kind <= kSparse ? empty_bit_sequence(kind, length)
                           : kind == kEbds ? empty_ebds(length)
                                           : empty_byte_sequence(kind, length);
  naming_file([&] { sequence->fields(stored); });
  if (is_deferred) sequence->verify_ = verify;
  return sequence;
}

}  // namespace calzone
