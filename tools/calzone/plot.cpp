#include <algorithm>
#include <cmath>

#include "tools/calzone/experiment.hpp"

namespace calzone::tools {
namespace {

constexpr double kPanelWidth = 560;
constexpr double kPanelHeight = 340;
constexpr double kMargin = 70;
// The width to the right of a panel that is reserved for the legend.
constexpr double kLabelRoom = 330;
constexpr double kLineHeight = 14;

std::string as_xml(std::string_view text) {
  std::string out;
  for (const char letter : escaped(text))
    out += letter == '&'   ? "&amp;"
           : letter == '<' ? "&lt;"
           : letter == '>' ? "&gt;"
                           : std::string(1, letter);
  return out;
}

std::string text_at(double x, double y, std::string_view text, const char* attributes = "") {
  return concat("<text x=\"", fixed(x, 1), "\" y=\"", fixed(y, 1), "\" ", attributes, ">",
                as_xml(text), "</text>\n");
}

std::string line_between(double x1, double y1, double x2, double y2, const char* colour) {
  return concat("<path d=\"M", fixed(x1, 1), " ", fixed(y1, 1), "L", fixed(x2, 1), " ",
                fixed(y2, 1), "\" stroke=\"", colour, "\"/>\n");
}

// A logarithmic axis, with ticks at 1, 2 and 5 times the powers of ten.
class Axis {
 public:
  Axis(std::span<const double> values, double first_pixel, double last_pixel)
      : least_(std::ranges::min(values) / 1.5),
        most_(std::ranges::max(values) * 1.5),
        first_(first_pixel),
        last_(last_pixel) {}

  double pixel(double value) const {
    return first_ + (last_ - first_) * std::log(value / least_) / std::log(most_ / least_);
  }

  // Calls visit(pixel, label).
  template <class Visit>
  void for_each_tick(Visit visit) const {
    for (int power = static_cast<int>(std::floor(std::log10(least_))); std::pow(10, power) < most_;
         ++power) {
      for (const double times : {1, 2, 5}) {
        const double value = times * std::pow(10, power);
        if (value >= least_ && value <= most_)
          visit(pixel(value), fixed(value, std::max(0, -power)));
      }
    }
  }

 private:
  double least_;
  double most_;
  double first_;
  double last_;
};

// The points are labelled with numbers, since names would overlap. A legend lists the names.
std::string panel_of(std::vector<Measurement> shown, size_t query, double text_length, double top) {
  std::erase_if(shown, [&](const Measurement& one) { return one.times[query] == 0; });
  if (shown.empty()) return {};
  std::ranges::sort(shown, {}, &Measurement::size);
  std::vector<double> sizes;
  std::vector<double> times;
  for (const Measurement& one : shown) {
    sizes.push_back(static_cast<double>(one.size) / text_length);
    times.push_back(one.times[query]);
  }
  const double right = kMargin + kPanelWidth;
  const double bottom = top + kPanelHeight;
  const Axis across(sizes, kMargin, right);
  const Axis up(times, bottom, top);
  std::string svg = text_at(kMargin, top - 10, concat(kQueryNames[query], ", ", kQueryUnits[query]),
                            "font-weight=\"bold\"");
  svg += text_at((kMargin + right) / 2, bottom + 34, "size, as a share of the text",
                 "text-anchor=\"middle\"");
  across.for_each_tick([&](double x, const std::string& label) {
    svg += line_between(x, top, x, bottom, "#ddd") +
           text_at(x, bottom + 16, label, "text-anchor=\"middle\"");
  });
  up.for_each_tick([&](double y, const std::string& label) {
    svg += line_between(kMargin, y, right, y, "#ddd") +
           text_at(kMargin - 6, y + 4, label, "text-anchor=\"end\"");
  });
  std::optional<size_t> last_unbeaten;
  for (size_t at = 0; at < shown.size(); ++at) {
    const double x = across.pixel(sizes[at]);
    const double y = up.pixel(times[at]);
    const bool is_unbeaten = shown[at].is_unbeaten[query];
    const char* const fill = is_unbeaten ? "fill=\"#b22\"" : "fill=\"#555\"";
    if (is_unbeaten && last_unbeaten)
      svg += line_between(across.pixel(sizes[*last_unbeaten]), up.pixel(times[*last_unbeaten]), x,
                          y, "#b22");
    if (is_unbeaten) last_unbeaten = at;
    svg += concat("<circle cx=\"", fixed(x, 1), "\" cy=\"", fixed(y, 1), "\" r=\"3\" ", fill,
                  "/>\n", text_at(x + 4, y - 4, concat(at + 1), fill),
                  text_at(right + 16, top + kLineHeight * static_cast<double>(at + 1),
                          concat(at + 1, ". ", shown[at].mode), fill));
  }
  return svg;
}

}  // namespace

std::string plot_of(std::span<const Measurement> all, uint64_t text_length) {
  const double step =
      std::max(kPanelHeight, kLineHeight * static_cast<double>(all.size())) + kMargin + 10;
  std::string svg =
      concat("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"",
             fixed(kMargin + kPanelWidth + kLabelRoom, 0), "\" height=\"",
             fixed(3 * step + kMargin / 2, 0), "\" font-family=\"sans-serif\" font-size=\"12\">\n",
             "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
             text_at(kMargin, 20, "No other index is both as small and as fast as one in red."));
  for (size_t query = 0; query < kQueryNames.size(); ++query)
    svg += panel_of({all.begin(), all.end()}, query, static_cast<double>(text_length),
                    55 + step * static_cast<double>(query));
  return svg + "</svg>\n";
}

}  // namespace calzone::tools
