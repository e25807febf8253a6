#include "tests/support/corpora.hpp"

namespace calzone::test {

Handle build_documents(const Texts& texts, const std::string& options) {
  calzone_builder* opened = nullptr;
  tools::check(calzone_builder_open(options.c_str(), &opened));
  const std::unique_ptr<calzone_builder, void (*)(calzone_builder*)> builder(opened,
                                                                             calzone_builder_close);
  for (size_t number = 0; number < texts.size(); ++number) {
    const std::string name = concat("doc ", number);
    tools::check(calzone_builder_begin_document(opened, name.data(), name.size()));
    tools::check(calzone_builder_append(opened, classic(texts[number]), texts[number].size()));
  }
  return tools::make_handle([&](calzone_index** index) {
    return calzone_builder_finish(opened, nullptr, nullptr, index);
  });
}

std::vector<uint64_t> starts_of(const Texts& texts) {
  std::vector<uint64_t> starts = {0};
  for (const std::string& text : texts) starts.push_back(starts.back() + text.size() + 1);
  return starts;
}

std::vector<uint64_t> scan_each(const Texts& texts, std::string_view pattern) {
  const std::vector<uint64_t> starts = starts_of(texts);
  std::vector<uint64_t> positions;
  for (size_t number = 0; number < texts.size(); ++number) {
    for (const uint64_t offset : scan(texts[number], pattern))
      positions.push_back(starts[number] + offset);
  }
  return positions;
}

Matches matches_of(decltype(calzone_locate_regex)* call, const Handle& index,
                   std::string_view pattern, const std::string& options) {
  const auto receive = [](void* all, const calzone_match* match) {
    static_cast<Matches*>(all)->emplace_back(match->from, match->to, match->distance);
    return 0;
  };
  Matches matches;
  tools::check(
      call(index.get(), classic(pattern), pattern.size(), options.c_str(), receive, &matches));
  return matches;
}

std::string lines_of(const Handle& index, std::string_view expression, const std::string& options) {
  const auto receive = [](void* context, const calzone_line* line) {
    auto& out = *static_cast<std::string*>(context);
    out += concat(line->document, ":", line->number, ":", line->from,
                  line->is_context != 0 ? "-" : ":", chars_of({line->bytes, line->length}));
    for (const calzone_match& match : std::span(line->matches, line->match_count))
      out += concat(" ", match.from, "-", match.to);
    out += '\n';
    return 0;
  };
  std::string out;
  tools::check(calzone_grep(index.get(), bytes_of(expression).data(), expression.size(),
                            options.c_str(), receive, &out));
  return out;
}

}  // namespace calzone::test
