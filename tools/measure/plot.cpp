#include "tools/measure/plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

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

// The grid of a panel, and the places of its points and of its legend.
class Frame {
 public:
  Frame(std::span<const Point> points, double left, double top)
      : left_(left),
        top_(top),
        across_(values_of(points, &Point::size), left, right()),
        up_(values_of(points, &Point::time), bottom(), top) {}

  double x(const Point& point) const { return across_.pixel(point.size); }
  double y(const Point& point) const { return up_.pixel(point.time); }
  double legend_x() const { return right() + 16; }
  double legend_y(size_t line) const { return top_ + kLineHeight * static_cast<double>(line + 1); }

  std::string grid(std::string_view title) const {
    std::string svg = text_at(left_, top_ - 10, title, "font-weight=\"bold\"") +
                      text_at((left_ + right()) / 2, bottom() + 34, "size, as a share of the text",
                              "text-anchor=\"middle\"");
    across_.for_each_tick([&](double at, const std::string& label) {
      svg += line_between(at, top_, at, bottom(), "#ddd") +
             text_at(at, bottom() + 16, label, "text-anchor=\"middle\"");
    });
    up_.for_each_tick([&](double at, const std::string& label) {
      svg += line_between(left_, at, right(), at, "#ddd") +
             text_at(left_ - 6, at + 4, label, "text-anchor=\"end\"");
    });
    return svg;
  }

  std::string link(const Point& from, const Point& to, const char* colour) const {
    return line_between(x(from), y(from), x(to), y(to), colour);
  }

  std::string spread(const Point& point) const {
    if (point.below + point.above == 0) return "";
    return line_between(x(point), std::min(bottom(), up_.pixel(point.time - point.below)), x(point),
                        std::max(top_, up_.pixel(point.time + point.above)), "#aaa");
  }

 private:
  static std::vector<double> values_of(std::span<const Point> points, double Point::*member) {
    std::vector<double> values;
    for (const Point& point : points) values.push_back(point.*member);
    return values;
  }

  double right() const { return left_ + kPanelWidth; }
  double bottom() const { return top_ + kPanelHeight; }

  double left_;
  double top_;
  Axis across_;
  Axis up_;
};

// The points are labelled with numbers, since names would overlap. A legend lists the names.
std::string numbered_points(std::span<const Point> shown, const Frame& frame) {
  std::string svg;
  const Point* last_unbeaten = nullptr;
  for (size_t at = 0; at < shown.size(); ++at) {
    const Point& point = shown[at];
    const bool is_red = is_unbeaten(point, shown);
    const char* const fill = is_red ? "fill=\"#b22\"" : "fill=\"#555\"";
    if (is_red && last_unbeaten != nullptr) svg += frame.link(*last_unbeaten, point, "#b22");
    if (is_red) last_unbeaten = &point;
    svg += concat(
        "<circle cx=\"", fixed(frame.x(point), 1), "\" cy=\"", fixed(frame.y(point), 1),
        "\" r=\"3\" ", fill, "/>\n",
        text_at(frame.x(point) + 4, frame.y(point) - 4, concat(at + 1), fill),
        text_at(frame.legend_x(), frame.legend_y(at), concat(at + 1, ". ", point.name), fill));
  }
  return svg;
}

// The colours of Okabe and Ito, but for yellow. No two of 28 curves share both colour and shape.
constexpr std::array kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                 "#000000", "#e69f00", "#56b4e9"};
constexpr std::array kShapes = {"m-3.5-3.5h7v7h-7z", "m0-5l4.5 8h-9z", "m0-5l5 5l-5 5l-5-5z",
                                "m0 5l4.5-8h-9z"};

std::string marker_at(double x, double y, size_t curve, bool is_filled) {
  const char* const colour = kColours[curve % kColours.size()];
  return concat("<path d=\"M", fixed(x, 1), " ", fixed(y, 1), kShapes[curve % kShapes.size()],
                "\" stroke=\"", colour, "\" fill=\"", is_filled ? colour : "white", "\"/>\n");
}

// A name has the same marker in every panel, since `all` includes the points with no time. The
// sample rates are written only where there is room for them.
std::string curves_of(std::span<const Point> all, std::span<const Point> shown,
                      const Frame& frame) {
  constexpr size_t kMostCurvesWithRates = 6;
  std::vector<std::string> names;
  for (const Point& point : all) {
    if (std::ranges::count(names, point.name) == 0) names.push_back(point.name);
  }
  std::string lines;
  std::string markers;
  for (size_t curve = 0; curve < names.size(); ++curve) {
    const char* const colour = kColours[curve % kColours.size()];
    const std::string fill = concat("fill=\"", colour, "\"");
    const Point* last = nullptr;
    for (const Point& point : shown) {
      if (point.name != names[curve]) continue;
      if (last != nullptr) lines += frame.link(*last, point, colour);
      last = &point;
      markers += marker_at(frame.x(point), frame.y(point), curve, is_unbeaten(point, shown));
      if (point.sample_rate && names.size() <= kMostCurvesWithRates) {
        markers += text_at(frame.x(point) + 3, frame.y(point) - 7, concat(*point.sample_rate),
                           concat(fill, " font-size=\"9\"").c_str());
      }
    }
    if (last == nullptr) continue;
    markers += marker_at(frame.legend_x() + 5, frame.legend_y(curve) - 4, curve, true) +
               text_at(frame.legend_x() + 16, frame.legend_y(curve), names[curve], fill.c_str());
  }
  return lines + markers;
}

bool has_curves(const Panel& panel) {
  return std::ranges::any_of(panel.points,
                             [](const Point& point) { return point.sample_rate.has_value(); });
}

std::string panel_of(const Panel& panel, double left, double top) {
  std::vector<Point> shown = panel.points;
  std::erase_if(shown, [](const Point& one) { return one.time == 0; });
  if (shown.empty()) return {};
  std::ranges::stable_sort(shown, {}, &Point::size);
  const Frame frame(shown, left, top);
  std::string svg = frame.grid(panel.title);
  for (const Point& point : shown) svg += frame.spread(point);
  return svg + (has_curves(panel) ? curves_of(panel.points, shown, frame)
                                  : numbered_points(shown, frame));
}

}  // namespace

bool is_unbeaten(const Point& point, std::span<const Point> all) {
  const auto is_clearly_faster = [](const Point& one, const Point& other) {
    return one.time + one.above < other.time - other.below;
  };
  return point.time > 0 && std::ranges::all_of(all, [&](const Point& other) {
           if (other.time == 0 || other.size > point.size) return true;
           return other.size < point.size ? is_clearly_faster(point, other)
                                          : !is_clearly_faster(other, point);
         });
}

std::string plot_of(std::span<const Panel> panels, size_t columns) {
  constexpr double kWidth = kMargin + kPanelWidth + kLabelRoom;
  double height = kPanelHeight;
  const bool is_sweep = std::ranges::any_of(panels, has_curves);
  for (const Panel& panel : panels) {
    std::set<std::string> names;
    for (const Point& point : panel.points) names.insert(point.name);
    height = std::max(height, kLineHeight * static_cast<double>(names.size()));
  }
  height += kMargin + 10;
  const size_t rows = (panels.size() + columns - 1) / columns;
  std::string svg =
      concat("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"",
             fixed(kWidth * static_cast<double>(columns), 0), "\" height=\"",
             fixed(height * static_cast<double>(rows) + kMargin / 2, 0),
             "\" font-family=\"sans-serif\" font-size=\"12\">\n",
             "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
             text_at(kMargin, 20,
                     concat(is_sweep ? "A curve joins the sample rates of an index. A filled marker"
                                     : "A red point",
                            " is clearly faster than every smaller one.")));
  for (size_t at = 0; at < panels.size(); ++at) {
    const size_t row = at / columns;
    svg += panel_of(panels[at], kMargin + kWidth * static_cast<double>(at % columns),
                    55 + height * static_cast<double>(row));
  }
  return svg + "</svg>\n";
}

}  // namespace calzone::tools
