// The queries of the benchmark, as docs/internals/benchmarks.md describes them.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "tools/bench/figures.hpp"
#include "tools/bench/subject.hpp"

namespace calzone::bench {

// Of the patterns to count, and of the pieces to extract.
constexpr size_t kCountLength = 20;
constexpr size_t kPieceLength = 512;

struct Entrant {
  std::unique_ptr<Subject> subject;
  Figures figures;
};

// Loaded, with the figures of its build.
Entrant entrant_for(const Recipe& recipe, std::string_view text, const std::string& index_path);

constexpr size_t kLeastTextLength = 4096;

// Runs every round and keeps each entrant's best. The first entrant is the reference: it helps to
// choose the queries, and any answer that differs from its own is an error.
void run_protocol(std::string_view text_name, std::string_view text, std::span<Entrant> entrants,
                  bool by_frequency = true);

}  // namespace calzone::bench
