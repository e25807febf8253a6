#include "src/write/shard_pool.hpp"

#include "src/base/error.hpp"
#include "src/write/plan/budget.hpp"

namespace calzone {

ShardPool::ShardPool(const ShardFolder& folder, const BuildPlan& plan, uint64_t shard_size,
                     uint64_t set_aside, ProgressCallback progress)
    : folder_(folder),
      plan_(plan),
      threads_(threads_in(plan.options(), 0)),
      shard_size_(shard_size),
      set_aside_(set_aside),
      job_(1, progress.receive, progress.context) {}

void ShardPool::begin(Manifest::Entry entry, TextBuilder text, uint64_t length, bool is_last) {
  check_shard_count(entries_.size() + 1);
  caller_ = std::this_thread::get_id();
  const std::optional<uint64_t> asked = plan_.shared_budget();
  if (running_.empty()) budget_ = asked ? *asked : usable_memory(length);
  const uint64_t room = budget_ - std::min(budget_ / 2, set_aside_);
  const uint64_t wanted = plan_.memory_to_build(length);
  // A later shard may be larger than this one.
  const uint64_t largest = is_last ? length : std::max(length, shard_size_);
  if (asked && wanted + set_aside_ > *asked && !plan_.can_stream()) {
    fail(CALZONE_ERROR_LIMIT, "with these options a shard is built in memory, and one of ", largest,
         " bytes needs `memory=",
         size_text(round_up(plan_.memory_to_build(largest) + set_aside_, kMiB)), "`, not ",
         size_text(*asked), "; give more memory, or a smaller shard size");
  }
  const uint64_t memory = std::min(wanted, room);
  const auto has_room = [&] {
    uint64_t taken = memory;
    for (const Task& task : running_) {
      if (entries_[task.place].id == entry.id) return false;
      taken += task.memory;
    }
    return running_.size() < threads_ && taken <= room;
  };
  while (!has_room()) wait_for_one();

  const uint64_t at_once = is_last ? running_.size() + 1 : room / std::max<uint64_t>(1, memory);
  const bool is_alone = running_.empty() && (at_once == 1 || threads_ == 1);
  text.limit(static_cast<unsigned>(std::max<uint64_t>(1, threads_ / at_once)),
             asked ? std::optional(is_alone ? room : memory) : std::nullopt, set_aside_, largest);
  const uint64_t id = entries_.emplace_back(std::move(entry)).id;
  Task& task = running_.emplace_back(Task{this, entries_.size() - 1, memory});
  auto build = [this, &task, id, length, own = std::make_shared<TextBuilder>(std::move(text))] {
    task.header_checksum = run(task, id, std::move(*own), length);
  };
  if (!is_alone) return builders_.add([build](Turn& /*turn*/) { build(); });
  report(task);
  build();
  retire_oldest();
}

std::vector<Manifest::Entry> ShardPool::finish() {
  caller_ = std::this_thread::get_id();
  while (!running_.empty()) wait_for_one();
  return std::exchange(entries_, {});
}

uint64_t ShardPool::run(Task& task, uint64_t id, TextBuilder text, uint64_t length) const {
  if (const std::optional<uint64_t> checksum = folder_.finished_shard(id, length)) return *checksum;
  const std::unique_ptr<Shard> shard = text.finish(note_progress, &task);
  Job(1, note_progress, &task).report("saving", 0, 1);
  return folder_.save(shard->container(), id);
}

int ShardPool::note_progress(void* task, const char* stage, uint64_t done, uint64_t total) {
  Task& own = *static_cast<Task*>(task);
  {
    const std::lock_guard lock(own.pool->mutex_);
    own.stage = stage;
    own.done = done;
    own.total = total;
  }
  if (std::this_thread::get_id() == own.pool->caller_.load()) own.pool->report(own);
  return CALZONE_GO_ON;
}

void ShardPool::report(const Task& task) {
  std::unique_lock lock(mutex_);
  const std::string stage = concat(task.stage, ", shard ", task.place + 1);
  const uint64_t done = task.done;
  const uint64_t total = task.total;
  lock.unlock();
  job_.report(stage.c_str(), done, total);
}

void ShardPool::wait_for_one() {
  builders_.finish_oldest([&] { report(running_.front()); });
  retire_oldest();
}

void ShardPool::retire_oldest() {
  entries_[running_.front().place].header_checksum = running_.front().header_checksum;
  running_.pop_front();
}

}  // namespace calzone
