#include "src/base/job.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

#include "src/base/bits.hpp"
#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/memory.hpp"
#include "src/base/resources.hpp"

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
         " bytes, which exceeds the memory budget. Use memory=", size_text(enough), " or more");
  }
  spare -= bytes;
}

void Job::for_chunks(const char* stage, uint64_t size, uint64_t chunk,
                     const std::function<void(uint64_t, uint64_t)>& work) const {
  std::atomic<uint64_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto take_chunks = [&](bool reports) {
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

  const uint64_t wanted = std::min<uint64_t>(threads_, divide_up(size, chunk));
  std::vector<std::thread> helpers;
  helpers.reserve(wanted);
  try {
    while (helpers.size() + 1 < wanted) helpers.emplace_back(take_chunks, false);
  } catch (const std::exception&) {
    // The threads that did start take all the chunks.
  }
  take_chunks(true);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
  report(stage, size, size);
}

void Job::side_by_side(const std::function<void(const Job&)>& main, const char* stage,
                       const std::function<void(const Job&)>& side) const {
  Job main_job = *this;
  Job side_job = quiet();
  side_job.threads_ = threads_ / 2;
  main_job.threads_ -= side_job.threads_;
  std::atomic<bool> is_abandoned = false;
  std::future<void> aside;
  try {
    if (threads_ > 1) {
      aside = std::async(std::launch::async, [&] {
        cancel_state().is_abandoned = &is_abandoned;
        side(side_job);
      });
    }
  } catch (const std::system_error&) {
    // This thread does both.
  }
  if (!aside.valid()) {
    side(*this);
    return main(*this);
  }
  try {
    main(main_job);
    while (aside.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      check_cancelled();
      report(stage, 0, 1);
    }
  } catch (...) {
    is_abandoned = true;
    aside.wait();
    throw;
  }
  aside.get();
}

}  // namespace calzone
