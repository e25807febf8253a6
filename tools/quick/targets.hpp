// What some modes are to reach against release 1.0.
#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace calzone::bench {

struct ReleaseTarget {
  std::string_view mode;
  std::string_view released_mode;
  std::string_view level;  // empty for any
  std::vector<std::string_view> texts;
  double most_size;
  // How many times as fast, at least: count, batch, locate, rare, extract, and extracting a
  // megabyte. 0 stands for none.
  std::array<double, 6> speeds;
};

inline std::vector<ReleaseTarget> release_targets() {
  const std::vector<std::string_view> four = {"dna", "english", "sources", "xml"};
  const std::string_view runs = "rlfm sampling=runs";
  return {
      {"ssa", "ssa", "avx512", four, 1, {1, 1.7, 1.8, 0, 1.2, 3}},
      {"ssa", "ssa", "avx2", four, 1, {1, 1.2, 1.3, 0, 1, 0}},
      {"af",
       "af",
       "",
       {"dna", "english", "proteins", "sources", "xml"},
       0.96,
       {1, 1.5, 1.5, 0, 1.2, 0}},
      {"rlfm layout=move sampling=runs", runs, "", {"repetitive"}, 1.3, {1.2, 2.5, 1.5, 2.2, 0, 0}},
      {"rlfm sampling=runs subsample=64 samplerate=1024",
       runs,
       "",
       {"repetitive"},
       0.5,
       {1, 1.5, 0.6, 1, 0, 0}},
  };
}

}  // namespace calzone::bench
