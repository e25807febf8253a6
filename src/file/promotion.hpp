// Opens an index file, and replaces its guarded sections by faster ones once that pays.
//
// A guard slows every read. So a busy mapped file is checked whole, after which it needs no guard.
// A busy file may also be loaded into memory. Each is done as soon as it costs less than the work
// that was done without it, plus the work that is foreseen. Work is measured in the steps of a
// search. These classes are thread-safe.
#pragma once

#include "src/file/guarded_file.hpp"

namespace calzone {

class Promotion {
 public:
  explicit Promotion(std::shared_ptr<const GuardedFile> file) : file_(std::move(file)) {}

  const GuardedFile& file() const { return *file_; }
  // Whether queries read guarded sections, and seem to wait for the disk.
  bool is_cold() const { return stage_ == kGuarded && file_->disk().is_cold(); }

  // Records steps that are about to be taken.
  void add(uint64_t steps) const { steps_.fetch_add(steps, std::memory_order_relaxed); }
  // Calls adopt(fields) if it pays to use those from now on, for `foreseen` steps and those that
  // were recorded. Other threads go on meanwhile. Returns whether a later call may do so.
  bool consider(uint64_t foreseen, const std::function<void(Container)>& adopt) const;

  // Whether loading the file would be faster than taking the steps through its guards.
  bool is_worth_loading(uint64_t steps) const;

 private:
  enum Stage { kGuarded, kVerified, kLoaded };

  double cost_of_guards(uint64_t foreseen) const;
  double cost_to_reach(Stage stage) const;
  bool allows_loading() const;
  Stage paying_stage(uint64_t foreseen) const;
  void try_to_reach(Stage stage, const std::function<void(Container)>& adopt) const;

  std::shared_ptr<const GuardedFile> file_;
  mutable std::atomic<Stage> stage_ = kGuarded;
  mutable std::atomic<uint64_t> steps_ = 0;
  mutable std::atomic<bool> may_verify_ = file_->is_mapped();
  mutable std::atomic<bool> may_load_ = allows_loading();
  mutable std::mutex mutex_;
};

// The structures that were made of one file's fields. The earlier ones stay valid, since queries
// may be using them.
template <class Structure>
class Promoted : public Promotion {
 public:
  using Make = std::function<std::unique_ptr<Structure>(Container)>;

  Promoted(std::shared_ptr<const GuardedFile> file, const Structure& first, Make make)
      : Promotion(std::move(file)), current_(&first), make_(std::move(make)) {}

  const Structure& current() const { return *current_.load(std::memory_order_acquire); }

  // These two return the structure to use for the steps. `foresee` is for steps that will also be
  // passed to `expect`, in parts.
  const Structure& expect(uint64_t steps) const {
    if (is_final_.load(std::memory_order_relaxed)) return current();
    const Structure& structure = foresee(steps);
    add(steps);
    return structure;
  }
  const Structure& foresee(uint64_t steps) const {
    const auto adopt = [&](Container container) {
      auto& place = later_[later_[0] == nullptr ? 0 : 1];
      place = make_(std::move(container));
      if constexpr (requires { place->set_promoted(this); }) place->set_promoted(this);
      current_.store(place.get(), std::memory_order_release);
    };
    if (!is_final_.load(std::memory_order_relaxed) && !consider(steps, std::ref(adopt)))
      is_final_ = true;
    return current();
  }

  // Returns a structure of its own, in memory.
  std::unique_ptr<Structure> load(unsigned threads) const {
    return make_(file().file().load(threads));
  }

 private:
  mutable std::atomic<const Structure*> current_;
  mutable std::atomic<bool> is_final_ = false;
  Make make_;
  mutable std::array<std::unique_ptr<Structure>, 2> later_;
};

struct OpenedFile {
  Container container;
  // Null if the sections are not guarded.
  std::shared_ptr<const GuardedFile> guarded;
  // Whether queries may read the file.
  bool is_in_use = false;
};

// `is_read_whole` says that the caller will read all the sections at once.
OpenedFile open_fields(const SharedIndexFile& file, const std::shared_ptr<const Reading>& reading,
                       bool is_read_whole);

}  // namespace calzone
