// Our backends, through the classic calls as a client makes them.
#include "src/engine/backend.hpp"
#include "src/file/file.hpp"
#include "tools/bench/subject.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::bench {
namespace {

using OwnedIndex = std::unique_ptr<calzone_index, decltype(&calzone_close)>;

uchar* classic_bytes(std::string_view text) { return const_cast<uchar*>(bytes_of(text).data()); }

class CalzoneSubject final : public Subject {
 public:
  CalzoneSubject(const Library& library, const std::string& path) : library_(library) {
    calzone_index* opened = nullptr;
    library.check(library.open(path.c_str(), nullptr, &opened));
    index_.reset(opened);
  }

  uint64_t size() const override {
    uint64_t file_size = 0;
    library_.check(library_.file_size(index_.get(), &file_size));
    return std::max(library_.size(index_.get()), file_size);
  }

  uint64_t count(std::string_view pattern) override {
    ulong found = 0;
    library_.check(library_.count(index_.get(), classic_bytes(pattern), pattern.size(), &found));
    return found;
  }

  bool count_batch(std::span<const uint8_t* const> patterns, std::span<const size_t> lengths,
                   std::span<uint64_t> counts) override {
    library_.check(library_.count_batch(index_.get(), patterns.data(), lengths.data(),
                                        counts.size(), counts.data()));
    return true;
  }

  std::span<const uint64_t> locate(std::string_view pattern) override {
    ulong* positions = nullptr;
    ulong found = 0;
    library_.check(
        library_.locate(index_.get(), classic_bytes(pattern), pattern.size(), &positions, &found));
    positions_.reset(positions);
    return {positions, found};
  }

  void extract(uint64_t from, std::span<char> out) override {
    library_.check(library_.extract(index_.get(), from, from + out.size(),
                                    reinterpret_cast<uint8_t*>(out.data())));
  }

 private:
  Library library_;
  OwnedIndex index_{nullptr, library_.close};
  Malloced<ulong> positions_;
};

double build(const Library& library, std::string options, const std::string& text_path,
             const std::string& index_path) {
  const File file = File::open(text_path);
  const uint64_t length = file.size().value_or(0);
  Malloced<uchar> text;
  reallocate(text, length);
  file.read({text.get(), length});
  const tools::Stopwatch watch;
  void* made = nullptr;
  library.check(library.build(text.release(), length, options.data(), &made));
  const OwnedIndex built(static_cast<calzone_index*>(made), library.close);
  const double seconds = watch.seconds();
  library.check(library.save(built.get(), index_path.c_str()));
  return seconds;
}

}  // namespace

Recipe calzone_recipe(const std::string& mode, const Library& library) {
  return {.name = mode,
          .build =
              [mode, library](const std::string& text, const std::string& index) {
                return build(library, concat("free_text index=", mode), text, index);
              },
          .load =
              [library](std::string_view, const std::string& path) {
                return std::make_unique<CalzoneSubject>(library, path);
              }};
}

std::vector<Recipe> calzone_recipes() {
  std::vector<Recipe> recipes;
  for (const std::string& mode : linked_modes()) recipes.push_back(calzone_recipe(mode));
  return recipes;
}

}  // namespace calzone::bench
