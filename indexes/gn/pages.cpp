#include "indexes/gn/pages.hpp"

namespace calzone {

uint64_t Pages::page_of(uint64_t unit) const {
  const uint64_t after =
      partition_index(0, firsts_.size(), [&](uint64_t number) { return firsts_[number] <= unit; });
  if (after == 0 || after == firsts_.size()) fail_damaged();
  return after - 1;
}

void Pages::fields(Fields& field) {
  field("page_size", section_.page_size);
  field("head_size", head_size_);
  field("firsts", firsts_);
  field("pages", section_.extent);
  field.require(page_size() >= kLeastPageSize && page_size() <= kMostPageSize &&
                    std::has_single_bit(page_size()),
                "page_size");
  field.require(head_size_ < page_size(), "head_size");
}

void Pages::Reader::for_each_page(std::span<const Range> ranges, const Visit& visit) {
  const size_t at_once = std::max<size_t>(kMiB / pages_.page_size(), 64);
  std::vector<Wanted> wanted;
  for (size_t range = 0; range < ranges.size(); ++range) {
    if (ranges[range].empty()) continue;
    uint64_t number = pages_.page_of(ranges[range].begin);
    do {
      if (wanted.size() == at_once) serve(std::exchange(wanted, {}), visit);
      wanted.push_back({range, number});
      if (++number >= pages_.firsts_.size()) fail_damaged();
    } while (pages_.firsts_[number] < ranges[range].end);
  }
  if (!wanted.empty()) serve(wanted, visit);
}

void Pages::Reader::serve(std::span<const Wanted> wanted, const Visit& visit) {
  std::vector<uint64_t> numbers;
  numbers.reserve(wanted.size());
  for (const Wanted& one : wanted) {
    if (one.number != last_number_) numbers.push_back(one.number);
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  const std::vector<Page> pages = cache_.fetch(pages_.section_, numbers);
  const auto page_for = [&](uint64_t number) -> const Page& {
    return number == last_number_
               ? last_page_
               : pages[std::ranges::lower_bound(numbers, number) - numbers.begin()];
  };
  for (const Wanted& one : wanted) visit(one.range, page_for(one.number), one.number);
  last_page_ = page_for(wanted.back().number);
  last_number_ = wanted.back().number;
}

Pages::Writer::Writer(PagesOf kind, uint64_t page_size, uint64_t head_size,
                      const std::string& folder)
    : pages_(kind), spool_(folder), page_(page_size), used_(page_size) {
  pages_.section_.page_size = page_size;
  pages_.head_size_ = head_size;
}

void Pages::Writer::begin_page(Bytes head) {
  end_page();
  std::fill(std::ranges::copy(head, page_.begin()).out, page_.end(), 0);
  used_ = pages_.head_size_;
  firsts_.push_back(units_);
}

void Pages::Writer::add(Bytes piece, uint64_t units) {
  if (piece.size() > room()) fail(CALZONE_ERROR_INTERNAL, "a piece does not fit its page");
  const PieceHead head = {static_cast<uint16_t>(piece.size()), static_cast<uint16_t>(units)};
  std::memcpy(&page_[used_], &head, sizeof head);
  std::ranges::copy(piece, &page_[used_ + sizeof head]);
  used_ += sizeof head + piece.size();
  units_ += units;
}

void Pages::Writer::end_page() {
  if (firsts_.empty()) return;
  const Bytes covered = Bytes(page_).first(page_.size() - kPageChecksumSize);
  const uint64_t checksum = page_checksum(covered, pages_.section_.first_key + firsts_.size() - 1);
  std::memcpy(&page_[covered.size()], &checksum, sizeof checksum);
  spool_.append(page_);
}

Pages Pages::Writer::finish() && {
  end_page();
  firsts_.push_back(units_);
  pages_.firsts_ = pack(firsts_);
  pages_.section_.extent = spool_.cut();
  return std::move(pages_);
}

}  // namespace calzone
