// The commands count, locate, display and extract.
#include <calzone_batch.h>

#include <array>
#include <charconv>

#include "tools/calzone/client.hpp"
#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// Prints hits. For display, it buffers hits so that their texts can be extracted in one batch.
class HitPrinter {
 public:
  HitPrinter(const Handle& index, const SearchRequest& request, const PatternBatch& patterns,
             bool with_text)
      : index_(index), request_(request), patterns_(patterns), with_text_(with_text) {}

  void add(const calzone_hit& hit) {
    constexpr uint64_t kBytesAtOnce = uint64_t{1} << 20;
    constexpr size_t kHitsAtOnce = 4096;
    if (!with_text_) return show(hit, {});
    const Range whole = document(hit).positions;
    hits_.push_back(hit);
    ranges_.push_back(overlap(
        whole, widened({hit.position, whole.begin + hit.end}, request_.context, whole.end)));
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
    if (request_.patterns.is_file()) line.text(patterns_.label_key(), patterns_.label(hit.pattern));
    line.document(index_, in).number("offset", hit.offset).number("end", hit.end);
    if (request_.is_approximate()) line.number("distance", hit.distance);
    if (has_strands_) line.text("strand", hit.reverse_strand != 0 ? "-" : "+");
    if (with_text_) line.text("text", text);
    line.print();
  }

  void show(const calzone_hit& hit, std::string_view text) {
    const Document& in = document(hit);
    if (request_.json) return show_json(hit, in, text);
    line_.clear();
    if (request_.patterns.is_file()) add_field(patterns_.label(hit.pattern));
    if (in.is_listed) add_field(in.name);
    add_field(hit.offset);
    if (request_.regex || request_.is_approximate()) add_field(hit.end);
    if (request_.is_approximate()) add_field(hit.distance);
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
  const SearchRequest& request_;
  const PatternBatch& patterns_;
  bool with_text_;
  bool has_strands_ = request_.has_strands() && index_note(index_, "text") != "proteins";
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
int write_format(const SearchRequest& request) {
  if (request.json) fail(CALZONE_ERROR_ARGUMENT, "--json cannot be used with --format");
  const std::string options = request.options() + option_with("format", request.format);
  return with_index(request.index, [&](const Handle& index) {
    const auto write = [&](const PatternBatch& batch) {
      const calzone_reads reads = {sizeof reads, batch.size,         batch.starts,   batch.lengths,
                                   batch.names,  batch.name_lengths, batch.qualities};
      size_t done = 0;
      const int status = with_printing([&](calzone_on_text receive, void* context) {
        return calzone_write_hits(index.get(), &reads, options.c_str(), receive, context, &done);
      });
      batch.check_at(done, status);
    };
    write({});  // bad options are refused before the header
    if (request.format == "sam") {
      check(with_printing([&](calzone_on_text receive, void* context) {
        return calzone_write_sam_header(index.get(), request.command_line.c_str(), receive,
                                        context);
      }));
    }
    for_each_batch(index, request.patterns, write);
    return 0;
  });
}

int search(const SearchRequest& request, bool with_text) {
  if (request.format) return write_format(request);
  const std::string options = request.options();
  return with_index(request.index, [&](const Handle& index) {
    bool found = false;
    for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
      HitPrinter printer(index, request, batch, with_text);
      size_t done = 0;
      const int status = with_callback<calzone_hit>(
          [&](const calzone_hit& hit) {
            found = true;
            printer.add(hit);
            return CALZONE_GO_ON;
          },
          [&](auto receive, void* context) {
            return calzone_locate_many(index.get(), batch.starts, batch.lengths, batch.size,
                                       options.c_str(), receive, context, &done);
          });
      printer.flush();
      batch.check_at(done, status);
    });
    return found ? 0 : kNegative;
  });
}

void extract_from(const Handle& index, const ExtractRequest& request, Range whole,
                  const char* what) {
  if (request.from <= request.to && request.from < whole.size()) {
    return print_text(index, {{Range{whole.begin + request.from,
                                     whole.begin + std::min(request.to, whole.size() - 1) + 1}}});
  }
  extract_all(index, {});  // fails if the index can only count
  tell(request.from > request.to
           ? "calzone: nothing to extract: FROM is past TO"
           : concat("calzone: nothing to extract: the ", what, " has ", whole.size(), " bytes"));
}

}  // namespace

std::string SearchRequest::options() const {
  if (regex && is_approximate())
    fail(CALZONE_ERROR_ARGUMENT,
         "--regex cannot be used with --mismatches, --edits, --reads or --both-strands");
  if (!regex && !syntax.ignore_case && (all || syntax.bytes || syntax.words))
    fail(CALZONE_ERROR_ARGUMENT, "--all, --word-regexp and --bytes need --regex or --ignore-case");
  if (seed && !sample) fail(CALZONE_ERROR_ARGUMENT, "--seed needs --sample");
  return concat(syntax.options(), most == UINT64_MAX ? "" : concat(" max=", most),
                number_option("sample", sample), number_option("seed", seed), regex ? " regex" : "",
                all ? " all" : "", number_option("mismatches", mismatches),
                number_option("edits", edits), flag_option("both_strands", both_strands),
                patterns.has_reads() ? " reads" : "", iupac ? " iupac" : "",
                option_with("pam", pam), option_with("pam5", pam5), best ? " best" : "",
                unique ? " unique" : "", loci ? " loci" : "");
}

int count_command(const SearchRequest& request) {
  const std::string options = request.options();
  return with_index(request.index, [&](const Handle& index) {
    for_each_batch(index, request.patterns, [&](const PatternBatch& batch) {
      std::vector<uint64_t> counts(batch.size);
      size_t done = 0;
      const int status = calzone_count_many(index.get(), batch.starts, batch.lengths, batch.size,
                                            options.c_str(), counts.data(), &done);
      if (request.json) {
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

int locate_command(const SearchRequest& request) { return search(request, false); }

int display_command(const SearchRequest& request) { return search(request, true); }

int extract_command(const ExtractRequest& request) {
  return with_index(request.index, [&](const Handle& index) {
    const NameRequest& chosen = request.document;
    if (chosen.names.empty() && chosen.sources.empty()) {
      if (chosen.are_numbers) fail(CALZONE_ERROR_ARGUMENT, "--number needs --document");
      extract_from(index, request, {0, calzone_length(index.get())}, "text");
      return 0;
    }
    const std::vector<uint64_t> named = documents_named(index.get(), chosen, "names=any one");
    if (chosen.names.empty() && named.size() != 1)
      fail(CALZONE_ERROR_ARGUMENT, "--source selects ", named.size(),
           " documents; choose one with --document");
    for (const uint64_t number : named)
      extract_from(index, request, document_of(index, number).positions, "document");
    return 0;
  });
}

}  // namespace calzone::tools
