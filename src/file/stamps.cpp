#include "src/file/stamps.hpp"

#include <xxhash.h>

#include <array>
#include <ctime>
#include <thread>

#include "src/file/collector.hpp"

namespace calzone {
namespace {

constexpr size_t kHashSize = sizeof(uint64_t);
constexpr auto kMostBytesCompared = static_cast<off_t>(16 * kMiB);

std::string hash_chars(uint64_t hash) { return {reinterpret_cast<const char*>(&hash), kHashSize}; }

// The number of parts of a file's status that a hash covers. Format version 2 omits the inode.
enum Covered : size_t { kToModification = 3, kToChange = 5, kToInode = 6 };

std::string hash_of_status(const struct stat& status, Covered covered) {
  const std::array<int64_t, kToInode> parts = {
      status.st_size,        status.st_mtim.tv_sec,  status.st_mtim.tv_nsec,
      status.st_ctim.tv_sec, status.st_ctim.tv_nsec, static_cast<int64_t>(status.st_ino)};
  return hash_chars(XXH3_64bits(parts.data(), covered * sizeof parts[0]));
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

Stamper::Stamper(const struct stat& status) : status_(status) {
  while (is_of_this_tick(status.st_ctim)) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

std::string Stamper::stamp(bool is_unpacked) const {
  return hash_of_status(status_, kToInode) + hash_chars(content_.value()) +
         (is_unpacked || status_.st_size > kMostBytesCompared
              ? hash_of_status(status_, kToModification)
              : "");
}

bool Stamper::has_status(std::string_view stamp, const struct stat& status) {
  return stamp.starts_with(hash_of_status(status, kToInode)) ||
         stamp.starts_with(hash_of_status(status, kToChange));
}

bool Stamper::have_same_content(std::string_view stamp, std::string_view other) {
  return std::min(stamp.size(), other.size()) >= 2 * kHashSize &&
         stamp.substr(kHashSize, kHashSize) == other.substr(kHashSize, kHashSize);
}

bool Stamper::looks_changed(std::string_view stamp, const std::string& path,
                            const struct stat& status) {
  if (has_status(stamp, status)) return false;
  if (stamp.size() > 2 * kHashSize)
    return !stamp.ends_with(hash_of_status(status, kToModification));
  if (!S_ISREG(status.st_mode) || status.st_size > kMostBytesCompared) return true;
  Stamper now(status);
  const File file = File::open(path);
  read_pieces(file, [&](Bytes piece) { now.add(chars_of(piece)); });
  return !have_same_content(stamp, now.stamp(false));
}

}  // namespace calzone
