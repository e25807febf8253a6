// The peers from sdsl-lite.
#include <sdsl/suffix_trees.hpp>

#include "tools/bench/sequence.hpp"

namespace calzone::bench {
namespace {

constexpr uint32_t kRate = 64;

// The default samples every 64th row, which makes a walk twice as long on average.
using ByPosition = sdsl::text_order_sa_sampling<sdsl::sd_vector<>>;

template <class Tree>
using Fm = sdsl::csa_wt<Tree, kRate, kRate, ByPosition>;
using Huffman = sdsl::wt_huff<sdsl::bit_vector, sdsl::rank_support_v5<>,
                              sdsl::select_support_scan<1>, sdsl::select_support_scan<0>>;
using Rrr = sdsl::rrr_vector<63>;
using Psi = sdsl::enc_vector<sdsl::coder::elias_delta, 128>;

// Suffix links need the selects that this wavelet tree has.
using Cst = sdsl::cst_sct3<Fm<sdsl::wt_huff<>>>;

// Builds and opens a structure of sdsl-lite.
template <class Structure, class Base>
class Stored : public Base {
 public:
  double build(const Setup& setup) override {
    if (std::ranges::count(read_items<char>(setup.text_path), 0) > 0)
      fail_lacking("support for zero bytes");
    sdsl::cache_config scratch(true, std::filesystem::path(setup.index_path).parent_path());
    const tools::Stopwatch watch;
    sdsl::construct(structure_, setup.text_path, scratch, 1);
    const double seconds = watch.seconds();
    if (!sdsl::store_to_file(structure_, setup.index_path)) fail_io("write", setup.index_path);
    return seconds;
  }

  uint64_t open(const Setup& setup) override {
    if (!sdsl::load_from_file(structure_, setup.index_path)) fail_io("read", setup.index_path);
    return sdsl::size_in_bytes(structure_);
  }

 protected:
  Structure structure_;
};

template <class Csa>
class SdslIndex final : public Stored<Csa, IndexPeer> {
 private:
  uint64_t count(std::string_view pattern) override {
    const uint8_t* const bytes = bytes_of(pattern).data();
    return sdsl::count(this->structure_, bytes, bytes + pattern.size());
  }

  void locate(std::string_view pattern, Outcome& outcome) override {
    const uint8_t* const bytes = bytes_of(pattern).data();
    const sdsl::int_vector<64> found =
        sdsl::locate(this->structure_, bytes, bytes + pattern.size());
    outcome.add_all({found.data(), found.size()});
  }

  void extract(uint64_t from, std::span<char> out) override {
    sdsl::extract(this->structure_, from, from + out.size() - 1, out.data());
  }
};

// Its walks are those of queries.cpp.
class SdslTree final : public Stored<Cst, Subject> {
 public:
  void run(const Work& work, Outcome& outcome) override {
    const Cst& tree = structure_;
    if (work.query == "traverse") {
      const bool with_depths = work.options == "depths";
      for (auto at = tree.begin(), end = tree.end(); at != end; ++at) {
        if (at.visit() == 1) outcome.add(tree.is_leaf(*at) ? 1 : with_depths ? tree.depth(*at) : 0);
      }
    } else if (work.query == "links") {
      for (const uint64_t start : work.starts) {
        Cst::node_type node = tree.parent(tree.select_leaf(start + 2));
        for (uint64_t step = 0; step < kMostLinks && tree.lb(node) > 0; ++step)
          outcome.add(tree.lb(node = tree.sl(node)));
      }
    } else {
      fail_lacking(work.query);
    }
  }
};

// The size counts the bits once, with both their supports.
template <class Bits, class Rank, class Select>
class SdslBits final : public Subject {
 public:
  uint64_t open(const Setup& setup) override {
    const auto words = read_items<uint64_t>(setup.text_path);
    sdsl::bit_vector plain(64 * words.size());
    std::ranges::copy(words, plain.data());
    bits_ = Bits(plain);
    sdsl::util::init_support(rank_, &bits_);
    sdsl::util::init_support(select_, &bits_);
    return sdsl::size_in_bytes(bits_) + sdsl::size_in_bytes(rank_) + sdsl::size_in_bytes(select_);
  }

  void run(const Work& work, Outcome& outcome) override {
    run_on_sequence(
        work, outcome, bits_.size(), [&](uint64_t position) -> uint64_t { return bits_[position]; },
        [&](uint8_t /*symbol*/, uint64_t position) { return rank_.Rank::rank(position); },
        [&](uint8_t /*symbol*/, uint64_t rank) { return select_.Select::select(rank + 1); });
  }

 private:
  Bits bits_;
  Rank rank_;
  Select select_;
};

class SdslBytes final : public Subject {
 public:
  uint64_t open(const Setup& setup) override {
    sdsl::construct(tree_, setup.text_path, 1);
    return sdsl::size_in_bytes(tree_);
  }

  void run(const Work& work, Outcome& outcome) override {
    run_on_sequence(
        work, outcome, tree_.size(), [&](uint64_t position) { return tree_[position]; },
        [&](uint8_t symbol, uint64_t position) { return tree_.rank(position, symbol); },
        [&](uint8_t symbol, uint64_t rank) { return tree_.select(rank + 1, symbol); });
  }

 private:
  sdsl::wt_huff<> tree_;
};

}  // namespace

Subjects sdsl_subjects() {
  return {{"huff", make<SdslIndex<Fm<Huffman>>>},
          {"rrr63", make<SdslIndex<Fm<sdsl::wt_huff<Rrr>>>>},
          {"hyb", make<SdslIndex<Fm<sdsl::wt_huff<sdsl::hyb_vector<>>>>>},
          {"rlmn", make<SdslIndex<Fm<sdsl::wt_rlmn<>>>>},
          {"sada", make<SdslIndex<sdsl::csa_sada<Psi, kRate, kRate, ByPosition>>>},
          {"cst_sct3", make<SdslTree>},
          {"bit_vector",
           make<SdslBits<sdsl::bit_vector, sdsl::rank_support_v5<>, sdsl::select_support_mcl<>>>},
          {"sd_vector",
           make<SdslBits<sdsl::sd_vector<>, sdsl::rank_support_sd<>, sdsl::select_support_sd<>>>},
          {"rrr_vector", make<SdslBits<Rrr, Rrr::rank_1_type, Rrr::select_1_type>>},
          {"wt_huff", make<SdslBytes>}};
}

}  // namespace calzone::bench
