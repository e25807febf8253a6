// What `make fuzz` fuzzes. A target may refuse its input; a crash, a hang or a leak is a finding.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"

namespace calzone::fuzz {

struct Target {
  std::string name;
  std::function<void(Bytes)> run;
  std::function<std::vector<std::string>()> seeds;
  // Changes `data` within `most` bytes, and gives its size. Null for libFuzzer's own changes.
  size_t (*mutate)(uint8_t* data, size_t size, size_t most, unsigned seed) = nullptr;
};

// One for each backend's file, one for the stored texts, and one for the manifest.
std::vector<Target> index_targets();
// For the files of calzone_succinct.h.
std::vector<Target> sequence_targets();
// For what people type.
std::vector<Target> text_targets();

size_t mutate_container(uint8_t* data, size_t size, size_t most, unsigned seed);

// Throws if a call has failed for a fault of the library's own.
void no_fault(int status);

// The path of a file in memory with these bytes, until the next call.
std::string file_with(Bytes bytes);

// A path in a folder that lasts as long as the process.
std::string scratch_path(std::string_view name);
std::string file_bytes(const std::string& path);
void put_file(const std::string& path, std::string_view bytes);

}  // namespace calzone::fuzz

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);
