// Finds the lines in which another matcher finds nothing. It reports no matches within those lines.
#pragma once

#include <memory>

#include "src/query/regex/matching/matcher.hpp"

namespace calzone {

class InvertedMatcher final : public Matcher {
 public:
  explicit InvertedMatcher(std::unique_ptr<Matcher> inner) : inner_(std::move(inner)) {}

  std::optional<Range> first_line(std::string_view lines) override {
    for (size_t start = 0, end = 0; start <= lines.size(); start = end + 1) {
      end = std::min(lines.find('\n', start), lines.size());
      if (!inner_->first_line(lines.substr(start, end - start))) return Range{start, end};
    }
    return std::nullopt;
  }

  bool for_each_longest(std::string_view /*line*/, Range /*within*/,
                        const Visit& /*visit*/) override {
    return true;
  }
  bool for_each_pair(std::string_view /*line*/, Range /*within*/, const Visit& /*visit*/) override {
    return true;
  }
  Settled settle(std::string_view line, Range starts) override {
    return inner_->settle(line, starts);
  }

 private:
  std::unique_ptr<Matcher> inner_;
};

}  // namespace calzone
