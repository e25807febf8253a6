// The peers that consist of the text and a 32-bit suffix array, in memory and on disk.
#include <divsufsort.h>
#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "src/base/range.hpp"
#include "tools/bench/subject.hpp"

namespace calzone::bench {
namespace {

// libdivsufsort sorts and searches.
class Plain final : public IndexPeer {
 public:
  double build(const Setup& setup) override {
    text_ = read_items<uint8_t>(setup.text_path);
    if (text_.size() >= INT32_MAX) fail_lacking("room for a text of 2 GiB");
    suffixes_.resize(text_.size());
    const tools::Stopwatch watch;
    if (divsufsort(text_.data(), suffixes_.data(), length()) != 0) throw std::bad_alloc();
    const double seconds = watch.seconds();
    std::ofstream out(setup.index_path);
    out.write(reinterpret_cast<const char*>(suffixes_.data()), text_.size() * sizeof(saidx_t));
    if (!out.flush()) fail_io("write", setup.index_path);
    return seconds;
  }

  uint64_t open(const Setup& setup) override {
    text_ = read_items<uint8_t>(setup.text_path);
    suffixes_ = read_items<saidx_t>(setup.index_path);
    return text_.size() * (1 + sizeof(saidx_t));
  }

 private:
  uint64_t count(std::string_view pattern) override { return find(pattern).size(); }

  void locate(std::string_view pattern, Outcome& outcome) override {
    const auto found = find(pattern);
    outcome.add_all(std::vector<uint64_t>(found.begin(), found.end()));
  }

  void extract(uint64_t from, std::span<char> out) override {
    std::memcpy(out.data(), &text_[from], out.size());
  }

  saidx_t length() const { return static_cast<saidx_t>(text_.size()); }

  std::span<const saidx_t> find(std::string_view pattern) const {
    saidx_t first = 0;
    const saidx_t found =
        sa_search(text_.data(), length(), bytes_of(pattern).data(),
                  static_cast<saidx_t>(pattern.size()), suffixes_.data(), length(), &first);
    return std::span(suffixes_).subspan(found > 0 ? first : 0, found);
  }

  std::vector<uint8_t> text_;
  std::vector<saidx_t> suffixes_;
};

// Within one query no page is read twice, and adjacent pages come in one request.
class PagedFile {
 public:
  // The options are "page=SIZE", and then " direct" to bypass the system's cache.
  void open(const std::string& path, const std::string& options) {
    const size_t start = options.find('=') + 1;
    page_size_ = parse_size(options.substr(start, options.find(' ') - start)).value_or(0);
    if (page_size_ == 0) fail(CALZONE_ERROR_OPTION, "the options must start with page=SIZE");
    descriptor_ = ::open(path.c_str(), O_RDONLY | (options.ends_with(" direct") ? O_DIRECT : 0));
    if (descriptor_ < 0) fail_io("open", path);
  }

  // The bytes are valid until `forget`.
  std::string_view bytes(uint64_t from, uint64_t length) {
    const uint64_t first = from / page_size_;
    const uint64_t size = ((from + length + page_size_ - 1) / page_size_ - first) * page_size_;
    Pages& pages = held_[{first, size}];
    if (!pages) {
      pages.reset(static_cast<char*>(std::aligned_alloc(page_size_, size)));
      if (pread(descriptor_, pages.get(), size, static_cast<off_t>(first * page_size_)) < 0)
        fail_io("read", "a page");
      pages_read_ += size / page_size_;
    }
    return {pages.get() + from % page_size_, length};
  }

  void forget() { held_.clear(); }
  uint64_t pages_read() const { return pages_read_; }

 private:
  struct Free {
    void operator()(char* pages) const { std::free(pages); }
  };
  using Pages = std::unique_ptr<char, Free>;

  int descriptor_ = -1;
  uint64_t page_size_ = 0;
  std::map<std::pair<uint64_t, uint64_t>, Pages> held_;
  uint64_t pages_read_ = 0;
};

// A binary search of the files of Plain. It keeps no page from one query to the next.
class PlainOnDisk final : public IndexPeer {
 public:
  uint64_t open(const Setup& setup) override {
    length_ = std::filesystem::file_size(setup.text_path);
    text_.open(setup.text_path, setup.options);
    suffixes_.open(setup.index_path, setup.options);
    return 0;
  }

  uint64_t pages_read() const override { return text_.pages_read() + suffixes_.pages_read(); }

 private:
  uint64_t count(std::string_view pattern) override { return find(pattern).size(); }

  void locate(std::string_view pattern, Outcome& outcome) override {
    const auto found = positions(find(pattern));
    outcome.add_all(std::vector<uint64_t>(found.begin(), found.end()));
  }

  void extract(uint64_t from, std::span<char> out) override {
    text_.forget();
    text_.bytes(from, out.size()).copy(out.data(), out.size());
  }

  std::span<const saidx_t> positions(Range rows) {
    const auto bytes = suffixes_.bytes(rows.begin * sizeof(saidx_t), rows.size() * sizeof(saidx_t));
    return {reinterpret_cast<const saidx_t*>(bytes.data()), rows.size()};
  }

  Range find(std::string_view pattern) {
    text_.forget();
    suffixes_.forget();
    return {first_row_from(pattern, 0), first_row_from(pattern, 1)};
  }

  // Returns the first row whose start compares with the pattern as `least_order` or above.
  uint64_t first_row_from(std::string_view pattern, int least_order) {
    Range rows = {0, length_};
    while (!rows.empty()) {
      const uint64_t row = rows.begin + rows.size() / 2;
      const uint64_t position = positions({row, row + 1})[0];
      const auto start = text_.bytes(position, std::min(length_ - position, pattern.size()));
      rows =
          start.compare(pattern) < least_order ? Range{row + 1, rows.end} : Range{rows.begin, row};
    }
    return rows.begin;
  }

  uint64_t length_ = 0;
  PagedFile text_;
  PagedFile suffixes_;
};

}  // namespace

Subjects plain_subjects() { return {{"plain", make<Plain>}, {"paged", make<PlainOnDisk>}}; }

}  // namespace calzone::bench
