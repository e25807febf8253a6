// What the benchmark measures: an index of ours or of a peer, behind the same few calls.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/bench/library.hpp"

namespace calzone::bench {

class Subject {
 public:
  virtual ~Subject() = default;

  virtual uint64_t size() const = 0;
  virtual uint64_t count(std::string_view pattern) = 0;
  // The positions stay valid until the next call.
  virtual std::span<const uint64_t> locate(std::string_view pattern) = 0;
  virtual void extract(uint64_t from, std::span<char> out) = 0;

  // False where the library has no batch call.
  virtual bool count_batch(std::span<const uint8_t* const> /*patterns*/,
                           std::span<const size_t> /*lengths*/, std::span<uint64_t> /*counts*/) {
    return false;
  }
};

// How to make a subject.
struct Recipe {
  std::string name;
  bool peer = false;
  // Whether a saved index serves later runs.
  bool kept = false;
  // Indexes the text into the file, and gives the seconds that count as building.
  std::function<double(const std::string& text_path, const std::string& index_path)> build;
  std::function<std::unique_ptr<Subject>(std::string_view text, const std::string& index_path)>
      load;
};

// The text and a 32-bit suffix array, searched by libdivsufsort.
Recipe plain_recipe();
std::vector<Recipe> sdsl_recipes();
// Such as "ssa arity=8".
Recipe calzone_recipe(const std::string& mode, const Library& library = {});
// Every mode of every backend.
std::vector<Recipe> calzone_recipes();

}  // namespace calzone::bench
