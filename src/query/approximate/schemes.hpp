// Search schemes (Kucherov, Salikhov and Tsur, 2016). A pattern is cut into equal parts. Each
// search of a scheme matches the parts in its own order, with bounds on the mismatches so far.
// Together the searches allow every way to spread the mismatches over the parts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

namespace calzone {

// Each string has one digit per step: the part to match, and the least and the most mismatches so
// far. A search that omits some parts yields candidates, which must be verified.
struct SchemeSearch {
  std::string order;
  std::string least;
  std::string most;
};

struct Scheme {
  size_t parts;
  std::vector<SchemeSearch> searches;
};

// With k mismatches in k + 1 parts, some part has no mismatch, has at most 1 together with its left
// neighbour, at most 2 with the next, and so on. This is the suffix filter of Karkkainen and Na
// (2007), mirrored.
inline Scheme filter_scheme(unsigned errors, bool goes_right) {
  Scheme scheme = {errors + 1, {}};
  for (unsigned first = 0; first <= errors; ++first) {
    SchemeSearch& search = scheme.searches.emplace_back();
    for (unsigned at = 0; at <= (goes_right ? errors : first); ++at) {
      search.order += static_cast<char>('0' + (at <= first ? first - at : at));
      search.least += '0';
      search.most += static_cast<char>('0' + (at <= first ? at : errors));
    }
  }
  return scheme;
}

// For 2 and 3 mismatches these are schemes of k + 2 parts after Kianfar and others (2018).
inline Scheme scheme_for(unsigned errors, bool is_bidirectional) {
  if (!is_bidirectional) return filter_scheme(errors, false);
  if (errors == 1) return {2, {{"10", "00", "01"}, {"01", "01", "01"}}};
  if (errors == 2)
    return {4, {{"0123", "0011", "0022"}, {"2103", "0000", "0112"}, {"3210", "0002", "0122"}}};
  if (errors == 3) {
    return {5,
            {{"43210", "00000", "00333"},
             {"23410", "00111", "01123"},
             {"12340", "00022", "01223"},
             {"01234", "00003", "02233"}}};
  }
  return filter_scheme(errors, true);
}

}  // namespace calzone
