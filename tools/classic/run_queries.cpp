// Scripts parse what this writes to standard error, so its wording is that of the original tool.
#include <interface.h>

#include "src/file/collector.hpp"
#include "src/input/query_files.hpp"
#include "src/input/raw_input.hpp"
#include "src/input/typed_text.hpp"
#include "tools/common/handle.hpp"
#include "tools/common/stopwatch.hpp"

namespace calzone::tools {
namespace {

constexpr Usage kUsage = {
    "run_queries", 2, 4,
    "INDEX C|L|E [V]\n       run_queries INDEX D NUMC [V]\n"
    "Reads queries from standard input, runs them on INDEX, and prints times to standard error.\n"
    "C counts and L locates the patterns in a file from genpatterns.\n"
    "D displays their occurrences, with NUMC bytes of context on each side.\n"
    "E extracts the intervals in a file from genintervals.\n"
    "With V, the answers are written to standard output as binary records."};

constexpr const char* kInput = "standard input";

class Runner {
 public:
  Runner(char* name, char mode, bool records) : records_(records) {
    const Stopwatch watch;
    index_ = make_handle<void*>([&](void** index) { return load_index(name, index); });
    load_seconds_ = watch.seconds();
    tell(concat("Load index time = ", fixed(load_seconds_, 2), " secs"));
    tell(concat("Index size = ", calzone_size(index_.get()) / 1024, " Kb"));
    input_ = decode_typed(chars_of(Buffer<uint8_t>(read_whole(open_input("-"))).span()), kInput);
    record({&mode, 1});
  }

  void count_all() {
    const QueryHeader header = for_each_pattern([&](uchar* pattern, ulong length) {
      ulong found = 0;
      timed([&] { return count(index_.get(), pattern, length, &found); });
      record_number(found);
      total_ += found;
    });
    const uint64_t bytes = header.number * header.length;
    tell(concat("Total Num occs found = ", total_));
    tell(concat("Count time = ", fixed(seconds_ * 1000, 4), " msecs"));
    tell_rate("Count_time/Pattern_chars", seconds_, bytes, "msecs/chars");
    tell_rate("Count_time/Num_patterns", seconds_, header.number, "msecs/patterns\n");
    tell_rate("(Load_time+Count_time)/Pattern_chars", with_load(), bytes, "msecs/chars");
    tell_rate("(Load_time+Count_time)/Num_patterns", with_load(), header.number,
              "msecs/patterns\n");
  }

  void locate_all() {
    for_each_pattern([&](uchar* pattern, ulong length) {
      ulong* positions = nullptr;
      ulong found = 0;
      timed([&] { return locate(index_.get(), pattern, length, &positions, &found); });
      const Malloced<ulong> owned(positions);
      record_number(found);
      record({reinterpret_cast<const char*>(positions), found * sizeof(ulong)});
      total_ += found;
    });
    tell(concat("Total Num occs found = ", total_));
    tell(concat("Locate time = ", fixed(seconds_, 2), " secs"));
    tell_rate("Locate_time/Num_occs", seconds_, total_, "msec/occss\n");
    tell_rate("(Load_time+Locate_time)/Num_occs", with_load(), total_, "msecs/occs\n");
  }

  void display_all(ulong numc) {
    for_each_pattern([&](uchar* pattern, ulong length) {
      uchar* snippets = nullptr;
      ulong* lengths = nullptr;
      ulong found = 0;
      timed([&] {
        return display(index_.get(), pattern, length, numc, &found, &snippets, &lengths);
      });
      const Malloced<uchar> owned_snippets(snippets);
      const Malloced<ulong> owned_lengths(lengths);
      record_number(found);
      record_number(length + 2 * numc);
      record(chars_of({snippets, found * (length + 2 * numc)}));
      for (ulong i = 0; i < found; ++i) total_ += lengths[i];
    });
    tell(concat("Snippet length ", numc));
    tell(concat("Total num chars extracted = ", total_));
    tell(concat("Display time = ", fixed(seconds_, 2), " secs"));
    tell_rate("Time_display/Tot_num_chars", seconds_, total_, "msecs/chars\n");
    tell_rate("(Load_time+Time_display)/Tot_num_chars", with_load(), total_, "msecs/chars\n");
  }

  void extract_all() {
    const auto [header, intervals] = parse_interval_file(input_, kInput);
    tell(header_start(header.number, header.length, escaped(header.file)));
    for (const Interval interval : intervals) {
      uchar* snippet = nullptr;
      ulong length = 0;
      timed([&] { return extract(index_.get(), interval.from, interval.to, &snippet, &length); });
      const Malloced<uchar> owned(snippet);
      record_number(interval.from);
      record_number(length);
      record(chars_of({snippet, length}));
      total_ += length;
    }
    tell(concat("Total num chars extracted = ", total_));
    tell(concat("Extract time = ", fixed(seconds_, 2), " secs"));
    tell_rate("Extract_time/Num_chars_extracted", seconds_, total_, "msecs/chars\n");
    tell_rate("(Load_time+Extract_time)/Num_chars_extracted", with_load(), total_, "msecs/chars\n");
  }

 private:
  // Writes the start of each pattern's record, and calls `query` to write the rest.
  template <class Query>
  QueryHeader for_each_pattern(Query query) {
    const PatternFile patterns = parse_pattern_file(input_, kInput);
    const QueryHeader& header = patterns.header;
    tell(concat("# patterns = ", header.number, " length = ", header.length, " file = ",
                escaped(header.file), " forbidden chars = ", join(bytes_of(header.forbidden), "")));
    for (uint64_t i = 0; i < header.number; ++i) {
      record_number(header.length);
      record(patterns[i]);
      query(const_cast<uchar*>(bytes_of(patterns[i]).data()), header.length);
    }
    return header;
  }

  template <class Call>
  void timed(Call call) {
    const Stopwatch watch;
    check(call());
    seconds_ += watch.seconds();
  }

  double with_load() const { return seconds_ + load_seconds_; }

  static void tell_rate(const char* name, double seconds, uint64_t units, const char* unit) {
    const double rate = units == 0 ? 0 : seconds * 1000 / static_cast<double>(units);
    tell(concat(name, " = ", fixed(rate, 4), " ", unit));
  }

  void record(std::string_view bytes) const {
    if (records_) print(bytes);
  }
  void record_number(ulong number) const {
    record({reinterpret_cast<const char*>(&number), sizeof number});
  }

  Handle index_;
  bool records_;
  std::string input_;
  double load_seconds_ = 0;
  double seconds_ = 0;
  uint64_t total_ = 0;  // occurrences, or bytes
};

void run(Arguments arguments) {
  // As in the original tool, only the first letter of the mode and of V is examined.
  const char mode = arguments[1][0];
  if (std::string_view("CLED").find(mode) == std::string_view::npos) {
    fail(CALZONE_ERROR_ARGUMENT, "the mode must be C, L, E or D, not ", in_quotes(arguments[1]));
  }
  Arguments rest = arguments.subspan(2);
  ulong numc = 0;
  if (mode == 'D') {
    numc = number_argument("NUMC", rest.empty() ? "" : rest[0], 0, kMaxTextLength);
    rest = rest.subspan(1);
  }
  if (rest.size() > 1 || (rest.size() == 1 && rest[0][0] != 'V')) {
    fail(CALZONE_ERROR_ARGUMENT, "only V may follow the mode, not ", in_quotes(join(rest, " ")));
  }
  Runner runner(arguments[0], mode, !rest.empty());
  switch (mode) {
    case 'C': runner.count_all(); break;
    case 'L': runner.locate_all(); break;
    case 'D': runner.display_all(numc); break;
    default: runner.extract_all();
  }
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_classic(calzone::tools::kUsage, argc, argv, calzone::tools::run);
}
