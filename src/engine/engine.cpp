#include "src/engine/engine.hpp"

namespace calzone {
namespace {

// Appends up to `most` positions. It stops if the total would exceed `most_in_all`.
class GatheredHits final : public Hits {
 public:
  GatheredHits(std::vector<uint64_t>& positions, uint64_t most, uint64_t most_in_all)
      : positions_(positions), size_(positions.size()), left_(most), most_in_all_(most_in_all) {}

  bool fits() const { return fits_; }
  size_t size() const { return size_; }

  std::span<uint64_t> room(uint64_t wanted) override {
    wanted = std::min(wanted, left_);
    fits_ = fits_ && wanted <= most_in_all_ - size_;
    positions_.resize(size_ + (fits_ ? wanted : 0));
    return std::span(positions_).subspan(size_);
  }

  void filled(std::span<const uint64_t> positions) override {
    size_ += positions.size();
    left_ -= positions.size();
  }

 private:
  std::vector<uint64_t>& positions_;
  size_t size_;
  uint64_t left_;
  uint64_t most_in_all_;
  bool fits_ = true;
};

}  // namespace

void BatchHits::list_rows(std::span<const uint64_t> firsts, std::span<const uint64_t> counts,
                          uint64_t most_each, uint64_t most_in_all) {
  for (size_t at = 0; at < counts.size(); ++at) {
    const uint64_t rows = std::min(counts[at], most_each);
    if (rows > most_in_all - positions.size()) return;
    for (uint64_t row = 0; row < rows; ++row) positions.push_back(firsts[at] + row);
    ends.push_back(positions.size());
  }
}

void Engine::locate_batch(const Batch& batch, uint64_t most_each, uint64_t most_in_all,
                          BatchHits& out) const {
  for (size_t at = 0; at < batch.size(); ++at) {
    GatheredHits hits(out.positions, most_each, most_in_all);
    locate(batch[at], hits);
    if (!hits.fits()) return;
    out.positions.resize(hits.size());
    out.ends.push_back(hits.size());
  }
}

}  // namespace calzone
