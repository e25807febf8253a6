// Files and folders as a text or as documents. calzone_input.h describes the settings.
#pragma once

#include <functional>
#include <span>
#include <string>

namespace calzone {

struct InputSettings {
  bool documents = false;
  bool fasta = false;
  bool unpack = false;
  bool raw = false;
  bool keep_going = false;
  std::string output = {};
  uint64_t memory = UINT64_MAX;
};

struct Receiver {
  std::function<void(std::string_view name)> begin_document;
  std::function<void(std::string_view bytes)> append;
  std::function<void(const std::string& path)> take_file = nullptr;
  std::function<void(const char* key, std::string_view value)> note = [](const char*,
                                                                         std::string_view) {};
};

void read_inputs(std::span<const std::string> paths, const InputSettings& settings,
                 const Receiver& receiver);

// Fails if writing `output` would destroy `input`.
void refuse_same_file(const std::string& input, const std::string& output);

}  // namespace calzone
