#include "tools/bench/targets.hpp"

namespace calzone::bench {
namespace {

Bound within(Column column, double times) { return {column, Bound::kAtMostTimes, times}; }
Bound faster(Column column, double times) { return {column, Bound::kFasterBy, times}; }
Bound peak(double bytes) { return {kPeak, Bound::kAtMost, bytes}; }

}  // namespace

std::vector<Target> targets() {
  const std::vector<std::string_view> real = {"dna", "english", "proteins", "sources", "xml"};
  const std::vector<std::string_view> real_but_dna(real.begin() + 1, real.end());
  const std::vector<std::string_view> compressible(kCompressible.begin(), kCompressible.end());
  const std::vector<std::string_view> with_runs = {"english", "sources", "xml", "repetitive"};
  const std::vector<std::string_view> all = {"dna",     "english", "proteins",
                                             "sources", "xml",     "repetitive"};
  return {
      {"ssa",
       "huff",
       real,
       {within(kSize, 1.15), faster(kCount, 2.5), faster(kBatch, 10), faster(kLocate, 15),
        faster(kRare, 3), faster(kExtract, 8)}},
      {"ssa arity=8",
       "huff",
       real_but_dna,
       {within(kSize, 1.4), faster(kCount, 3.5), faster(kBatch, 15), faster(kLocate, 20),
        faster(kRare, 4), faster(kExtract, 12)}},
      {"ssa", "plain", real, {within(kBuild, 1.3), peak(5.3)}},
      {"ssa arity=8", "plain", real, {within(kBuild, 1.3), peak(5.3)}},
      {"sa",
       "plain",
       real,
       {within(kSize, 1), faster(kCount, 1.5), within(kBuild, 1.3), peak(5.3)}},
      {"af",
       "hyb",
       compressible,
       {within(kSize, 1.15), faster(kCount, 2), faster(kBatch, 5), faster(kLocate, 6),
        faster(kExtract, 3)}},
      {"af", "ssa", {"dna", "proteins"}, {within(kSize, 1)}},
      {"af", "plain", all, {within(kBuild, 2), peak(6)}},
      {"rlfm",
       "rlmn",
       with_runs,
       {within(kSize, 1), faster(kCount, 3), faster(kBatch, 6), faster(kLocate, 8),
        faster(kExtract, 4)}},
      {"rlfm", "plain", all, {within(kBuild, 2), peak(6)}},
      {"rlfm sampling=runs",
       "rlmn",
       {"repetitive"},
       {within(kSize, 1.5), faster(kCount, 3), faster(kBatch, 6), faster(kLocate, 50),
        faster(kExtract, 4)}},
      {"rlfm sampling=runs", "plain", {"repetitive"}, {within(kBuild, 2), peak(6)}},

      {"lcsa", "plain", compressible, {within(kSize, 0.55), within(kLocate, 7)}},
      {"lcsa", "plain", all, {within(kBuild, 6), peak(14)}},
      {"lcsa", "sa", real, {within(kSize, 1)}},
      {"lcsa", "sa", {"repetitive"}, {within(kSize, 1.0 / 6)}},
      {"lcsa", "af", all, {within(kCount, 2), within(kExtract, 2)}},
      {"lcsa text=plain", "sa", all, {within(kSize, 1)}},
      {"fmlz",
       "plain",
       {"dna", "english", "sources", "xml"},
       {within(kSize, 0.45), within(kLocate, 50)}},
      {"fmlz", "huff", {"dna", "english", "sources", "xml"}, {faster(kLocate, 100)}},
      {"fmlz", "plain", all, {within(kBuild, 6), peak(14)}},
      {"fmlz", "af", all, {within(kCount, 2), within(kExtract, 2)}},
      {"fmi",
       "rrr63",
       compressible,
       {within(kSize, 1), faster(kCount, 0.5), faster(kLocate, 1.5), faster(kExtract, 1)}},
      {"fmi", "plain", all, {within(kBuild, 3)}},
      {"csa",
       "sada",
       compressible,
       {within(kSize, 1), faster(kCount, 2), faster(kLocate, 3), faster(kExtract, 3)}},
      {"csa", "plain", all, {within(kBuild, 3)}},
      {"ccsa", "sada", compressible, {faster(kCount, 1), {kSize, Bound::kAtMost, 1}}},
      // Release 1.0's was at least 3.26 times as large on each of these texts.
      {"fmlz optimal", "fmlz", all, {within(kSize, 3.26), faster(kLocate, 1), faster(kRare, 1)}},
      {"lz", "plain", compressible, {within(kSize, 0.3), within(kLocate, 50)}},
      {"lz", "plain", all, {within(kBuild, 3)}},
      {"lz", "ssa", compressible, {faster(kExtract, 1)}},
  };
}

}  // namespace calzone::bench
