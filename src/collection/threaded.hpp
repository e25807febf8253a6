// Runs an engine's queries in pieces, on several threads, so that they can also be cancelled.
// `threads` is at least 1. Threads are started only if there is enough work.
#pragma once

#include <functional>

#include "src/engine/engine.hpp"

namespace calzone {

// `threads` is at least 1. A thread starts only for enough work.

void count_on_threads(const Batch& batch, std::span<uint64_t> counts, unsigned threads,
                      const std::function<void(const Batch&, std::span<uint64_t>)>& count);

void locate_on_threads(const Engine& engine, Bytes pattern, Hits& hits, unsigned threads);

// A read may have to start up to `stride` bytes early.
void extract_on_threads(const Extractor& text, std::span<const Piece> pieces, uint64_t stride,
                        unsigned threads);

}  // namespace calzone
