// From an option string and a text to an index.
#pragma once

#include <memory>
#include <string_view>

#include "src/base/resources.hpp"
#include "src/index/choice.hpp"
#include "src/index/shard.hpp"

namespace calzone {

// The classic interface ignores unknown names; calzone.h refuses them.
enum class UnknownNames { kIgnore, kRefuse };

constexpr OptionSpec kThreadsOption = number_option("threads", 0, 1024);
constexpr OptionSpec kSorterOption = choice_option("sorter", "induced|divsufsort");

// What the option threads asks for. It is at least 1.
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
  // For shards, the option memory covers all the builds that run at once, and `limit` shares it
  // out.
  enum Purpose { kForOneIndex, kForShards };

  // Every option is checked here, before a text is read. `more` are options of the caller's own.
  BuildPlan(std::string_view options, UnknownNames unknown, std::span<const OptionSpec> more = {},
            Purpose purpose = kForOneIndex);

  const Options& options() const { return options_; }

  std::unique_ptr<Shard> build(Text text, calzone_on_progress progress, void* context,
                               std::optional<PackedDocuments::Builder> documents = {}) const;

  // How much of a text that arrives in pieces may be kept in memory, and where the rest goes.
  uint64_t most_text_held() const;
  std::string scratch_folder() const { return std::string(options_.text("tmpdir")); }

  // Where the index is put as it is built, or nothing.
  const std::string& own_file() const { return own_file_; }

  // The options that decide what is built, and not how.
  std::string shape() const;

  std::optional<uint64_t> shared_budget() const { return shared_budget_; }
  bool can_stream() const;
  // An estimate, from above, for a build in memory.
  uint64_t memory_to_build(uint64_t length) const;
  // `memory` binds only a build that can stream.
  void limit(unsigned threads, std::optional<uint64_t> memory);

 private:
  std::optional<uint64_t> budget() const;

  Choice choose(Text& text, Basics basics, const Job& job) const;

  const Backend* backend_ = nullptr;  // for index=auto, none
  Options options_;
  std::optional<uint64_t> shared_budget_;
  uint64_t sample_rate_;
  std::string own_file_;
};

// The caller's text, owned if the options ask the library to free it. This cannot fail, so that the
// text is freed whatever goes wrong afterwards.
Text adopt_text(const uint8_t* text, size_t length, const char* options) noexcept;

}  // namespace calzone
