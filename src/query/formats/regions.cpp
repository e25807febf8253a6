// Regions as samtools faidx reads and prints them.
#include <charconv>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/collection/names.hpp"
#include "src/query/formats/fasta_writer.hpp"

namespace calzone {
namespace {

// Parses a number such as 1,000 or 2.5k.
std::optional<uint64_t> coordinate_in(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ',');
  const size_t unit =
      digits.empty() ? std::string_view::npos : std::string_view("kKmMgG").find(digits.back());
  if (unit != std::string_view::npos)
    digits.replace(digits.size() - 1, 1, concat("e", unit / 2 * 3 + 3));
  long double value = -1;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !(value >= 0))
    return std::nullopt;
  return static_cast<uint64_t>(std::min<long double>(value + 1e-6L, 2 * kMaxTextLength));
}

// Parses FROM, FROM-, -TO or FROM-TO into offsets. An open end is UINT64_MAX.
std::optional<Range> offsets_in(std::string_view text) {
  const size_t dash = std::min(text.find('-'), text.size());
  const auto from = dash == 0 ? 1 : coordinate_in(text.substr(0, dash));
  const auto to = dash + 1 >= text.size() ? UINT64_MAX : coordinate_in(text.substr(dash + 1));
  if (!from || !to || *from == 0 || *from > *to) return std::nullopt;
  return Range{*from - 1, *to};
}

class RegionWriter {
 public:
  RegionWriter(const Index& index, RegionSettings settings, const ReceiveText& receive)
      : index_(index),
        settings_(std::move(settings)),
        writer_(index, receive),
        names_(index,
               {.naming = Naming::kRecords, .sources = settings_.sources, .needs_one = true}) {}

  bool write(std::string_view region) {
    const auto [document, asked] = parse(region);
    const Range whole = index_.documents().positions(document);
    const Range offsets = overlap(asked, {0, whole.size()});
    if (offsets.empty() || (asked.end != UINT64_MAX && asked.end > whole.size()))
      warn("the region ", in_quotes(region), " goes past the end of its record, which has ",
           whole.size(), " letters");
    return writer_.write(concat(region, settings_.is_reverse ? "/rc" : ""), document, offsets,
                         settings_.width, settings_.is_reverse);
  }

 private:
  std::optional<uint64_t> record_named(std::string_view name) {
    const std::vector<uint64_t> found = names_.find(name).documents;
    names_.check_several(name, found);
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  // A name may contain colons. Braces around the name remove any ambiguity.
  std::pair<uint64_t, Range> parse(std::string_view region) {
    const size_t brace = region.starts_with('{') ? region.find('}') : std::string_view::npos;
    const bool has_braces = brace != std::string_view::npos;
    const size_t colon = has_braces ? brace + 1 : std::min(region.rfind(':'), region.size());
    const std::string_view name =
        has_braces ? region.substr(1, brace - 1) : region.substr(0, colon);
    const auto as_whole = has_braces ? std::nullopt : record_named(region);
    const auto record = record_named(name);
    if (as_whole && record && colon < region.size())
      fail(CALZONE_ERROR_ARGUMENT, "the region ", in_quotes(region),
           " could mean two records; put the name in braces");
    if (as_whole) return {*as_whole, {0, UINT64_MAX}};
    if (!record) fail(CALZONE_ERROR_ARGUMENT, "the index has no record ", in_quotes(name));
    const auto offsets = colon == region.size() ? offsets_in("")
                         : region[colon] == ':' ? offsets_in(region.substr(colon + 1))
                                                : std::nullopt;
    if (!offsets)
      fail(CALZONE_ERROR_ARGUMENT, "the region ", in_quotes(region),
           " is not NAME:FROM-TO with 1 <= FROM <= TO");
    return {*record, *offsets};
  }

  const Index& index_;
  RegionSettings settings_;
  FastaWriter writer_;
  DocumentFinder names_;
};

}  // namespace

void write_regions(const Index& index, std::span<const std::string_view> regions,
                   RegionSettings settings, const ReceiveText& receive, size_t& done) {
  if (index.documents().size() == 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "regions need named records, and this index was built from a single text. Build it with "
         "`fasta`");
  if (settings.is_reverse && index.recorded_kind() == TextKind::kProteins)
    fail(CALZONE_ERROR_OPTION, "this index contains proteins, which have no reverse complement");
  index.require_text("extract a region");
  RegionWriter writer(index, std::move(settings), receive);
  while (done < regions.size() && writer.write(regions[done])) ++done;
}

}  // namespace calzone
