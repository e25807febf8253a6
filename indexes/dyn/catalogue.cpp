#include "indexes/dyn/catalogue.hpp"

#include "src/engine/packed_notes.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLineBlock = DocumentRecord::kLineBlock;

// With what the allocator keeps beside its block.
uint64_t memory_of(const DocumentRecord& record) { return record.memory() + 16; }

uint64_t lowest_bit(uint64_t number) { return number & -number; }

// The catalogue as a file holds it.
struct Stored {
  Packed extents;  // a length and its separator, or 0 once it is removed
  Packed zero_bytes;
  Packed name_lengths;
  Array<uint8_t> names;
  Packed newlines;
  PackedNotes notes;  // an entry for each document, or empty if none has notes

  void fields(Fields& field) {
    field("extents", extents);
    field("zero_bytes", zero_bytes);
    field("name_lengths", name_lengths);
    field("names", names);
    field("newlines", newlines);
    if (notes.empty() && !field.has("notes")) return;
    notes.fields(field);
  }
};

}  // namespace

uint64_t Catalogue::memory() const {
  return entries_.capacity() * sizeof(Entry) + record_memory_ + sample_homes_.memory();
}

uint64_t Catalogue::start_of(uint64_t document) const {
  uint64_t start = 0;
  for (; document > 0; document -= lowest_bit(document)) start += entries_[document - 1].sum;
  return start;
}

Range Catalogue::positions(uint64_t document) const {
  const uint64_t start = start_of(document);
  return {start, start + (record(document) == nullptr ? 0 : record(document)->length())};
}

uint64_t Catalogue::document_at(uint64_t position) const {
  uint64_t before = 0;
  for (uint64_t step = std::bit_floor(size()); step > 0; step /= 2) {
    if (before + step >= size() || entries_[before + step - 1].sum > position) continue;
    before += step;
    position -= entries_[before - 1].sum;
  }
  return before;
}

void Catalogue::append(DocumentRecord::Owned record) {
  const uint64_t number = size() + 1;
  uint64_t covered = 0;
  for (uint64_t back = 1; back < lowest_bit(number); back *= 2)
    covered += entries_[number - back - 1].sum;
  if (record == nullptr) {
    entries_.push_back({nullptr, next_sample_, covered});
    ++removed_;
    return;
  }
  const Range samples = {next_sample_, next_sample_ + divide_up(record->length(), step_) + 1};
  if (size() == entries_.capacity()) entries_.reserve(size() + size() / 4 + 1);
  sample_homes_.reserve_marks(samples.end);
  const DocumentRecord& kept = *record;
  entries_.push_back({std::move(record), next_sample_, covered + kept.length() + 1});
  next_sample_ = samples.end;
  record_memory_ += memory_of(kept);
}

void Catalogue::add(std::string_view name, Bytes bytes, std::string_view notes) {
  uint64_t newlines = 0;
  append(DocumentRecord::make(
      name, notes, bytes.size(), chars_of(bytes).find('\0') != std::string_view::npos,
      [&](uint64_t block) {
        return newlines +=
               std::ranges::count(bytes.subspan((block - 1) * kLineBlock, kLineBlock), '\n');
      }));
}

void Catalogue::take_back() noexcept {
  next_sample_ = entries_.back().first_sample;
  record_memory_ -= memory_of(*entries_.back().record);
  entries_.pop_back();
}

void Catalogue::remove(uint64_t document) noexcept {
  const DocumentRecord::Owned record = std::move(entries_[document].record);
  for (uint64_t number = document + 1; number <= size(); number += lowest_bit(number))
    entries_[number - 1].sum -= record->length() + 1;
  record_memory_ -= memory_of(*record);
  dead_samples_ += samples_of(document).size();
  ++removed_;
}

SampleGaps Catalogue::sample_gaps() const {
  SampleGaps gaps;
  for (uint64_t document = 0; document < size(); ++document) {
    const Range samples = samples_of(document);
    if (record(document) == nullptr && !samples.empty())
      gaps.ends.emplace_back(samples.end, gaps.total() + samples.size());
  }
  return gaps;
}

void Catalogue::close_gaps() noexcept {
  uint64_t next = 0;
  for (uint64_t document = 0; document < size(); ++document) {
    const uint64_t kept = record(document) == nullptr ? 0 : samples_of(document).size();
    entries_[document].first_sample = std::exchange(next, next + kept);
  }
  next_sample_ = next;
  dead_samples_ = 0;
}

void Catalogue::save(Fields& field) const {
  std::vector<uint64_t> extents(size());
  std::vector<uint64_t> zero_bytes(size());
  std::vector<uint64_t> name_lengths(size());
  std::string names;
  std::vector<uint64_t> newlines;
  PackedNotes::Builder notes;
  for (uint64_t document = 0; document < size(); ++document) {
    const DocumentRecord* const one = record(document);
    notes.add(one == nullptr ? std::string_view() : one->notes());
    if (one == nullptr) continue;
    extents[document] = one->length() + 1;
    zero_bytes[document] = one->has_zero_byte() ? 1 : 0;
    name_lengths[document] = one->name().size();
    names += one->name();
    for (uint64_t block = 1; block <= one->length() / kLineBlock; ++block)
      newlines.push_back(one->newlines_before(block));
  }
  Stored stored = {pack(extents),      pack(zero_bytes),
                   pack(name_lengths), Array<uint8_t>::copy_of(bytes_of(names)),
                   pack(newlines),     std::move(notes).finish()};
  field("catalogue", stored);
}

void Catalogue::load(Fields& field, uint64_t samples) {
  Stored stored;
  field("catalogue", stored);
  reserve(stored.extents.size());
  sample_homes_.reserve_marks(samples);
  uint64_t name_start = 0;
  NoteBlock decoded;
  uint64_t block = 0;
  for (uint64_t document = 0; document < stored.extents.size(); ++document) {
    if (stored.extents[document] == 0) {
      append(nullptr);
      continue;
    }
    const uint64_t length = stored.extents[document] - 1;
    field.require(length / kLineBlock <= stored.newlines.size() - block &&
                      divide_up(length, step_) < samples - next_sample_,
                  "catalogue.extents");
    auto record = DocumentRecord::make(
        chars_of(stored.names.slice(name_start, stored.name_lengths[document])),
        stored.notes.read(document, decoded), length, stored.zero_bytes[document] != 0,
        [&](uint64_t /*own*/) { return stored.newlines[block++]; });
    name_start += record->name().size();
    append(std::move(record));
  }
  field.require(next_sample_ == samples, "catalogue.extents");
}

}  // namespace calzone
