#include <algorithm>

#include "src/base/bits.hpp"
#include "src/input/raw_input.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "compare_answers", 2, 2,
    "FILE FILE\n"
    "Compares two files of answers that run_queries wrote with the argument V.\n"
    "The order of a query's occurrences is ignored. One FILE may be - for standard input.\n"
    "The exit status is 0 if the files agree, 1 if they differ, and 2 after an error."};

struct Record {
  std::string query;  // escaped for printing
  uint64_t count = 0;
  std::vector<std::string> hits;  // sorted
};

class RecordReader {
 public:
  explicit RecordReader(const std::string& path) : input_(path) {
    if (at_end() || std::string_view("CLDE").find(mode_ = take(1)[0]) == std::string_view::npos)
      fail(CALZONE_ERROR_ARGUMENT, name(),
           " is not an output of run_queries with V: it starts with none of C, L, D and E");
  }

  const std::string& name() const { return input_.name(); }
  char mode() const { return mode_; }
  bool at_end() { return input_.peek().empty(); }

  Record next() {
    if (mode_ == 'E') {
      const uint64_t from = number();
      const uint64_t length = number();
      return {concat("the range from ", from), length, {take(length)}};
    }
    Record record = {in_quotes(take(number()))};
    record.count = number();
    const uint64_t size = mode_ == 'D' ? number() : mode_ == 'L' ? sizeof(unsigned long) : 0;
    while (size > 0 && record.hits.size() < record.count) record.hits.push_back(take(size));
    std::ranges::sort(record.hits);
    return record;
  }

 private:
  // `size` comes from the file and may be wrong, so the string grows only as bytes arrive.
  std::string take(uint64_t size) {
    std::string bytes;
    while (bytes.size() < size) {
      const std::string_view some = input_.peek().substr(0, size - bytes.size());
      if (some.empty()) fail(CALZONE_ERROR_DAMAGED, name(), " ends within a record");
      bytes += some;
      input_.consume(some.size());
    }
    return bytes;
  }

  uint64_t number() { return load_unaligned<unsigned long>(take(sizeof(unsigned long)).data()); }

  RawInput input_;
  char mode_ = 0;
};

// Describes the first difference. Returns the empty string if the files agree.
std::string difference_of(RecordReader& one, RecordReader& other, uint64_t& queries) {
  if (one.mode() != other.mode()) return "they answer different kinds of query";
  while (!one.at_end() && !other.at_end()) {
    const Record first = one.next();
    const Record second = other.next();
    const std::string where = concat("query ", ++queries, ", ", first.query, ": ");
    if (first.query != second.query)
      return concat(where, other.name(), " has ", second.query, " instead");
    if (first.count != second.count) return concat(where, first.count, " against ", second.count);
    if (first.hits != second.hits)
      return concat(where, one.mode() == 'L' ? "the positions differ" : "the bytes differ");
  }
  if (one.at_end() && other.at_end()) return "";
  return concat((one.at_end() ? one : other).name(), " ends after ", queries, " queries");
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  using namespace calzone::tools;
  static bool differ = false;
  const int status = run_classic(kUsage, argc, argv, [](Arguments arguments) {
    RecordReader one(arguments[0]);
    RecordReader other(arguments[1]);
    uint64_t queries = 0;
    const std::string difference = difference_of(one, other, queries);
    differ = !difference.empty();
    print(differ ? calzone::concat("different: ", difference, "\n")
                 : calzone::concat("the same on ", queries, " queries\n"));
  });
  return status == 0 && differ ? 1 : status;
}
