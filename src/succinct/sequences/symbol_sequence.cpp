#include "src/succinct/sequences/symbol_sequence.hpp"

#include "src/base/error.hpp"
#include "src/file/promotion.hpp"

namespace calzone {
namespace {

// A mapped sequence that cannot change. It sheds its guards once it is busy.
class MappedSequence final : public SymbolSequence {
 public:
  MappedSequence(Kind kind, OwnedSequence guarded, std::shared_ptr<const GuardedFile> file,
                 Promoted<SymbolSequence>::Make make)
      : SymbolSequence(kind, guarded->length()),
        guarded_(std::move(guarded)),
        promoted_(std::move(file), *guarded_, std::move(make)) {}

  void access(Range positions, uint8_t* out) const override {
    promoted_.expect(positions.size()).access(positions, out);
  }
  uint64_t rank(uint8_t symbol, uint64_t position) const override {
    return promoted_.expect(1).rank(symbol, position);
  }
  uint64_t select(uint8_t symbol, uint64_t rank) const override {
    return promoted_.expect(1).select(symbol, rank);
  }
  void fields(Fields& field) override { guarded_->fields(field); }

 private:
  OwnedSequence guarded_;
  Promoted<SymbolSequence> promoted_;
};

}  // namespace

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
  save_container(container_of(kSequenceBackend, length_, saved), path);
}

OwnedSequence SymbolSequence::open(const std::string& path, bool is_mapped,
                                   OwnedSequence (*empty_ebds)(uint64_t length)) {
  const SharedIndexFile file = open_index_file(path);
  const std::string& name = file->name();
  const Container& header = file->layout().container;
  if (header.backend != kSequenceBackend)
    fail(CALZONE_ERROR_NOT_AN_INDEX, name,
         " is an index, not a saved sequence; open it with calzone_open");
  const auto kind = static_cast<Kind>(
      naming_damage(name, [&] { return Fields(header.fields).peek_mode(kKinds, kKinds); }));
  const auto make = [kind, empty_ebds](Container container) {
    const uint64_t length = container.text_length;
    OwnedSequence sequence = kind <= kSparse || kind == kRrr ? empty_bit_sequence(kind, length)
                             : kind == kEbds                 ? empty_ebds(length)
                                                             : empty_byte_sequence(kind, length);
    Fields stored(std::move(container.fields), container.version);
    sequence->fields(stored);
    return sequence;
  };
  const ReadSettings settings = {is_mapped ? Residence::kMapped : Residence::kLoaded};
  OpenedFile opened = open_fields(file, std::make_shared<Reading>(settings), kind == kDynamic);
  OwnedSequence sequence = naming_damage(name, [&] { return make(std::move(opened.container)); });
  if (opened.guarded == nullptr || kind == kEbds) return sequence;
  return std::make_unique<MappedSequence>(kind, std::move(sequence), opened.guarded, make);
}

}  // namespace calzone
