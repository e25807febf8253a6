// The peers from sdsl-lite. They are compiled for the machine at hand, to run at their best.
#include <filesystem>
#include <sdsl/suffix_trees.hpp>
#include <stdexcept>

#include "tools/bench/subject.hpp"
#include "tools/bench/tree.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

constexpr uint32_t kRate = 64;

// The default samples every 64th row, which makes a walk twice as long on average.
using ByPosition = sdsl::text_order_sa_sampling<sdsl::sd_vector<>>;

template <class Tree>
using Fm = sdsl::csa_wt<Tree, kRate, kRate, ByPosition>;
using Huffman = sdsl::wt_huff<sdsl::bit_vector, sdsl::rank_support_v5<>,
                              sdsl::select_support_scan<1>, sdsl::select_support_scan<0>>;

// Suffix links need the selects that this wavelet tree has.
using Cst = sdsl::cst_sct3<Fm<sdsl::wt_huff<>>>;

template <class Index>
void load(Index& index, const std::string& path) {
  if (!sdsl::load_from_file(index, path)) throw std::runtime_error("cannot load " + path);
}

template <class Csa>
class SdslSubject final : public Subject {
 public:
  explicit SdslSubject(const std::string& path) { load(csa_, path); }

  uint64_t size() const override { return sdsl::size_in_bytes(csa_); }

  uint64_t count(std::string_view pattern) override {
    return sdsl::count(csa_, bytes(pattern), bytes(pattern) + pattern.size());
  }

  std::span<const uint64_t> locate(std::string_view pattern) override {
    positions_ = sdsl::locate(csa_, bytes(pattern), bytes(pattern) + pattern.size());
    return {positions_.data(), positions_.size()};
  }

  void extract(uint64_t from, std::span<char> out) override {
    sdsl::extract(csa_, from, from + out.size() - 1, out.data());
  }

 private:
  static const uint8_t* bytes(std::string_view pattern) {
    return reinterpret_cast<const uint8_t*>(pattern.data());
  }

  Csa csa_;
  sdsl::int_vector<64> positions_;
};

class SdslTree final : public TreeSubject {
 public:
  explicit SdslTree(const std::string& path) { load(cst_, path); }

  uint64_t size() const override { return sdsl::size_in_bytes(cst_); }

  Trail traverse(bool depths) const override {
    Trail trail;
    for (auto at = cst_.begin(), end = cst_.end(); at != end; ++at) {
      if (at.visit() == 1) trail.add(cst_.is_leaf(*at) ? 1 : depths ? cst_.depth(*at) : 0);
    }
    return trail;
  }

  Trail follow_links(std::span<const uint64_t> rows, uint64_t most) const override {
    Trail trail;
    for (const uint64_t row : rows) {
      Cst::node_type node = cst_.parent(cst_.select_leaf(row + 1));
      for (uint64_t step = 0; step < most && cst_.lb(node) > 0; ++step)
        trail.add(cst_.lb(node = cst_.sl(node)));
    }
    return trail;
  }

 private:
  Cst cst_;
};

template <class Csa>
double build(const std::string& text_path, const std::string& index_path) {
  sdsl::cache_config scratch(true, std::filesystem::path(index_path).parent_path());
  Csa csa;
  const tools::Stopwatch watch;
  sdsl::construct(csa, text_path, scratch, 1);
  const double seconds = watch.seconds();
  if (!sdsl::store_to_file(csa, index_path)) throw std::runtime_error("cannot save " + index_path);
  return seconds;
}

template <class Csa>
Recipe recipe(const char* name) {
  return {.name = name,
          .peer = true,
          .kept = true,
          .build = build<Csa>,
          .load = [](std::string_view, const std::string& path) {
            return std::make_unique<SdslSubject<Csa>>(path);
          }};
}

}  // namespace

double build_peer_tree(const std::string& text_path, const std::string& index_path) {
  return build<Cst>(text_path, index_path);
}

std::unique_ptr<TreeSubject> load_peer_tree(const std::string& index_path) {
  return std::make_unique<SdslTree>(index_path);
}

std::vector<Recipe> sdsl_recipes() {
  using Psi = sdsl::enc_vector<sdsl::coder::elias_delta, 128>;
  return {recipe<Fm<Huffman>>("huff"), recipe<Fm<sdsl::wt_huff<sdsl::rrr_vector<63>>>>("rrr63"),
          recipe<Fm<sdsl::wt_huff<sdsl::hyb_vector<>>>>("hyb"), recipe<Fm<sdsl::wt_rlmn<>>>("rlmn"),
          recipe<sdsl::csa_sada<Psi, kRate, kRate, ByPosition>>("sada")};
}

}  // namespace calzone::bench
