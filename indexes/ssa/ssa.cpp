#include "indexes/ssa/wavelet_bwt.hpp"
#include "src/engine/fm/fm_engine.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kSsaOptions[] = {choice_option("arity", "4|8")};
constexpr std::string_view kSsaModes[] = {"arity=8"};

template <class From>
std::unique_ptr<Engine> make_engine(uint64_t arity, const From& from) {
  if (arity == OctLine::kArity) return std::make_unique<FmEngine<WaveletBwt<OctLine>>>(from);
  return std::make_unique<FmEngine<WaveletBwt<QuadLine>>>(from);
}

std::unique_ptr<Engine> build_ssa(const Build& build) {
  return make_engine(build.options.number("arity", QuadLine::kArity), build);
}

std::unique_ptr<Engine> make_empty_ssa(Basics basics, const Fields& stored) {
  return make_engine(stored.peek("bwt.arity"), basics);
}

MemoryNeed memory_for_ssa(const Build& build) {
  return build.options.number("arity", QuadLine::kArity) == OctLine::kArity
             ? FmEngine<WaveletBwt<OctLine>>::memory_needed(build)
             : FmEngine<WaveletBwt<QuadLine>>::memory_needed(build);
}

}  // namespace

const Backend& ssa_backend() {
  static constexpr Backend kBackend = {.name = "ssa",
                                       .extension = ".ssa",
                                       .options = kSsaOptions,
                                       .modes = kSsaModes,
                                       .build = build_ssa,
                                       .make_empty = make_empty_ssa,
                                       .memory_needed = memory_for_ssa,
                                       .parsing = parse_in_place_of_blocks};
  return kBackend;
}

}  // namespace calzone
