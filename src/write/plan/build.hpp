// Parses and checks build options, and builds one index file from a text.
#pragma once

#include <memory>
#include <string_view>

#include "src/base/resources.hpp"
#include "src/collection/shard.hpp"
#include "src/write/plan/choice.hpp"

namespace calzone {

struct Route;

// The classic interface ignores unknown names; calzone.h refuses them.
enum class UnknownNames { kIgnore, kRefuse };

constexpr OptionSpec kThreadsOption = number_option("threads", 0, 1024);
constexpr OptionSpec kSorterOption = choice_option("sorter", "induced|divsufsort|parse");

// Returns the number of threads that the options request. It is at least 1.
inline unsigned threads_in(const Options& options, unsigned otherwise) {
  const auto threads = static_cast<unsigned>(options.number(kThreadsOption.name, otherwise));
  return threads > 0 ? threads : usable_processors();
}

struct ProgressCallback {
  calzone_on_progress receive = nullptr;
  void* context = nullptr;
};

class BuildPlan {
 public:
  // With kForShards, the option memory covers all builds that run at once, and `limit` assigns each
  // build its share.
  enum Purpose { kForOneIndex, kForShards };

  // Checks every option, before any text is read. `more` lists the caller's additional options.
  BuildPlan(std::string_view options, UnknownNames unknown, std::span<const OptionSpec> more = {},
            Purpose purpose = kForOneIndex);

  const Options& options() const { return options_; }

  std::unique_ptr<Shard> build(Text text, calzone_on_progress progress, void* context,
                               std::optional<PackedDocuments::Builder> documents = {}) const;

  // Returns how much of a text that arrives in pieces may stay in memory. The rest goes to a file
  // in scratch_folder().
  uint64_t most_text_held() const;
  // The same for the lists of documents. Even under a budget, short lists need no scratch files.
  uint64_t most_list_held() const { return std::max(most_text_held(), 2 * kMiB); }
  std::string scratch_folder() const { return std::string(options_.text("tmpdir")); }

  // Returns the file that the option filename makes the build write, or the empty string.
  const std::string& own_file() const { return own_file_; }

  // Returns the options that determine the index's content, without those for threads and memory.
  std::string shape() const;

  std::optional<uint64_t> shared_budget() const { return shared_budget_; }
  bool can_stream() const;
  // Returns an upper estimate of the memory of a build that does not stream.
  uint64_t memory_to_build(uint64_t length) const;
  // Sets the threads and the budget. `memory` applies only to a build that can stream. For
  // `set_aside` and `longest_text`, see Workspace.
  void limit(unsigned threads, std::optional<uint64_t> memory, uint64_t set_aside,
             uint64_t longest_text);

 private:
  bool asks_for_parse() const;
  Parsing parsing_by_default(const Backend& backend, const Options& options) const;
  bool should_parse(const Backend& backend, const Options& options, const Text& text,
                    const Route& route, const Job& job) const;
  std::optional<uint64_t> budget() const;

  Choice choose(Text& text, Basics basics, const Job& job) const;

  const Backend* backend_ = nullptr;  // null for index=auto
  Options options_;
  std::optional<uint64_t> shared_budget_;
  uint64_t set_aside_ = 0;
  uint64_t longest_text_ = 0;
  uint64_t sample_rate_;
  std::string own_file_;
};

// Wraps the caller's text, and takes ownership if the options ask the library to free it. This
// cannot fail, so the text is freed whatever goes wrong afterwards.
Text adopt_text(const uint8_t* text, size_t length, const char* options) noexcept;

}  // namespace calzone
