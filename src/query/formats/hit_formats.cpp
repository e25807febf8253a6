#include "src/query/formats/hit_formats.hpp"

#include <unordered_set>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/collection/source.hpp"
#include "src/query/approximate/alignment.hpp"
#include "src/query/choose.hpp"
#include "src/query/convert.hpp"
#include "src/query/pipeline.hpp"

namespace calzone {
namespace {

constexpr size_t kTextAtOnce = 256 * kKiB;

void require_records(const Index& index) {
  if (index.documents().size() == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "SAM and BED need named records, and this index was built from a single text. Build it "
         "with `fasta`");
}

// Characters that the format does not allow in a name become underscores.
void append_name(std::string& out, std::string_view name, char also_forbidden) {
  const size_t start = out.size();
  out += name;
  for (char& letter : std::span(out).subspan(start)) {
    if (letter < '!' || letter > '~' || letter == also_forbidden) letter = '_';
  }
}

// Section 1.2.1 of the SAM specification gives the characters of a reference's name.
std::string reference_name(std::string_view word) {
  std::string name;
  append_name(name, word, ' ');
  for (char& letter : name) {
    if (std::string_view("\\,\"`'()[]{}<>").find(letter) != std::string_view::npos) letter = '_';
  }
  if (name.starts_with('*') || name.starts_with('=')) name[0] = '_';
  return name;
}

void refuse_sam_for_proteins(const Index& index) {
  if (index.spelling().kind == TextKind::kProteins)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "SAM is for nucleotides, and this index contains proteins. Use `format=bed`");
}

// Writes the lines of one read after another.
class HitFormatter {
 public:
  HitFormatter(const Index& index, const Reads& reads, const Query& query, bool as_bed)
      : index_(index), reads_(reads), query_(query), as_bed_(as_bed), hit_of_(index) {}

  // Appends the lines of one read to `out`, and calls flush() at intervals, which may empty it.
  // Returns false if `flush` returned false.
  template <class Flush>
  bool write(size_t read, std::span<const Match> matches, bool has_one_best, std::string& out,
             Flush flush) {
    begin_read(read);
    if (matches.empty()) {
      if (!as_bed_) add_unmapped(out);
      return true;
    }
    // The primary line comes first.
    const Match* const primary =
        as_bed_ ? matches.data() : &*std::ranges::min_element(matches, is_better);
    for (size_t first = 0; first < matches.size(); first += kHitsAtOnce) {
      some_.clear();
      if (first == 0) some_.push_back(primary);
      for (const Match& match :
           matches.subspan(first, std::min(kHitsAtOnce, matches.size() - first))) {
        if (&match != primary) some_.push_back(&match);
      }
      fetch_texts();
      for (size_t hit = 0; hit < some_.size(); ++hit) {
        as_bed_ ? add_bed(*some_[hit], out)
                : add_sam(*some_[hit], texts_[hit], some_[hit] == primary, has_one_best,
                          matches.size(), out);
      }
      if (!flush()) return false;
    }
    return true;
  }

 private:
  static constexpr size_t kHitsAtOnce = 512;
  // The maximum length of a read's name in BAM.
  static constexpr size_t kLongestName = 254;

  void begin_read(size_t number) {
    number_ = number;
    name_.clear();
    const std::string_view name = chars_of(reads_.names[number]);
    append_name(name_, as_bed_ ? name : name.substr(0, kLongestName), as_bed_ ? ' ' : '@');
    if (name_.empty()) name_ = as_bed_ ? "." : "*";
    if (as_bed_) return;
    strands_[0] = chars_of(reads_.sequences[number]);
    for (char& letter : strands_[0]) letter = kSamLetters[static_cast<uint8_t>(letter)];
    qualities_[0] = reads_.qualities == nullptr || strands_[0].empty()
                        ? "*"
                        : chars_of({reads_.qualities[number], strands_[0].size()});
    strands_[1].clear();
  }

  // Extracts the text of the matches in `some_`. An exact match of plain bases needs no text.
  void fetch_texts() {
    if (as_bed_) return;
    const bool is_literal = !query_.sequence.expands_codes && query_.sequence.reads_bases();
    pieces_.clear();
    size_t size = 0;
    for (const Match* match : some_) size += match->positions.size();
    bytes_.resize(size);
    texts_.clear();
    auto* out = reinterpret_cast<uint8_t*>(bytes_.data());
    for (const Match* match : some_) {
      const bool is_known = is_literal && match->distance == 0;
      texts_.push_back(chars_of({out, is_known ? 0 : match->positions.size()}));
      if (!is_known)
        pieces_.push_back({match->positions, std::exchange(out, out + match->positions.size())});
    }
    if (pieces_.empty()) return;
    index_.extract(pieces_, 1);
    for (char& letter : bytes_) letter = kSamLetters[static_cast<uint8_t>(letter)];
  }

  calzone_hit add_record_name(const Match& match, std::string& out) {
    const calzone_hit hit = hit_of_(number_, match);
    if (std::exchange(document_, hit.document) != hit.document) {
      const std::string_view word = first_word(index_.documents().name(hit.document));
      record_ = as_bed_ ? "" : reference_name(word);
      if (as_bed_) append_name(record_, word, ' ');
      if (record_.empty())
        fail(CALZONE_ERROR_UNSUPPORTED, "record number ", hit.document, " has no name");
    }
    out += record_;
    return hit;
  }

  template <class... Parts>
  static void add_parts(std::string& out, const Parts&... parts) {
    (append_part(out, parts), ...);
  }

  void add_bed(const Match& match, std::string& out) {
    const calzone_hit hit = add_record_name(match, out);
    add_parts(out, "\t", hit.offset, "\t", hit.end, "\t", name_, "\t", hit.distance,
              index_.spelling().kind == TextKind::kProteins ? "\t.\n"
              : match.is_reverse                            ? "\t-\n"
                                                            : "\t+\n");
  }

  void add_unmapped(std::string& out) const {
    add_parts(out, name_, "\t4\t*\t0\t0\t*\t*\t0\t0\t",
              strands_[0].empty() ? "*" : std::string_view(strands_[0]), "\t", qualities_[0], "\n");
  }

  void add_sam(const Match& match, std::string_view text, bool is_primary, bool is_alone,
               size_t hits, std::string& out) {
    const size_t side = match.is_reverse ? 1 : 0;
    if (strands_[side].empty()) {
      strands_[1] = other_strand(strands_[0]);
      qualities_[1].assign(qualities_[0].rbegin(), qualities_[0].rend());
    }
    align(strands_[side], text.empty() ? strands_[side] : text,
          query_.sequence.expands_codes ? kIupacBases : kReadBases, query_.tolerance, alignment_);
    add_parts(out, name_, "\t", 16 * side + (is_primary ? 0 : 256), "\t");
    const calzone_hit hit = add_record_name(match, out);
    add_parts(out, "\t", hit.offset + 1, is_primary && is_alone ? "\t255\t" : "\t0\t",
              alignment_.cigar, "\t*\t0\t0\t", strands_[side], "\t", qualities_[side],
              "\tNM:i:", alignment_.edits, "\tMD:Z:", alignment_.differences, "\tNH:i:", hits,
              "\n");
  }

  // BAM stores the IUPAC letters in upper case, without U.
  static constexpr auto kSamLetters = [] {
    std::array<char, UINT8_MAX + 1> letters{};
    for (size_t byte = 0; byte < letters.size(); ++byte)
      letters[byte] = kIupacBases[byte] == 0 ? 'N' : kSetLetters[kIupacBases[byte]];
    return letters;
  }();

  const Index& index_;
  const Reads& reads_;
  const Query& query_;
  bool as_bed_;
  HitMaker hit_of_;
  uint64_t document_ = UINT64_MAX;
  std::string record_;  // the name of `document_`

  size_t number_ = 0;  // of the read
  std::string name_;
  std::array<std::string, 2> strands_;
  std::array<std::string, 2> qualities_;
  std::vector<const Match*> some_;
  std::vector<Piece> pieces_;
  std::string bytes_;
  std::vector<std::string_view> texts_;  // of `some_`
  Alignment alignment_;
};

class FormatSink final : public MatchSink {
 public:
  FormatSink(HitFormatter formatter, size_t first, Turn& turn, const ReceiveText& receive,
             size_t& done)
      : formatter_(std::move(formatter)),
        read_(first),
        turn_(turn),
        receive_(receive),
        done_(done) {}

  bool add(const Match& match) override { return matches_.push_back(match), true; }

  bool end_pattern(bool has_one_best) override {
    // A group that waits for its turn holds more, so that it seldom has to stop.
    const size_t most = turn_.is_direct() ? kTextAtOnce : 16 * kMiB;
    if (!formatter_.write(read_, matches_, has_one_best, text_,
                          [&] { return text_.size() < most || flush(); }))
      return false;
    matches_.clear();
    ++read_;
    return true;
  }

  bool flush() override {
    return turn_.give(
        [&receive = receive_, &done = done_, end = read_, text = std::exchange(text_, {})] {
          if (!text.empty() && !receive(text)) return false;
          done = end;
          return true;
        });
  }

 private:
  HitFormatter formatter_;
  size_t read_;
  Turn& turn_;
  const ReceiveText& receive_;
  size_t& done_;
  std::vector<Match> matches_;
  std::string text_;
};

}  // namespace

void write_sam_header(const Index& index, std::string_view command_line,
                      const ReceiveText& receive) {
  require_records(index);
  refuse_sam_for_proteins(index);
  const Documents& documents = index.documents();
  std::unordered_set<std::string> names;
  std::string header = "@HD\tVN:1.6\tSO:unsorted\tGO:query\n";
  bool has_warned = false;
  for (uint64_t document = 0; document < documents.size(); ++document) {
    const uint64_t length = documents.positions(document).size();
    if (length == 0) continue;
    const std::string_view word = first_word(documents.name(document));
    const std::string name = reference_name(word);
    if (name.empty()) fail(CALZONE_ERROR_UNSUPPORTED, "record number ", document, " has no name");
    if (length > INT32_MAX)
      fail(CALZONE_ERROR_LIMIT, "SAM allows a record at most ", INT32_MAX, " bases, and ",
           in_quotes(word), " has ", length, ". Use `format=bed`");
    if (!names.insert(name).second)
      fail(CALZONE_ERROR_UNSUPPORTED,
           "SAM needs a different name for each record, and several have ", in_quotes(name),
           ". Rename the records, or search without SAM, since a hit in JSON names its source");
    if (name != word && !std::exchange(has_warned, true))
      warn("SAM does not allow some characters in the names of records, so ", in_quotes(word),
           " is written as ", in_quotes(name));
    header += concat("@SQ\tSN:", name, "\tLN:", length, "\n");
  }
  receive(concat(header, "@PG\tID:calzone\tPN:calzone\tVN:" CALZONE_VERSION,
                 command_line.empty() ? "" : "\tCL:", escaped(command_line, "\\"), "\n"));
}

void write_hits(const Index& index, Reads reads, Query query, bool as_bed,
                const ReceiveText& receive, size_t& done) {
  require_records(index);
  if (!as_bed) refuse_sam_for_proteins(index);
  query.sequence.needs_best = !as_bed;
  const Spelled spelled(index, reads.sequences,
                        reads.qualities == nullptr || as_bed ? query.form() : Spelled::kSameLength);
  reads.sequences = spelled.batch();
  search_batch(index, reads.sequences, query, [&](size_t first, Turn& turn) {
    return std::make_unique<FormatSink>(HitFormatter(index, reads, query, as_bed), first, turn,
                                        receive, done);
  });
}

}  // namespace calzone
