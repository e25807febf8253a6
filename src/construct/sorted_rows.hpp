// The rows of a suffix array with their BWT symbols, for a build that needs them only in order.
#pragma once

#include <functional>
#include <span>

#include "src/construct/suffix_array.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class Row {
 public:
  // For a row whose position was not asked for.
  static constexpr uint64_t kUnknown = UINT64_MAX >> 9;

  Row() = default;
  Row(uint64_t position, uint64_t symbol) : bits_(position << 9 | symbol) {}

  uint64_t position() const { return bits_ >> 9; }
  uint16_t symbol() const { return bits_ % (1 << 9); }

 private:
  uint64_t bits_;
};

struct KnownRow {
  uint64_t number;
  Row row;
};

struct SortedRows {
  // All batches but the last have this many rows.
  static constexpr uint64_t kBatch = uint64_t{1} << 17;
  using Visit = std::function<void(uint64_t first_row, std::span<const Row> batch)>;

  uint64_t size = 0;
  // May be called any number of times.
  std::function<void(const char* stage, const Job& job, const Visit& visit)> scan;
  // If set, it passes only the rows that have a position, among which are both ends of each run.
  // Threads may call it at once.
  using VisitKnown = std::function<void(std::span<const KnownRow> batch)>;
  std::function<void(const char* stage, const Job& job, const VisitKnown& visit)> scan_known =
      nullptr;

  // Calls visit(number, row) for at least the rows that have a position.
  template <class VisitRow>
  void for_each_known(const char* stage, const Job& job, VisitRow visit) const {
    if (scan_known) {
      return scan_known(stage, job, [&](std::span<const KnownRow> batch) {
        for (const KnownRow one : batch) visit(one.number, one.row);
      });
    }
    scan(stage, job, [&](uint64_t number, std::span<const Row> batch) {
      for (const Row row : batch) visit(number++, row);
    });
  }

  // The result is valid as long as the arguments are.
  static SortedRows of(const SuffixArray& suffixes, Bytes text);

  // Calls visit(row, position / rate) for each position that is a multiple of `rate`.
  template <class Sample>
  void for_each_sample(uint64_t rate, const Job& job, Sample visit) const {
    const ExactDivisor divisor(rate);
    for_each_known("sampling", job, [&, divisor](uint64_t number, Row row) {
      if (row.position() != Row::kUnknown && divisor.divides(row.position()))
        visit(number, divisor.quotient(row.position()));
    });
  }

  // Writes the BWT to a scratch file and returns it. If `use` scans the rows, the BWT is recorded
  // during its first scan, which saves a scan.
  Symbols spool_symbols(const Job& job,
                        const std::function<void(const SortedRows&)>& use = {}) const;
};

}  // namespace calzone
