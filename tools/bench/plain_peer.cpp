#include <divsufsort.h>

#include <algorithm>

#include "src/base/error.hpp"
#include "src/file/atomic_file.hpp"
#include "tools/bench/subject.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

std::span<uint8_t> bytes_in(std::vector<saidx_t>& suffixes) {
  return {reinterpret_cast<uint8_t*>(suffixes.data()), suffixes.size() * sizeof(saidx_t)};
}

class PlainSubject final : public Subject {
 public:
  PlainSubject(std::string_view text, const std::string& path)
      : text_(text), suffixes_(text.size()) {
    File::open(path).read(bytes_in(suffixes_));
  }

  uint64_t size() const override { return text_.size() + suffixes_.size() * sizeof(saidx_t); }

  uint64_t count(std::string_view pattern) override { return find(pattern).size(); }

  std::span<const uint64_t> locate(std::string_view pattern) override {
    const auto found = find(pattern);
    positions_ = std::vector<uint64_t>(found.begin(), found.end());
    return positions_;
  }

  void extract(uint64_t from, std::span<char> out) override {
    text_.copy(out.data(), out.size(), from);
  }

 private:
  std::span<const saidx_t> find(std::string_view pattern) const {
    const auto length = static_cast<saidx_t>(text_.size());
    saidx_t first = 0;
    const saidx_t found =
        sa_search(bytes_of(text_).data(), length, bytes_of(pattern).data(),
                  static_cast<saidx_t>(pattern.size()), suffixes_.data(), length, &first);
    return std::span(suffixes_).subspan(found > 0 ? first : 0, found);
  }

  std::string text_;
  std::vector<saidx_t> suffixes_;
  std::vector<uint64_t> positions_;
};

double build_plain(const std::string& text_path, const std::string& index_path) {
  const File file = File::open(text_path);
  std::vector<uint8_t> text(file.size().value_or(0));
  if (text.size() >= INT32_MAX) fail(CALZONE_ERROR_LIMIT, "the peer plain takes texts under 2 GiB");
  file.read(text);
  std::vector<saidx_t> suffixes(text.size());
  const tools::Stopwatch watch;
  if (divsufsort(text.data(), suffixes.data(), static_cast<saidx_t>(text.size())) != 0) {
    throw std::bad_alloc();
  }
  const double seconds = watch.seconds();
  AtomicFile out(index_path);
  out.file().write(bytes_in(suffixes));
  out.commit();
  return seconds;
}

}  // namespace

// Not kept: every build time is a ratio to this sort, so it is timed in the same run.
Recipe plain_recipe() {
  return {.name = "plain",
          .peer = true,
          .build = build_plain,
          .load = [](std::string_view text, const std::string& path) {
            return std::make_unique<PlainSubject>(text, path);
          }};
}

}  // namespace calzone::bench
