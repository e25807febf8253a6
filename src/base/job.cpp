#include "src/base/job.hpp"

#include <algorithm>
#include <atomic>
#include <exception>

#include "src/base/bits.hpp"
#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/memory.hpp"
#include "src/base/resources.hpp"
#include "src/base/team.hpp"

namespace calzone {

Job::Job(unsigned threads, calzone_on_progress progress, void* context, Workspace workspace,
         Sorter sorter)
    : threads_(threads > 0 ? threads : usable_processors()),
      progress_(progress),
      context_(context),
      workspace_(std::move(workspace)),
      sorter_(sorter) {}

void Job::report(const char* stage, uint64_t done, uint64_t total) const {
  check_cancelled();
  if (progress_ != nullptr && progress_(context_, stage, done, total) != 0) {
    fail(CALZONE_ERROR_CANCELLED, "the build was cancelled while ", stage);
  }
}

void Job::claim(uint64_t bytes, std::string_view purpose, uint64_t later) const {
  if (!workspace_.is_bounded()) return;
  uint64_t& spare = workspace_.lender != nullptr ? workspace_.lender->spare : workspace_.spare;
  if (bytes > spare) {
    // Extra threads may use half of the spare memory that a larger budget adds, and buffers use a
    // little more.
    const uint64_t enough = workspace_.advised(workspace_.budget + (bytes + later) / 8 * 17);
    fail(CALZONE_ERROR_LIMIT, purpose, " needs ", bytes,
         " bytes, which exceeds the memory budget. Use `memory=", size_text(enough), "` or more");
  }
  spare -= bytes;
}

void Job::for_chunks(const char* stage, uint64_t size, uint64_t chunk,
                     const std::function<void(uint64_t, uint64_t)>& work) const {
  std::atomic<uint64_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto take_chunks = [&](unsigned member) {
    const bool reports = member == 0;
    if (!reports) cancel_state().is_abandoned = &failed;
    try {
      for (uint64_t begin = 0; !failed && (begin = next.fetch_add(chunk)) < size;) {
        reports ? report(stage, begin, size) : check_cancelled();
        work(begin, std::min(size, begin + chunk));
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };

  const auto wanted = static_cast<unsigned>(std::min<uint64_t>(threads_, divide_up(size, chunk)));
  wanted <= 1 ? take_chunks(0) : Team(wanted).run(take_chunks);
  if (failure) std::rethrow_exception(failure);
  report(stage, size, size);
}

void Job::side_by_side(const std::function<void(const Job&)>& main, const char* stage,
                       const std::function<void(const Job&)>& side) const {
  if (threads_ == 1) {
    side(*this);
    return main(*this);
  }
  Job main_job = *this;
  Job side_job = quiet();
  side_job.threads_ = threads_ / 2;
  main_job.threads_ -= side_job.threads_;
  ThreadPool pool(1);
  pool.add([&](Turn& /*turn*/) { side(side_job); });
  // If no thread could be started, `side` must still not wait for `main`.
  if (pool.helpers() == 0) pool.finish_oldest();
  main(main_job);
  if (pool.unfinished() > 0) pool.finish_oldest([&] { report(stage, 0, 1); });
}

}  // namespace calzone
