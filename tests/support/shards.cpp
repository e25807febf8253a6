#include "tests/support/shards.hpp"

#include <filesystem>

#include <array>

namespace calzone::test {
namespace {

calzone_document info_of(const calzone_index* index, uint64_t which) {
  calzone_document document{};
  tools::check(calzone_document_info(index, which, &document));
  return document;
}

std::string name_of(const calzone_index* index, uint64_t which) {
  const calzone_document document = info_of(index, which);
  return {document.name, document.name_length};
}

std::string listing_of(const Handle& index) {
  std::string out = concat("length ", calzone_length(index.get()), "\n");
  const std::string whole = calzone_length(index.get()) == 0 ? "" : text_of(index, 0, UINT64_MAX);
  for (uint64_t which = 0; which < calzone_documents(index.get()); ++which) {
    const calzone_document document = info_of(index.get(), which);
    if (document.is_removed != 0) continue;
    out +=
        concat(name_of(index.get(), which), " at ", document.from, " zero ", document.has_zero_byte,
               " ", in_quotes(whole.substr(document.from, document.to - document.from)), "\n");
    for (const uint64_t position :
         {document.from, (document.from + document.to) / 2, document.to}) {
      uint64_t found = 0;
      uint64_t offset = 0;
      uint64_t line = 0;
      tools::check(calzone_document_at(index.get(), position, &found, &offset));
      tools::check(calzone_line_at(index.get(), position, &line));
      EXPECT(found == which && offset == position - document.from);
      out += concat("line ", line, "\n");
    }
  }
  return out;
}

std::string lines_of(const Handle& index, std::string_view pattern, const char* options) {
  std::pair<const calzone_index*, std::string> state = {index.get(), ""};
  const auto add = [](void* own, const calzone_line* line) {
    auto& [searched, out] = *static_cast<decltype(state)*>(own);
    out += concat("grep ", name_of(searched, line->document), " ", line->number, " ", line->from,
                  " ", line->is_context, " ", line->match_count > 0 ? line->matches[0].from : 0,
                  " ", in_quotes(chars_of({line->bytes, line->length})), "\n");
    return 0;
  };
  tools::check(calzone_grep(index.get(), classic(pattern), pattern.size(), options, add, &state));
  return state.second;
}

std::string document_counts_of(const Handle& index, std::string_view pattern) {
  std::array<uint64_t, 5> documents{};
  std::array<uint64_t, 5> counts{};
  size_t written = 0;
  tools::check(calzone_count_documents(index.get(), classic(pattern), pattern.size(),
                                       documents.data(), counts.data(), counts.size(), &written));
  std::string out;
  for (size_t at = 0; at < written; ++at)
    out += concat("in ", name_of(index.get(), documents[at]), " ", counts[at], "\n");
  return out;
}

}  // namespace

Writing::Writing(decltype(calzone_writer_open)* begin, const std::string& path,
                 const std::string& options, calzone_on_progress progress, void* context) {
  calzone_writer* opened = nullptr;
  tools::check(begin(path.c_str(), options.c_str(), progress, context, &opened));
  writer_.reset(opened);
}

Writing& Writing::add(std::string_view name, std::string_view bytes) {
  tools::check(calzone_writer_begin_document(get(), name.data(), name.size()));
  // In two pieces, since a document's size is not known beforehand.
  for (const std::string_view piece :
       {bytes.substr(0, bytes.size() / 3), bytes.substr(bytes.size() / 3)})
    tools::check(calzone_writer_append(get(), classic(piece), piece.size()));
  return *this;
}

Writing& Writing::add(const Texts& texts) {
  for (size_t number = 0; number < texts.size(); ++number)
    add(concat("doc ", number), texts[number]);
  return *this;
}

Writing& Writing::remove(uint64_t document) {
  tools::check(calzone_writer_remove(get(), document));
  return *this;
}

Handle build_shards(const std::string& path, const Texts& texts, const std::string& options) {
  Writing(calzone_writer_create, path, options).add(texts).commit();
  return open(path);
}

std::set<std::string> shard_files(const std::string& folder) {
  std::set<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".shard") paths.insert(entry.path());
  }
  return paths;
}

HitList hits_of(const Handle& index, const Texts& patterns, const std::string& options) {
  const tools::StringArrays<uint8_t> arrays(patterns);
  const auto add = [](void* all, const calzone_hit* hit) {
    static_cast<HitList*>(all)->emplace_back(hit->pattern, hit->document, hit->offset, hit->end,
                                             hit->distance);
    return 0;
  };
  HitList hits;
  size_t done = 0;
  tools::check(calzone_locate_many(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                   patterns.size(), options.c_str(), add, &hits, &done));
  EXPECT_EQ(done, patterns.size());
  return hits;
}

std::vector<uint64_t> counts_of(const Handle& index, const Texts& patterns,
                                const std::string& options) {
  const tools::StringArrays<uint8_t> arrays(patterns);
  std::vector<uint64_t> counts(patterns.size());
  tools::check(calzone_count_many(index.get(), arrays.starts.data(), arrays.lengths.data(),
                                  patterns.size(), options.c_str(), counts.data(), nullptr));
  return counts;
}

std::string answers_of(const Handle& index, const Texts& patterns) {
  std::string out =
      listing_of(index) + concat("counts ", join(counts_of(index, patterns), " "), "\n");
  Texts words;
  for (const std::string& pattern : patterns) {
    out +=
        concat(in_quotes(pattern), " ", count_of(index, pattern), " at ",
               join(positions_of(index, pattern), " "), "\n", document_counts_of(index, pattern));
    if (pattern.size() < 4 || !std::ranges::all_of(pattern, [](char byte) {
          return byte >= 'A' && byte <= 'z' && std::isalpha(byte) != 0;
        }))
      continue;
    words.push_back(pattern);
    out += lines_of(index, pattern, "numbers matches before=1 after=1 max=2");
  }
  out += lines_of(index, "^.?$", "numbers bytes");
  for (const std::string options : {"", "edits=1", "mismatches=1", "regex ignore_case"}) {
    for (const auto& [pattern, document, offset, end, distance] :
         hits_of(index, options.empty() ? patterns : words, options))
      out += concat(options, " ", pattern, " ", name_of(index.get(), document), " ", offset, " ",
                    end, " ", distance, "\n");
  }
  return out;
}

void expect_same_lines(std::string_view got, std::string_view expected) {
  const size_t differs = std::ranges::mismatch(got, expected).in1 - got.begin();
  const size_t line = got.substr(0, differs).rfind('\n') + 1;
  EXPECT_EQ(got.substr(line), expected.substr(line));
}

}  // namespace calzone::test
