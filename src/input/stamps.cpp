#include "src/input/stamps.hpp"

#include <xxhash.h>

#include <array>
#include <ctime>
#include <thread>

namespace calzone {
namespace {

uint64_t hash_of_status(const struct stat& status) {
  const std::array<int64_t, 5> parts = {status.st_size, status.st_mtim.tv_sec,
                                        status.st_mtim.tv_nsec, status.st_ctim.tv_sec,
                                        status.st_ctim.tv_nsec};
  return XXH3_64bits(parts.data(), sizeof parts);
}

std::string_view chars_of_word(const uint64_t& word) {
  return {reinterpret_cast<const char*>(&word), sizeof word};
}

bool is_of_this_tick(const timespec& time) {
  constexpr int64_t kSecond = 1'000'000'000;
  timespec now{};
  clock_gettime(CLOCK_REALTIME_COARSE, &now);
  if (time.tv_sec < now.tv_sec || time.tv_sec > now.tv_sec + 1) return false;
  const int64_t ahead = (time.tv_sec - now.tv_sec) * kSecond + time.tv_nsec - now.tv_nsec;
  return ahead >= 0 && ahead < kSecond / 50;
}

}  // namespace

Stamper::Stamper(const struct stat& status)
    : status_(hash_of_status(status)), content_(XXH3_createState(), XXH3_freeState) {
  if (content_ == nullptr) throw std::bad_alloc();
  XXH3_64bits_reset(content_.get());
  while (is_of_this_tick(status.st_ctim)) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void Stamper::add(std::string_view content) {
  XXH3_64bits_update(content_.get(), content.data(), content.size());
}

std::string Stamper::stamp() const {
  return std::string(chars_of_word(status_))
      .append(chars_of_word(XXH3_64bits_digest(content_.get())));
}

bool Stamper::has_status(std::string_view stamp, const struct stat& status) {
  return stamp.starts_with(chars_of_word(hash_of_status(status)));
}

bool Stamper::have_same_content(std::string_view stamp, std::string_view other) {
  return stamp.size() == 2 * sizeof status_ && other.ends_with(stamp.substr(sizeof status_));
}

}  // namespace calzone
