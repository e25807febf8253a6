#include "src/query/exact/extensions.hpp"

#include "src/base/in_order.hpp"
#include "src/query/exact/index_cursor.hpp"
#include "src/query/exact/next_words.hpp"
#include "src/query/spelled.hpp"

namespace calzone {
namespace {

using Strings = std::vector<std::pair<std::string, uint64_t>>;

// `cursor` is at the empty string.
Strings strings_by_cursor(IndexCursor cursor, Bytes pattern, const ExtensionQuery& query) {
  const size_t length = cursor.extend(query.side, pattern);
  if (query.goal == ExtensionQuery::kLongest) {
    if (length == 0) return {};
    return {{std::string(chars_of(nearest(query.side, pattern, length))), cursor.count()}};
  }
  std::array<uint64_t, UINT8_MAX + 1> counts{};
  if (length == pattern.size()) cursor.count_extensions(query.side, counts);
  Strings found;
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    if (counts[byte] > 0) found.emplace_back(std::string(1, static_cast<char>(byte)), counts[byte]);
  }
  if (query.most != UINT64_MAX)
    std::ranges::stable_sort(found, std::greater(), &Strings::value_type::second);
  return found;
}

}  // namespace

void extend_many(const Index& index, const Batch& patterns, const ExtensionQuery& query,
                 const std::function<bool(const calzone_extension&)>& receive, size_t& done) {
  // The search for words shares out the work of each pattern among the threads.
  const bool wants_words = query.goal == ExtensionQuery::kWords;
  const size_t at_once = wants_words ? 1 : 1024;
  if (!wants_words) IndexCursor{index};  // an index without cursors fails even for no patterns
  const auto work = [&](Range task, Turn& turn) {
    std::vector<Strings> found;
    const auto hand_over = [&] {
      return turn.give([&, all = std::move(found)] {
        for (const Strings& own : all) {
          for (const auto& [text, count] : own) {
            if (!receive(
                    {sizeof(calzone_extension), done, bytes_of(text).data(), text.size(), count}))
              return false;
          }
          ++done;
        }
        return true;
      });
    };
    try {
      for (size_t at = task.begin; at < task.end; ++at) {
        const Bytes pattern = patterns[at];
        if (!pattern.empty()) check_pattern(pattern);
        Strings& own = found.emplace_back(
            wants_words ? next_words(index, Spelled(index, pattern)[0], query.threads)
                        : strings_by_cursor(IndexCursor(index), pattern, query));
        own.resize(std::min(own.size(), query.most));
      }
    } catch (const Error& error) {
      if (error.code() == CALZONE_ERROR_CANCELLED || hand_over()) throw;
      return;
    }
    hand_over();
  };
  run_in_order(
      patterns.size(), [&] { return at_once; }, wants_words ? 1 : query.threads, work);
}

}  // namespace calzone
