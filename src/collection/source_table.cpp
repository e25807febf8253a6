#include "src/collection/source_table.hpp"

#include <xxhash.h>

#include "src/base/varint.hpp"
#include "src/succinct/packed_log.hpp"

namespace calzone {
namespace {

constexpr uint64_t kKindBits = 3;
constexpr uint64_t kFollowedBit = 4;

// Reads a record, and no bytes far beyond it.
class RecordReader {
 public:
  RecordReader(const Array<uint8_t>& bytes, uint64_t start) : bytes_(bytes), next_(start) {}

  uint64_t number() {
    constexpr uint64_t kLongest = 10;
    const std::string_view all = chars_of(bytes_.slice(next_, kLongest));
    std::string_view rest = all;
    const uint64_t value = take_varint(rest);
    next_ += all.size() - rest.size();
    return value;
  }

  std::string_view sized() {
    const uint64_t size = number();
    const std::string_view part = chars_of(bytes_.slice(next_, size));
    next_ += part.size();
    return part;
  }

 private:
  const Array<uint8_t>& bytes_;
  uint64_t next_;
};

}  // namespace

Source SourceTable::operator[](uint64_t run) const {
  RecordReader own(bytes_, starts_[run]);
  RecordReader shared(bytes_, own.number());
  const uint64_t flags = shared.number();
  return {.kind = static_cast<NameKind>(flags & kKindBits),
          .path = std::string(own.sized()),
          .root = std::string(shared.sized()),
          .target = std::string(own.sized()),
          .format = std::string(shared.sized()),
          .stamp = std::string(own.sized()),
          .stream = own.number(),
          .is_followed = (flags & kFollowedBit) != 0};
}

NameKind SourceTable::kind(uint64_t run) const {
  return static_cast<NameKind>(bytes_[RecordReader(bytes_, starts_[run]).number()] & kKindBits);
}

std::string_view SourceTable::path(uint64_t run) const {
  RecordReader own(bytes_, starts_[run]);
  own.number();
  return own.sized();
}

std::array<std::string, 2> SourceTable::places(uint64_t run) const {
  Source source = (*this)[run];
  if (!source.is_file()) return {};
  return {place_of(source.root, source.path), std::move(source.target)};
}

void SourceTable::list_places(const KeyTable::Put& put) const {
  std::array<std::string, 2> before;
  for (uint64_t run = 0; run < size(); ++run) {
    std::array<std::string, 2> own = places(run);
    for (size_t which = 0; which < own.size(); ++which) {
      std::string_view place = own[which];
      if (place.empty()) continue;
      put(place, run);
      while (place != "/" && !(place = parent_of(place)).empty() &&
             (!lies_in(before[which], place) || before[which] == place))
        put(place, run);
    }
    before = std::move(own);
  }
}

std::vector<uint64_t> SourceTable::runs_at(const std::string& place, bool is_folder) const {
  const auto matches = [&](uint64_t run) {
    return run < size() && std::ranges::any_of(places(run), [&](const std::string& own) {
             return !own.empty() && (is_folder ? lies_in(own, place) : own == place);
           });
  };
  std::vector<uint64_t> runs;
  for (uint64_t run : by_place_.candidates(place)) {
    if (!runs.empty() && run <= runs.back()) continue;
    while (matches(run)) runs.push_back(run++);
  }
  return runs;
}

void SourceTable::fields(Fields& field) {
  field("ends", ends_);
  field("starts", starts_);
  field("bytes", bytes_);
  field("by_place", by_place_);
  field("has_loose", has_loose_);
  field.require(starts_.size() == ends_.size(), "starts");
}

SourceTable::Builder::Builder(uint64_t most_memory, const std::string& folder)
    : bytes_("the list of sources", most_memory / 3, folder),
      ends_(most_memory / 3, folder),
      starts_(most_memory / 3, folder) {}

void SourceTable::Builder::add(const SharedSource& source, uint64_t documents) {
  if (source != source_) end_run();
  source_ = source;
  documents_ += documents;
}

uint64_t SourceTable::Builder::end_run() {
  const SharedSource source = std::exchange(source_, nullptr);
  if (source == nullptr) return hash_;
  has_loose_ = has_loose_ || source->is_loose();
  std::string shared;
  append_varint(shared,
                static_cast<uint64_t>(source->kind) | (source->is_followed ? kFollowedBit : 0));
  append_sized(shared, source->root);
  append_sized(shared, source->format);
  std::string bytes;
  if (shared != shared_) {
    shared_start_ = bytes_.size();
    bytes = shared_ = std::move(shared);
  }
  starts_.append(bytes_.size() + bytes.size());
  ends_.append(documents_);
  append_varint(bytes, shared_start_);
  append_sized(bytes, source->path);
  append_sized(bytes, source->target);
  append_sized(bytes, source->stamp);
  append_varint(bytes, source->stream);
  bytes_.append(bytes_of(bytes));
  return hash_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), hash_ + documents_);
}

SourceTable SourceTable::Builder::finish() && {
  end_run();
  SourceTable table;
  if (ends_.size() == 0) return table;
  table.ends_ = pack_log(std::move(ends_));
  table.starts_ = pack_log(std::move(starts_));
  table.bytes_ = array_of<uint8_t>(std::move(bytes_));
  table.has_loose_ = has_loose_ ? 1 : 0;
  // Checking a candidate takes longer than for a name, so the buckets are smaller.
  table.by_place_ =
      KeyTable(4 * table.size() + 32, [&](const KeyTable::Put& put) { table.list_places(put); });
  return table;
}

}  // namespace calzone
