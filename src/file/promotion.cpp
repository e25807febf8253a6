#include "src/file/promotion.hpp"

namespace calzone {
namespace {

// Approximate times, in nanoseconds.
struct Times {
  double step;   // that guards add to a step
  double block;  // to check a block at its first use
};
constexpr Times kMappedTimes = {20, 150};
constexpr Times kDemandTimes = {100, 700};
constexpr double kDiskBlockTime = 6000;
constexpr double kVerifiedByteTime = 0.05;
constexpr double kLoadedByteTime = 0.25;
constexpr double kDiskByteTime = 0.5;
// What huge pages save in a step.
constexpr double kHugePageGain = 10;
constexpr double kBlocksPerStep = 2;
// The small pages of a smaller mapping fit in the TLB.
constexpr uint64_t kLeastWorthHugePages = 8 * kMiB;

}  // namespace

// The time of an index with paged sections goes into reading those.
bool Promotion::allows_loading() const {
  const ReadSettings& settings = file_->reading().settings();
  const Layout& layout = file_->file().layout();
  if (!file_->is_mapped())
    return settings.loads_if_busy || settings.residence == Residence::kMapped;
  return settings.loads_if_busy && layout.front_size >= kLeastWorthHugePages && !layout.has_pages();
}

double Promotion::cost_of_guards(uint64_t foreseen) const {
  const Times times = file_->is_mapped() ? kMappedTimes : kDemandTimes;
  const auto steps = static_cast<double>(steps_ + foreseen);
  const auto blocks =
      static_cast<double>(file_->blocks_checked()) + kBlocksPerStep * static_cast<double>(foreseen);
  return steps * times.step + blocks * (times.block + (is_cold() ? kDiskBlockTime : 0));
}

double Promotion::cost_to_reach(Stage stage) const {
  return static_cast<double>(file_->file().layout().front_size) *
         ((stage == kLoaded ? kLoadedByteTime : kVerifiedByteTime) +
          (is_cold() ? kDiskByteTime : 0));
}

bool Promotion::is_worth_loading(uint64_t steps) const {
  return stage_ == kGuarded && cost_of_guards(steps) >= cost_to_reach(kLoaded);
}

Promotion::Stage Promotion::paying_stage(uint64_t foreseen) const {
  // A mapped file that can be verified gains only the huge pages from being loaded.
  if (may_load_ &&
      (may_verify_ || stage_ == kVerified
           ? static_cast<double>(steps_ + foreseen) * kHugePageGain >= cost_to_reach(kLoaded)
           : is_worth_loading(foreseen)))
    return kLoaded;
  return may_verify_ && cost_of_guards(foreseen) >= cost_to_reach(kVerified) ? kVerified : kGuarded;
}

bool Promotion::consider(uint64_t foreseen, const std::function<void(Container)>& adopt) const {
  foreseen = std::min(foreseen, kMaxTextLength);
  if (stage_ == kGuarded) file_->disk().look_again();
  if (paying_stage(foreseen) != kGuarded) {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
      for (Stage stage; (stage = paying_stage(foreseen)) != kGuarded;) try_to_reach(stage, adopt);
    }
  }
  return stage_ == kGuarded || (stage_ == kVerified && may_load_);
}

// Each stage is tried once, unless it is cancelled. Queries go on without it if memory is short.
void Promotion::try_to_reach(Stage stage, const std::function<void(Container)>& adopt) const {
  const Reading& reading = file_->reading();
  const unsigned threads = reading.settings().threads;
  const uint64_t claimed = stage == kLoaded ? file_->file().layout().front_size : 0;
  std::atomic<bool>& may_try = stage == kLoaded ? may_load_ : may_verify_;
  may_try = false;
  if (!(stage == kLoaded ? reading.claim(claimed) : reading.fits_in_memory())) return;
  try {
    adopt(stage == kLoaded ? file_->file().load(threads) : file_->verified_mapping(threads));
    stage_ = stage;
    may_verify_ = false;
  } catch (const std::bad_alloc&) {
    reading.give_back(claimed);
  } catch (const Error& error) {
    reading.give_back(claimed);
    may_try = error.code() == CALZONE_ERROR_CANCELLED;
    throw;
  }
}

OpenedFile open_fields(const SharedIndexFile& file, const std::shared_ptr<const Reading>& reading,
                       bool is_read_whole) {
  const ReadSettings& settings = reading->settings();
  const Layout& layout = file->layout();
  std::optional<Section> mapping;
  if (settings.residence == Residence::kMapped && file->is_regular())
    mapping = file->file()->map(layout.front_size);
  OpenedFile opened;
  if (mapping && (is_read_whole || !layout.has_block_sums())) {
    opened.container = file->verified(*mapping);
  } else if (!mapping &&
             (settings.residence == Residence::kLoaded || is_read_whole || !file->is_regular())) {
    opened.container = file->load();
  } else {
    opened.guarded = std::make_shared<GuardedFile>(file, mapping, reading);
    opened.container = opened.guarded->container();
  }
  opened.is_in_use = opened.guarded != nullptr || mapping || layout.has_pages();
  if (opened.is_in_use) file->file()->spare_descriptor();
  return opened;
}

}  // namespace calzone
