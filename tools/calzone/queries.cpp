// The commands count, locate, display and extract.
#include <calzone_batch.h>

#include <array>
#include <charconv>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

const Group kChoosing = {
    {"-m,--max", "N", "Print at most N occurrences of each pattern, not necessarily the first"},
    {"--sample", "N", "Print a uniform random sample of N occurrences of each pattern"},
    {"--seed", "N", "The random seed for --sample (default 1)"}};
constexpr Argument kFormat = {"--format", "NAME", "Print the matches in this format: sam or bed"};

// Prints hits. For display, it buffers hits so that their texts can be extracted in one batch.
class HitPrinter {
 public:
  HitPrinter(const Handle& index, const Request& request, const PatternBatch& patterns)
      : index_(index), request_(request), patterns_(patterns) {}

  void add(const calzone_hit& hit) {
    constexpr uint64_t kBytesAtOnce = uint64_t{1} << 20;
    constexpr size_t kHitsAtOnce = 4096;
    if (!with_text_) return show(hit, {});
    const Range whole = document(hit).positions;
    hits_.push_back(hit);
    ranges_.push_back(
        overlap(whole, widened({hit.position, whole.begin + hit.end}, context_, whole.end)));
    bytes_ += ranges_.back().size();
    if (bytes_ >= kBytesAtOnce || hits_.size() == kHitsAtOnce) flush();
  }

  void flush() {
    if (hits_.empty()) return;
    const std::string text = extract_all(index_, ranges_);
    for (size_t at = 0, offset = 0; at < hits_.size(); offset += ranges_[at++].size())
      show(hits_[at], std::string_view(text).substr(offset, ranges_[at].size()));
    hits_.clear();
    ranges_.clear();
    bytes_ = 0;
  }

 private:
  const Document& document(const calzone_hit& hit) {
    if (!document_ || document_->number != hit.document)
      document_ = document_of(index_, hit.document);
    return *document_;
  }

  void show_json(const calzone_hit& hit, const Document& in, std::string_view text) const {
    JsonLine line;
    if (patterns_.path != nullptr) line.text(patterns_.label_key(), patterns_.label(hit.pattern));
    line.document(index_, in).number("offset", hit.offset).number("end", hit.end);
    if (has_distance_) line.number("distance", hit.distance);
    if (has_strands_) line.text("strand", hit.reverse_strand != 0 ? "-" : "+");
    if (with_text_) line.text("text", text);
    line.print();
  }

  void show(const calzone_hit& hit, std::string_view text) {
    const Document& in = document(hit);
    if (as_json_) return show_json(hit, in, text);
    line_.clear();
    if (patterns_.path != nullptr) add_field(patterns_.label(hit.pattern));
    if (in.is_listed) add_field(in.name);
    add_field(hit.offset);
    if (has_end_) add_field(hit.end);
    if (has_distance_) add_field(hit.distance);
    if (has_strands_) add_field(hit.reverse_strand != 0 ? "-" : "+");
    if (with_text_) add_field(text);
    line_.back() = '\n';
    print(line_);
  }

  void add_field(std::string_view text) {
    append_escaped(line_, text);
    line_ += '\t';
  }

  void add_field(uint64_t number) {
    append_part(line_, number);
    line_ += '\t';
  }

  const Handle& index_;
  const Request& request_;
  const PatternBatch& patterns_;
  bool as_json_ = request_.flag("--json");
  bool with_text_ = request_.has("--context");
  uint64_t context_ = request_.number("--context");
  bool has_distance_ = request_.has("--mismatches") || request_.has("--edits") ||
                       request_.has("--reads") || request_.flag("--both-strands");
  bool has_end_ = has_distance_ || request_.flag("--regex");
  bool has_strands_ = (request_.has("--both-strands") ? request_.flag("--both-strands")
                                                      : request_.has("--reads")) &&
                      index_note(index_, "text") != "proteins";
  std::optional<Document> document_;
  std::vector<calzone_hit> hits_;
  std::vector<Range> ranges_;
  uint64_t bytes_ = 0;
  std::string line_;
};

// Prints one number per line. With short patterns, printing is much of the serial work.
void print_numbers(std::span<const uint64_t> numbers) {
  constexpr ptrdiff_t kMostDigits = 20;
  std::array<char, 16384> lines{};
  while (!numbers.empty()) {
    char* end = lines.data();
    for (; !numbers.empty() && lines.end() - end > kMostDigits; numbers = numbers.subspan(1)) {
      end = std::to_chars(end, end + kMostDigits, numbers[0]).ptr;
      *end++ = '\n';
    }
    print({lines.data(), end});
  }
}

// Prints SAM or BED. Output without hits is still a valid file, so the exit status is always 0.
int write_format(const Handle& index, const Request& request, const std::string& options) {
  bool needs_header = request.text("--format") == "sam";
  const auto write = [&](const PatternBatch& batch) {
    const calzone_reads reads = {sizeof reads, batch.size,         batch.starts,   batch.lengths,
                                 batch.names,  batch.name_lengths, batch.qualities};
    size_t done = 0;
    const int status = with_callback(print_piece, [&](auto receive, void* context) {
      return calzone_write_hits(index.get(), &reads, options.c_str(), receive, context, &done);
    });
    batch.check_at(done, status);
  };
  for_each_batch(index, request, [&](const PatternBatch& batch) {
    if (std::exchange(needs_header, false)) {
      write({});  // bad options are refused before the header
      std::string line = "calzone";
      for (const char* word : request.words()) (line += " ") += shell_word(word);
      receive_from(print_piece, calzone_write_sam_header, index.get(), line.c_str());
    }
    write(batch);
  });
  return 0;
}

int locate_command(const Request& request) {
  if (request.has("--seed") && !request.has("--sample"))
    fail(CALZONE_ERROR_ARGUMENT, "--seed needs --sample");
  if (request.has("--format") && request.flag("--json"))
    fail(CALZONE_ERROR_ARGUMENT, "--json cannot be used with --format");
  const std::string options = matching_options(request) + request.options({kChoosing, {kFormat}});
  return with_index(request, [&](const Handle& index) {
    if (request.has("--format")) return write_format(index, request, options);
    int status = kNegative;
    for_each_batch(index, request, [&](const PatternBatch& batch) {
      HitPrinter printer(index, request, batch);
      const auto take = [&](const calzone_hit* hit) {
        status = 0;
        printer.add(*hit);
      };
      batch.search(calzone_locate_many, index, options, take, [&] { printer.flush(); });
    });
    return status;
  });
}

int count_command(const Request& request) {
  const std::string options = matching_options(request);
  return with_index(request, [&](const Handle& index) {
    for_each_batch(index, request, [&](const PatternBatch& batch) {
      std::vector<uint64_t> counts(batch.size);
      size_t done = 0;
      const int status = calzone_count_many(index.get(), batch.starts, batch.lengths, batch.size,
                                            options.c_str(), counts.data(), &done);
      if (request.flag("--json")) {
        for (size_t at = 0; at < done; ++at)
          JsonLine().text(batch.label_key(), batch.label(at)).number("count", counts[at]).print();
      } else if (batch.names != nullptr) {
        for (size_t at = 0; at < done; ++at)
          print(concat(escaped(batch.label(at)), "\t", counts[at], "\n"));
      } else {
        print_numbers(std::span(counts).first(done));
      }
      batch.check_at(done, status);
    });
    return 0;
  });
}

// `inclusive` has the first and the last offset within `whole`.
void extract_from(const Handle& index, Range inclusive, Range whole, const char* what) {
  const auto [from, to] = inclusive;
  if (from <= to && from < whole.size()) {
    return print_text(
        index, {{Range{whole.begin + from, whole.begin + std::min(to, whole.size() - 1) + 1}}});
  }
  extract_all(index, {});  // fails if the index can only count
  tell(from > to ? "calzone: warning: nothing to extract: FROM is past TO"
                 : concat("calzone: warning: nothing to extract: the ", what, " has ", whole.size(),
                          " bytes"));
}

int extract_command(const Request& request) {
  const Range inclusive = {request.number("FROM"), request.number("TO")};
  const std::vector<std::string> names = request.list("--document");
  return with_index(request, [&](const Handle& index) {
    if (names.empty() && !request.has("--source")) {
      if (request.flag("--number")) fail(CALZONE_ERROR_ARGUMENT, "--number needs --document");
      extract_from(index, inclusive, {0, calzone_length(index.get())}, "text");
      return 0;
    }
    const std::vector<uint64_t> named =
        documents_named(index.get(), request, names, "names=any one");
    if (names.empty() && named.size() != 1)
      fail(CALZONE_ERROR_ARGUMENT, "--source selects ", named.size(),
           " documents; choose one with --document");
    for (const uint64_t number : named)
      extract_from(index, inclusive, document_of(index, number).positions, "document");
    return 0;
  });
}

constexpr Argument kContext = {"-C,--context", "N", "Print N bytes of context on each side", "",
                               "30"};
const Group kExtracting = {
    required({"FROM", "", "The first position, counted from 0"}),
    required({"TO", "", "The last position (inclusive); it may be past the end of the text"}),
    {"--document", "NAME", "Treat FROM and TO as offsets in this document, as printed by locate"},
    kSource,
    kByNumber};

}  // namespace

Commands query_commands() {
  return {{"count",
           "Print the number of occurrences of a pattern",
           count_command,
           {kIndexFile, kPatterns, {kReads, kRegex}, kSyntax, kMatching}},
          {"locate",
           "Print the position of each occurrence of a pattern",
           locate_command,
           {kIndexFile, kPatterns, kChoosing, {kFormat, kReads, kRegex}, kSyntax, kMatching}},
          {"display",
           "Print each occurrence of a pattern with the text around it",
           locate_command,
           {kIndexFile, kPatterns, kChoosing, {kContext, kReads, kRegex}, kSyntax, kMatching}},
          {"extract", "Print a range of the text", extract_command, {kIndexFile, kExtracting}}};
}

}  // namespace calzone::tools
