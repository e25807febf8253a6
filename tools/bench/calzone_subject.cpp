// Our backends, through the classic calls as a client makes them.
#include <interface.h>

#include "src/backend/backend.hpp"
#include "src/store/file.hpp"
#include "tools/bench/subject.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

using tools::check;

uchar* classic_bytes(std::string_view text) { return const_cast<uchar*>(bytes_of(text).data()); }

class CalzoneSubject final : public Subject {
 public:
  explicit CalzoneSubject(const std::string& path) : index_(tools::open_loaded(path)) {}

  uint64_t size() const override {
    return std::max(calzone_size(index_.get()), tools::file_size_of(index_));
  }

  uint64_t count(std::string_view pattern) override {
    ulong found = 0;
    check(::count(index_.get(), classic_bytes(pattern), pattern.size(), &found));
    return found;
  }

  bool count_batch(std::span<const uint8_t* const> patterns, std::span<const size_t> lengths,
                   std::span<uint64_t> counts) override {
    check(calzone_count_batch(index_.get(), patterns.data(), lengths.data(), counts.size(),
                              counts.data()));
    return true;
  }

  std::span<const uint64_t> locate(std::string_view pattern) override {
    ulong* positions = nullptr;
    ulong found = 0;
    check(::locate(index_.get(), classic_bytes(pattern), pattern.size(), &positions, &found));
    positions_.reset(positions);
    return {positions, found};
  }

  void extract(uint64_t from, std::span<char> out) override {
    check(calzone_extract(index_.get(), from, from + out.size(),
                          reinterpret_cast<uint8_t*>(out.data())));
  }

 private:
  tools::Handle index_;
  Malloced<ulong> positions_;
};

double build(std::string options, const std::string& text_path, const std::string& index_path) {
  const File file = File::open(text_path);
  const uint64_t length = file.size().value_or(0);
  Malloced<uchar> text;
  reallocate(text, length);
  file.read({text.get(), length});
  const tools::Stopwatch watch;
  const tools::Handle built = tools::make_handle<void*>(
      [&](void** index) { return build_index(text.release(), length, options.data(), index); });
  const double seconds = watch.seconds();
  check(calzone_save(built.get(), index_path.c_str()));
  return seconds;
}

}  // namespace

Recipe calzone_recipe(const std::string& mode) {
  return {.name = mode,
          .build =
              [mode](const std::string& text, const std::string& index) {
                return build(concat("free_text index=", mode), text, index);
              },
          .load = [](std::string_view,
                     const std::string& path) { return std::make_unique<CalzoneSubject>(path); }};
}

std::vector<Recipe> calzone_recipes() {
  std::vector<Recipe> recipes;
  for (const Backend* backend : linked_backends())
    std::ranges::transform(mode_names(*backend), std::back_inserter(recipes), calzone_recipe);
  return recipes;
}

}  // namespace calzone::bench
