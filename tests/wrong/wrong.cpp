// A backend that is wrong on purpose, for testing the validator: ssa, with the one fault that
// $FAULT names.
#include <cstdlib>

#include "src/engine/backend.hpp"
#include "src/engine/hit_writer.hpp"

namespace calzone {

const Backend& ssa_backend();

namespace {

bool fault_is(std::string_view name) {
  const char* const fault = std::getenv("FAULT");
  return fault != nullptr && fault == name;
}

class WrongEngine final : public Engine, private StreamLocator {
 public:
  explicit WrongEngine(std::unique_ptr<Engine> right) : right_(std::move(right)) {}

  uint64_t count(Bytes pattern) const override {
    return right_->count(pattern) + (fault_is("count") && pattern.size() == 7 ? 1 : 0);
  }

  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    right_->count_batch(batch, counts);
    for (uint64_t& found : counts) found = fault_is("batch") && found == 0 ? 1 : found;
  }

  AnyLocator locator() const override { return this; }

  void stream(Bytes pattern, Hits& hits) const override {
    const RowLocator& right = *right_->locator().rows;
    const Range rows = right.find_rows(pattern).rows;
    std::vector<uint64_t> positions(rows.size());
    if (!rows.empty()) right.locate_rows(rows.begin, positions);
    if (positions.size() > 1 && fault_is("position")) ++positions.back();
    if (positions.size() > 1 && fault_is("twice")) positions.back() = positions.front();
    if (!positions.empty() && fault_is("lost")) positions.pop_back();
    HitWriter writer(hits, positions.size());
    for (size_t at = 0; writer.is_open(); ++at) writer.put(positions[at]);
  }

  Costs costs() const override { return right_->costs(); }

  void extract(std::span<const Piece> pieces) const override {
    right_->extract(pieces);
    if (pieces.size() == 1 && pieces[0].positions.size() > 500 && fault_is("extract"))
      ++pieces[0].out[499];
    if (pieces.size() > 1 && fault_is("display")) ++pieces[1].out[0];
  }

  void fields(Fields& field) override { right_->fields(field); }

 private:
  std::unique_ptr<Engine> right_;
};

std::unique_ptr<Engine> build(const Build& build) {
  return std::make_unique<WrongEngine>(ssa_backend().build(build));
}

}  // namespace

const Backend& wrong_backend() {
  static const Backend backend = {"wrong", ".wrong", {}, {}, build, ssa_backend().make_empty};
  return backend;
}

}  // namespace calzone
