// What `make fuzz` fuzzes. A target may refuse its input; a crash, a hang or a leak is a finding.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "util/bytes.hpp"

namespace calzone::fuzz {

struct Target {
  std::string name;
  std::function<void(Bytes)> run;
  std::function<std::vector<std::string>()> seeds;
  // Changes `data` within `most` bytes, and gives its size. Null for libFuzzer's own changes.
  size_t (*mutate)(uint8_t* data, size_t size, size_t most, unsigned seed) = nullptr;
};

// One for each backend's file.
std::vector<Target> index_targets();
// For what people type.
std::vector<Target> text_targets();

// The path of a file in memory with these bytes, until the next call.
std::string file_with(Bytes bytes);

}  // namespace calzone::fuzz

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);
