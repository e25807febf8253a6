#include "src/write/shard_builder.hpp"

#include <xxhash.h>

#include "src/base/error.hpp"

namespace calzone {
namespace {

// Memory for reading the inputs, for the document lists, and for the start of a waiting document.
constexpr uint64_t kReadingMemory = 12 * kMiB;

}  // namespace

ShardBuilder::ShardBuilder(const ShardFolder& folder, BuildPlan plan, uint64_t shard_size,
                           ProgressCallback progress)
    : plan_(std::move(plan)),
      shard_size_(std::min(shard_size, kMaxTextLength)),
      most_waiting_held_(plan_.most_list_held()),
      pool_(folder, plan_, shard_size_,
            kReadingMemory + 2 * std::min(shard_size_, plan_.most_text_held()), progress) {}

void ShardBuilder::begin_document(uint64_t number, std::string_view name) {
  place_waiting();
  if (text_ && numbering_.size() == 0)
    fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
  if (length_ >= shard_size_) submit(false);
  waiting_ = {number, std::string(name),
              Collector("the document", most_waiting_held_, plan_.scratch_folder())};
}

void ShardBuilder::append(Bytes bytes) {
  if (waiting_ && text_ && length_ + waiting_->bytes.size() + bytes.size() >= shard_size_)
    submit(false);
  if (waiting_ && text_) return waiting_->bytes.append(bytes);
  place_waiting();
  put(bytes);
}

void ShardBuilder::set_source(const SharedSource& source) {
  waiting_ ? void(waiting_->source = source) : text().set_source(source);
}

void ShardBuilder::add_notes(std::string_view notes) {
  waiting_ ? void(waiting_->notes += notes) : put_notes(notes);
}

std::vector<Manifest::Entry> ShardBuilder::finish() {
  end_shard(true);
  return pool_.finish();
}

TextBuilder& ShardBuilder::text() {
  if (text_) return *text_;
  const std::string shape = plan_.shape();
  names_hash_ = XXH3_64bits(shape.data(), shape.size());
  bytes_hash_ = {};
  return text_.emplace(plan_, "the shard");
}

void ShardBuilder::place_waiting() {
  if (!waiting_) return;
  text().begin_document(waiting_->name);
  text().set_source(waiting_->source);
  names_hash_ = XXH3_64bits_withSeed(waiting_->name.data(), waiting_->name.size(),
                                     XXH3_64bits_withSeed(&length_, sizeof length_, names_hash_));
  numbering_.append({waiting_->number, waiting_->number + 1});
  ++length_;  // its separator
  waiting_->bytes.read([&](Bytes piece) { put(piece); });
  put_notes(waiting_->notes);
  waiting_.reset();
}

void ShardBuilder::put_notes(std::string_view notes) {
  if (notes.empty()) return;
  text().add_notes(notes);
  names_hash_ = XXH3_64bits_withSeed(notes.data(), notes.size(), names_hash_);
}

void ShardBuilder::put(Bytes bytes) {
  text().append(bytes);
  bytes_hash_.add(bytes);
  length_ += bytes.size();
}

void ShardBuilder::submit(bool is_last) {
  const uint64_t id = bytes_hash_.value() ^ names_hash_ ^ text().end_sources();
  pool_.begin({id, 0, std::exchange(numbering_, {})}, std::move(text()), std::exchange(length_, 0),
              is_last);
  text_.reset();
}

void ShardBuilder::end_shard(bool is_last) {
  place_waiting();
  if (text_) submit(is_last);
}

}  // namespace calzone
