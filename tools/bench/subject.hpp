// What the benchmark measures within a process: a structure of Calzone or of a peer.
#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "src/base/bytes.hpp"
#include "src/base/error.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {

// What a subject is made from.
struct Setup {
  std::string text_path;
  std::string index_path;
  std::string options;
};

// The input of one timed turn. The patterns are copies, so that no subject has them in its text.
struct Work {
  std::string query;
  std::string options;
  std::vector<std::string> patterns;
  std::vector<uint64_t> starts;  // where in the text each pattern was drawn
};

// The answers of one turn. They are the same for all subjects that answer correctly.
struct Outcome {
  uint64_t results = 0;
  uint64_t sum = 0;
  std::string extracted;  // as long as all patterns together
  // A subject restarts the watch after any preparation that is not part of the query.
  tools::Stopwatch watch;

  void add(uint64_t value) {
    ++results;
    sum += value;
  }

  void add_all(std::span<const uint64_t> values) {
    uint64_t total = 0;
    for (const uint64_t value : values) total += value;
    results += values.size();
    sum += total;
  }
};

[[noreturn]] inline void fail_lacking(std::string_view what) {
  fail(CALZONE_ERROR_UNSUPPORTED, "the subject lacks ", what);
}

class Subject {
 public:
  virtual ~Subject() = default;

  // Indexes the text and saves the index. Returns the seconds that it took before saving.
  virtual double build(const Setup& /*setup*/) { fail_lacking("a saved form"); }
  // Returns the size in bytes.
  virtual uint64_t open(const Setup& setup) = 0;
  virtual void run(const Work& work, Outcome& outcome) = 0;
  virtual uint64_t pages_read() const { return 0; }
};

// A peer that answers the three classic queries, one at a time.
class IndexPeer : public Subject {
 public:
  void run(const Work& work, Outcome& outcome) final {
    if (work.query == "count" || work.query == "count_batch") {
      for (const std::string& pattern : work.patterns) outcome.add(count(pattern));
    } else if (work.query == "locate") {
      for (const std::string& pattern : work.patterns) locate(pattern, outcome);
    } else if (work.query == "extract") {
      const size_t length = work.patterns[0].size();
      for (size_t at = 0; at < work.starts.size(); ++at)
        extract(work.starts[at], std::span(outcome.extracted).subspan(at * length, length));
    } else {
      fail_lacking(work.query);
    }
  }

 private:
  virtual uint64_t count(std::string_view pattern) = 0;
  virtual void locate(std::string_view pattern, Outcome& outcome) = 0;
  virtual void extract(uint64_t from, std::span<char> out) = 0;
};

// Each file lists its subjects by name.
using Subjects = std::map<std::string, std::function<std::unique_ptr<Subject>()>>;
Subjects library_subjects();
Subjects plain_subjects();
Subjects sdsl_subjects();
Subjects dynamic_subjects();

template <class Kind>
std::unique_ptr<Subject> make() {
  return std::make_unique<Kind>();
}

// Reads a file of whole items.
template <class Item>
std::vector<Item> read_items(const std::string& path) {
  std::vector<Item> items(std::filesystem::file_size(path) / sizeof(Item));
  if (!std::ifstream(path).read(reinterpret_cast<char*>(items.data()), items.size() * sizeof(Item)))
    fail_io("read", path);
  return items;
}

// A chain of suffix links starts at the parent of a random leaf, and has at most this many links.
constexpr uint64_t kMostLinks = 100;

}  // namespace calzone::bench
