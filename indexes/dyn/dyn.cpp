// The dynamic FM-index (Gonzalez, 2008, chapter 7).
#include <numeric>

#include "indexes/dyn/collection_bwt.hpp"
#include "indexes/dyn/leaves.hpp"
#include "src/base/error.hpp"
#include "src/engine/backend.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {
namespace {

class DynEngine final : public Engine, private RowLocator, private Stepper, private Collection {
 public:
  explicit DynEngine(Basics basics)
      : saved_length_(basics.length), catalogue_(basics.sample_rate) {}

  explicit DynEngine(const Build& build) : DynEngine(build.basics) {
    const Bytes text = build.text.bytes();
    const uint64_t documents = build.documents == nullptr ? 0 : build.documents->size();
    is_single_ = documents == 0 && !text.empty() ? 1 : 0;
    catalogue_.reserve(documents + is_single_);
    if (is_single_ != 0) catalogue_.add({}, text, {});
    NoteBlock block;
    for (uint64_t document = 0; document < documents; ++document) {
      const Range own = build.documents->positions(document);
      catalogue_.add(build.documents->name(document), text.subspan(own.begin, own.size()),
                     build.documents->read_notes(document, block));
    }
    bwt_ = std::make_unique<CollectionBwt>(sort_into_leaves(build.text, catalogue_, build.job),
                                           catalogue_);
  }

  uint64_t count(Bytes pattern) const override { return bwt_->find(pattern).size(); }
  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    bwt_->find_batch(batch, counts, nullptr);
  }

  AnyLocator locator() const override { return this; }
  FoundRows find_rows(Bytes pattern) const override { return {bwt_->find(pattern)}; }
  void find_all_rows(const Batch& batch, std::span<Range> rows) const override {
    std::vector<uint64_t> counts(batch.size());
    bwt_->find_batch(batch, counts, rows.data());
  }
  void locate_rows(uint64_t first, std::span<uint64_t> out) const override {
    std::iota(out.begin(), out.end(), first);
    to_positions(out);
  }
  void to_positions(std::span<uint64_t> rows) const override { bwt_->to_positions(rows); }

  void extract(std::span<const Piece> pieces) const override { bwt_->extract(pieces); }

  Costs costs() const override { return Costs::of_walks(180, catalogue_.step()); }

  const Stepper* stepper() const override { return this; }
  Collection* collection() override { return this; }

  void fields(Fields& field) override {
    field("is_single", is_single_);
    SavedLeaves saved = field.loading() ? SavedLeaves() : SavedLeaves(bwt_->sequence(), catalogue_);
    field("bwt", saved);
    if (!field.loading()) return catalogue_.save(field);
    std::vector<Leaf::Owned> leaves = saved.load(field);
    catalogue_.load(field, saved.numbers.size());
    bwt_ = std::make_unique<CollectionBwt>(std::move(leaves), catalogue_);
    const uint64_t kept = catalogue_.size() - catalogue_.removed();
    field.require(is_single_ == 0 || (is_single_ == 1 && kept == 1 && catalogue_.size() == 1),
                  "is_single");
    field.require(length() == saved_length_ && catalogue_.extent() == all_rows().end &&
                      bwt_->sequence().total(0) == kept,
                  "catalogue.extents");
  }

 private:
  Range all_rows() const override { return {0, bwt_->sequence().size()}; }
  Range extend(Range rows, uint8_t byte) const override { return bwt_->extend(rows, byte); }

  void extend_all(Range rows, Extensions& out) const override { bwt_->extend_all(rows, out); }

  uint64_t size() const override { return catalogue_.size() - is_single_; }
  uint64_t removed() const override { return catalogue_.removed(); }
  bool is_removed(uint64_t document) const override {
    return catalogue_.record(document) == nullptr;
  }
  Range positions(uint64_t document) const override { return catalogue_.positions(document); }
  uint64_t document_at(uint64_t position) const override {
    return catalogue_.document_at(position);
  }

  std::string_view name(uint64_t document) const override {
    return is_removed(document) ? std::string_view("") : catalogue_.record(document)->name();
  }

  std::string_view notes(uint64_t document) const override {
    return is_removed(document) ? std::string_view() : catalogue_.record(document)->notes();
  }

  bool has_zero_byte(uint64_t document) const override {
    return !is_removed(document) && catalogue_.record(document)->has_zero_byte();
  }

  LineMark line_mark(uint64_t position) const override {
    const uint64_t document = document_at(position);
    const uint64_t start = positions(document).begin;
    const uint64_t block = (position - start) / DocumentRecord::kLineBlock;
    return {start + block * DocumentRecord::kLineBlock,
            block == 0 ? 0 : catalogue_.record(document)->newlines_before(block)};
  }

  uint64_t length() const override { return all_rows().end - is_single_; }

  std::array<Part, 3> parts() const noexcept override {
    return {{{"branches", bwt_->sequence().branch_memory(), Use::kCount},
             {"leaves", bwt_->sequence().leaf_memory(), Use::kCount},
             {"catalogue", catalogue_.memory(), Use::kLocate}}};
  }

  uint64_t add(std::string_view name, Bytes bytes, std::string_view notes) override {
    if (bytes.size() >= kMaxTextLength - std::min(kMaxTextLength, all_rows().end)) {
      fail(CALZONE_ERROR_LIMIT, "a document of ", bytes.size(),
           " bytes would make the text longer than the limit of ", kMaxTextLength, " bytes");
    }
    catalogue_.add(name, bytes, notes);
    try {
      bwt_->insert_last(bytes);
    } catch (...) {
      catalogue_.take_back();
      throw;
    }
    is_single_ = 0;
    return catalogue_.size() - 1;
  }

  void remove(uint64_t document) override {
    bwt_->erase(document);
    catalogue_.remove(document);
    if (!catalogue_.has_wide_gaps()) return;
    try {
      bwt_->close(catalogue_.sample_gaps());
      catalogue_.close_gaps();
      catalogue_.sample_homes().shrink(catalogue_.samples_numbered());
    } catch (const std::bad_alloc&) {
      // Closing the gaps only saves memory.
    }
  }

  uint64_t saved_length_;
  // 1 for a single text. It is stored as an unnamed document until another document is added.
  uint64_t is_single_ = 0;
  Catalogue catalogue_;
  std::unique_ptr<CollectionBwt> bwt_;
};

}  // namespace

const Backend& dyn_backend() {
  static constexpr Backend kBackend = {"dyn",
                                       ".dyn",
                                       {},
                                       {},
                                       build_engine<DynEngine>,
                                       make_empty_engine<DynEngine>,
                                       nullptr,
                                       true,
                                       /*memory_per_byte=*/8};
  return kBackend;
}

}  // namespace calzone
