#include "src/input/limits.hpp"

#include "src/base/shard_limit.hpp"
#include "src/base/text_length.hpp"
#include "src/input/archive_walk.hpp"

namespace calzone {
namespace {

// Fills shards with documents as the writer will.
class ShardCounter {
 public:
  explicit ShardCounter(uint64_t shard_size) : shard_size_(shard_size) {}

  void end_document() {
    if (!document_) return;
    if (shard_size_ > 0 && shard_ > 0 && shard_ + *document_ >= shard_size_) {
      check_shard_count(++shards_);
      shard_ = 0;
    }
    shard_ += *std::exchange(document_, std::nullopt) + 1;
    if (shard_size_ == 0) check_text_length(shard_ - 1, "the text");
  }

  Receiver receiver() {
    Receiver receiver = {[this](std::string_view) {
                           end_document();
                           document_ = 0;
                         },
                         [this](std::string_view bytes) { add(bytes.size()); }};
    receiver.take_size = [this](uint64_t size) { add(size); };
    return receiver;
  }

 private:
  void add(uint64_t size) { document_ = document_.value_or(0) + size; }

  uint64_t shard_size_;
  uint64_t shards_ = 1;
  uint64_t shard_ = 0;
  std::optional<uint64_t> document_;
};

}  // namespace

// The files are read only if their sizes come near a limit.
void check_limits(const Inputs& inputs, const InputSettings& settings, uint64_t shard_size,
                  const FileReader::SettingsFor& settings_for) {
  constexpr uint64_t kLikelyCompression = 8;
  const WarningsDiverted muted;
  uint64_t bytes = 0;
  bool has_huge_file = false;
  FileWalk sizes(settings, inputs, [&](const InputFile& file) {
    const auto size = static_cast<uint64_t>(file.status.st_size);
    bytes +=
        1 + size * (compression_named(file.name) == Compression::kNone ? 1 : kLikelyCompression);
    has_huge_file = has_huge_file || size > kMaxTextLength;
  });
  sizes.walk_all();
  // Two neighbouring shards together have more than the shard size.
  const bool is_near =
      shard_size == 0 ? bytes > kMaxTextLength : bytes / (kMostShards / 2) >= shard_size;
  if (!is_near && !has_huge_file) return;

  ShardCounter counter(shard_size);
  InputSettings own = settings;
  FileReader reader(own, settings_for);
  const auto count = [&](const InputFile& file) {
    if (!reader.trouble_with(file) && !reader.is_binary(file))
      reader.read(file, counter.receiver());
  };
  FileWalk contents(
      own, inputs,
      [&](const InputFile& file) {
        if (is_stream(file) ||
            (!is_near && static_cast<uint64_t>(file.status.st_size) <= kMaxTextLength))
          return;
        if (!file.is_archive) return count(file);
        LeftOut unused;
        own.documents = true;
        walk_archive(file, own, own.keep_going || own.choice.skips_binary, count, unused);
      },
      [&](InputFile& file) { return !is_stream(file) && opens_as_archive(file, own); });
  contents.walk_all();
  counter.end_document();
}

}  // namespace calzone
