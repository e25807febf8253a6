// The entropy-bounded data structure with appends (Gonzalez, 2008, section 5.2). The first part
// contains n bytes. Appended bytes fill a buffer of n / log n bytes, and a full buffer is coded as
// one more part. When the length has doubled, the whole sequence is recoded as one part. Each byte
// is therefore coded three times on average, and one division finds the part of any position.
#include "src/engine/stored_text/ebds_sequence.hpp"
#include "src/engine/stored_text/text_store.hpp"

namespace calzone {
namespace {

class EbdsSequence final : public SymbolSequence {
 public:
  explicit EbdsSequence(uint64_t length) : SymbolSequence(kEbds, length) {}

  EbdsSequence(Bytes bytes, const Options& options, const Job& job) : EbdsSequence(bytes.size()) {
    order_ = options.number(kOrderOption.name, kAnyOrder);
    threads_ = job.threads();
    first_length_ = length_;
    parts_.push_back(coded(bytes));
  }

  uint64_t memory() const override {
    uint64_t total = buffer_.capacity();
    for (const auto& part : parts_) total += section_bytes(*part);
    return total;
  }

  void access(Range positions, uint8_t* out) const override {
    while (!positions.empty()) {
      const uint64_t part = positions.begin < first_length_
                                ? 0
                                : 1 + (positions.begin - first_length_) / part_length();
      const uint64_t start = start_of(part);
      const Range own = {positions.begin - start,
                         std::min(positions.end, start_of(part + 1)) - start};
      if (part < parts_.size()) {
        parts_[part]->extract({{Piece{own, out}}});
      } else {
        std::copy_n(&buffer_[own.begin], own.size(), out);
      }
      positions.begin += own.size();
      out += own.size();
    }
  }

  void insert(uint64_t position, Bytes bytes) override {
    if (position != length_) refuse("insert, except at its end");
    if (bytes.empty()) return;
    if (buffer_.size() + bytes.size() < part_length()) {
      buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
    } else {
      code_with(bytes);
    }
    length_ += bytes.size();
  }

  void fields(Fields& field) override {
    field("order", order_);
    field("first_length", first_length_);
    field.require(order_ <= kAnyOrder && first_length_ <= length_ &&
                      length_ - first_length_ <= first_length_ + 2 * kLeastPart,
                  "first_length");
    const uint64_t parts = 1 + (length_ - first_length_) / part_length();
    while (parts_.size() < parts)
      parts_.push_back(std::make_unique<TextStore>(parts_.empty() ? first_length_ : part_length()));
    for (size_t part = 0; part < parts; ++part) field(concat("part", part), *parts_[part]);
    auto buffer = Array<uint8_t>::copy_of(buffer_);
    field("buffer", buffer);
    field.require(buffer.size() == length_ - start_of(parts), "buffer");
    if (field.loading()) buffer_.assign(buffer.all().begin(), buffer.all().end());
  }

 private:
  static constexpr uint64_t kAnyOrder = kOrderOption.most + 1;
  // A shorter part would be mostly its model.
  static constexpr uint64_t kLeastPart = 64 * kKiB;

  uint64_t part_length() const {
    return std::max(kLeastPart, first_length_ / bits_for(first_length_));
  }
  uint64_t start_of(uint64_t part) const {
    return part == 0 ? 0 : first_length_ + (part - 1) * part_length();
  }

  std::unique_ptr<TextStore> coded(Bytes bytes) const {
    Options options;
    options.set(kStoreOption.name, "ebds");
    if (order_ != kAnyOrder) options.set(kOrderOption.name, concat(order_));
    return std::make_unique<TextStore>(Text(bytes), options, Job(threads_));
  }

  // Nothing changes until all that can fail is done.
  void code_with(Bytes bytes) {
    const bool is_doubled = length_ + bytes.size() >= 2 * first_length_;
    const uint64_t start = is_doubled ? 0 : start_of(parts_.size());
    const Buffer<uint8_t> plain(length_ - start + bytes.size());
    access({start, length_}, plain.data());
    std::ranges::copy(bytes, &plain[length_ - start]);
    const uint64_t each = is_doubled ? plain.size() : part_length();
    std::vector<std::unique_ptr<TextStore>> made;
    Bytes rest = plain.span();
    for (; rest.size() >= each; rest = rest.subspan(each)) made.push_back(coded(rest.first(each)));
    std::vector<uint8_t> buffer(rest.begin(), rest.end());
    parts_.reserve(parts_.size() + made.size());
    if (is_doubled) {
      parts_.clear();
      first_length_ = each;
    }
    std::ranges::move(made, std::back_inserter(parts_));
    buffer_ = std::move(buffer);
  }

  uint64_t order_ = kAnyOrder;
  unsigned threads_ = 0;
  uint64_t first_length_ = 0;
  std::vector<std::unique_ptr<TextStore>> parts_;
  std::vector<uint8_t> buffer_;
};

}  // namespace

OwnedSequence ebds_sequence(Bytes bytes, const Options& options, const Job& job) {
  return std::make_unique<EbdsSequence>(bytes, options, job);
}

OwnedSequence empty_ebds_sequence(uint64_t length) {
  return std::make_unique<EbdsSequence>(length);
}

}  // namespace calzone
