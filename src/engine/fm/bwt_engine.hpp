// The part of an FM-index that needs only the BWT: counting, and the steps of backward search.
// Engines that differ only in how they locate share this code.
#pragma once

#include "src/engine/backend.hpp"
#include "src/engine/fm/batch_search.hpp"
#include "src/engine/stepper.hpp"

namespace calzone {

template <Representation Held>
class BwtEngine : public Engine, protected Stepper {
 public:
  uint64_t count(Bytes pattern) const override {
    return with_cpu(cpu_, [&] { return search_.find(pattern).size(); });
  }

  void count_batch(const Batch& batch, std::span<uint64_t> counts) const override {
    find_batch(batch, counts, nullptr);
  }

  const Stepper* stepper() const override { return this; }

 protected:
  explicit BwtEngine(uint64_t length) : search_(length) {}

  void find_batch(const Batch& batch, std::span<uint64_t> counts, Rows* rows) const {
    // The search is on the heap, because its lanes would take too much of a small stack.
    const auto search = std::make_unique<BatchSearch<Held>>(search_, batch, counts, rows);
    with_cpu(cpu_, [&] { search->run(); });
  }

  CpuLevel cpu_ = chosen_cpu_level();
  BackwardSearch<Held> search_;

 private:
  Rows all_rows() const override { return search_.all_rows(); }

  Rows extend(Rows rows, uint8_t byte) const override {
    return with_cpu(cpu_, [&] { return search_.within_text(search_.bwt().extend(rows, byte)); });
  }

  void extend_all(Rows rows, Extensions& out) const override {
    out.clear();
    if (rows.empty()) return;
    with_cpu(cpu_, [&] { search_.bwt().extend_all(rows, out); });
    for (Extensions::Extension& one : out.list()) one.end_row = search_.within_text(one.rows()).end;
  }

  void extend_each(std::span<Rows> rows, const uint8_t* bytes) const override {
    const Held& bwt = search_.bwt();
    with_cpu(cpu_, [&] {
      for (Rows& one : rows) one = places_of(bwt, one);
      extend_many(bwt, rows, bytes);
      for (Rows& one : rows) one = search_.within_text(rows_at(bwt, one));
    });
  }

  size_t look_up(Bytes pattern, Rows& rows) const override {
    const uint64_t entry = search_.table().entry(pattern);
    const Rows found =
        entry == ShortStrings::kNoEntry ? Rows{} : search_.within_text(search_.table().rows(entry));
    if (found.empty()) return 0;
    rows = found;
    return search_.table().length();
  }

  void extend_four(std::span<const Rows> rows, std::array<uint8_t, 4> bytes,
                   std::array<Rows, 4>* out) const override {
    if constexpr (Held::kOffers.extends_four) {
      with_cpu(cpu_, [&] { search_.bwt().extend_four(rows, bytes, out); });
    } else {
      Stepper::extend_four(rows, bytes, out);
    }
  }

  std::optional<uint64_t> psi([[maybe_unused]] uint64_t row) const override {
    if constexpr (Held::kOffers.walks_forward) {
      auto walk = search_.bwt().begin_walk(row);
      complete_steps(search_.bwt(), std::span(&walk, 1));
      return search_.bwt().row_of(walk);
    }
    return std::nullopt;
  }
};

}  // namespace calzone
