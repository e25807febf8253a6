#include "tools/measure/plot.hpp"

#include <algorithm>
#include <cmath>

#include "tools/common/program.hpp"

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
std::string panel_of(const Panel& panel, double left, double top) {
  std::vector<Point> shown = panel.points;
  std::erase_if(shown, [](const Point& one) { return one.time == 0; });
  if (shown.empty()) return {};
  std::ranges::sort(shown, {}, &Point::size);
  std::vector<double> sizes;
  std::vector<double> times;
  for (const Point& one : shown) {
    sizes.push_back(one.size);
    times.push_back(one.time);
  }
  const double right = left + kPanelWidth;
  const double bottom = top + kPanelHeight;
  const Axis across(sizes, left, right);
  const Axis up(times, bottom, top);
  std::string svg = text_at(left, top - 10, panel.title, "font-weight=\"bold\"");
  svg += text_at((left + right) / 2, bottom + 34, "size, as a share of the text",
                 "text-anchor=\"middle\"");
  across.for_each_tick([&](double x, const std::string& label) {
    svg += line_between(x, top, x, bottom, "#ddd") +
           text_at(x, bottom + 16, label, "text-anchor=\"middle\"");
  });
  up.for_each_tick([&](double y, const std::string& label) {
    svg += line_between(left, y, right, y, "#ddd") +
           text_at(left - 6, y + 4, label, "text-anchor=\"end\"");
  });
  std::optional<size_t> last_unbeaten;
  for (size_t at = 0; at < shown.size(); ++at) {
    const double x = across.pixel(sizes[at]);
    const double y = up.pixel(times[at]);
    const bool is_red = is_unbeaten(shown[at], shown);
    const char* const fill = is_red ? "fill=\"#b22\"" : "fill=\"#555\"";
    if (is_red && last_unbeaten)
      svg += line_between(across.pixel(sizes[*last_unbeaten]), up.pixel(times[*last_unbeaten]), x,
                          y, "#b22");
    if (is_red) last_unbeaten = at;
    svg += concat("<circle cx=\"", fixed(x, 1), "\" cy=\"", fixed(y, 1), "\" r=\"3\" ", fill,
                  "/>\n", text_at(x + 4, y - 4, concat(at + 1), fill),
                  text_at(right + 16, top + kLineHeight * static_cast<double>(at + 1),
                          concat(at + 1, ". ", shown[at].name), fill));
  }
  return svg;
}

}  // namespace

bool is_unbeaten(const Point& point, std::span<const Point> all) {
  return point.time > 0 && std::ranges::none_of(all, [&](const Point& other) {
           return other.time > 0 && other.size <= point.size && other.time <= point.time &&
                  (other.size < point.size || other.time < point.time);
         });
}

std::string plot_of(std::span<const Panel> panels, size_t columns) {
  constexpr double kWidth = kMargin + kPanelWidth + kLabelRoom;
  double height = kPanelHeight;
  for (const Panel& panel : panels)
    height = std::max(height, kLineHeight * static_cast<double>(panel.points.size()));
  height += kMargin + 10;
  const size_t rows = (panels.size() + columns - 1) / columns;
  std::string svg =
      concat("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"",
             fixed(kWidth * static_cast<double>(columns), 0), "\" height=\"",
             fixed(height * static_cast<double>(rows) + kMargin / 2, 0),
             "\" font-family=\"sans-serif\" font-size=\"12\">\n",
             "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
             text_at(kMargin, 20, "No other index is both as small and as fast as one in red."));
  for (size_t at = 0; at < panels.size(); ++at) {
    const size_t row = at / columns;
    svg += panel_of(panels[at], kMargin + kWidth * static_cast<double>(at % columns),
                    55 + height * static_cast<double>(row));
  }
  return svg + "</svg>\n";
}

}  // namespace calzone::tools
