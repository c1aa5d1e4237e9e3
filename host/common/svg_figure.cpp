#include "host/common/svg_figure.hpp"

#include <fmt/core.h>

#include "host/common/numbers.hpp"
#include "host/common/text.hpp"

namespace shoal {

namespace {

constexpr double kWidth = 420, kHeight = 330, kLeft = 74, kRight = 16, kTop = 28, kBottom = 94,
                 kTitle = 34;

std::string text_at(double x, double y, const std::string& text, const std::string& style = "") {
  std::string escaped;
  for (const char c : text) escaped += c == '&' ? "&amp;" : c == '<' ? "&lt;" : std::string(1, c);
  return fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", x, y, style, escaped);
}

std::string line(double x1, double y1, double x2, double y2, const std::string& style) {
  return fmt::format("<line x1='{:.1f}' y1='{:.1f}' x2='{:.1f}' y2='{:.1f}' {}/>\n", x1, y1, x2, y2,
                     style);
}

// From values to pixels, with round ticks.
struct Axis {
  double low = kInfinity, high = -kInfinity, step = 1, from = 0, to = 1;

  void cover(const std::vector<double>& values) {
    for (const double value : values) {
      if (std::isfinite(value)) low = std::min(low, value), high = std::max(high, value);
    }
  }
  void settle(double least_step) {
    if (!(low <= high)) low = 0, high = 1;
    const double rough = high > low ? (high - low) / 5 : 1,
                 power = std::pow(10.0, std::floor(std::log10(rough)));
    step = std::max(power * (rough <= power       ? 1
                             : rough <= 2 * power ? 2
                             : rough <= 5 * power ? 5
                                                  : 10),
                    least_step);
    low = step * std::floor(low / step),
    high = std::max(step * std::ceil(high / step - 1e-9), low + step);
  }
  int ticks() const { return static_cast<int>(std::lround((high - low) / step)); }
  double operator()(double value) const {
    return from + (to - from) * (std::clamp(value, low, high) - low) / (high - low);
  }
};

std::string stroke_of(const Mark& mark) {
  const bool dashed = mark.kind == Mark::Kind::kDashed || mark.kind == Mark::Kind::kUpright;
  return fmt::format("stroke='{}' fill='none' stroke-width='{}'{}", mark.colour,
                     mark.kind == Mark::Kind::kBars      ? 9
                     : mark.kind == Mark::Kind::kUpright ? 1
                                                         : 2,
                     dashed ? " stroke-dasharray='5 3'" : "");
}

std::string dot(double x, double y, const Mark& mark) {
  return fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3.5' fill='{}'/>\n", x, y, mark.colour);
}

std::string draw(const Mark& mark, const Axis& x, const Axis& y) {
  std::string svg, points;
  for (std::size_t i = 0; i < mark.x.size(); ++i) {
    if (std::isnan(mark.x[i]) || (i < mark.y.size() && std::isnan(mark.y[i]))) continue;
    const double at = x(mark.x[i]);
    if (mark.kind == Mark::Kind::kUpright) svg += line(at, y.from, at, y.to, stroke_of(mark));
    if (mark.kind == Mark::Kind::kBars)
      svg += line(at, y(mark.y[i]), at, y(mark.top[i]), stroke_of(mark));
    if (mark.kind == Mark::Kind::kDots) svg += dot(at, y(mark.y[i]), mark);
    if (mark.kind <= Mark::Kind::kDashed) points += fmt::format("{:.1f},{:.1f} ", at, y(mark.y[i]));
  }
  return points.empty() ? svg
                        : fmt::format("<polyline points='{}' {}/>\n", points, stroke_of(mark));
}

std::string draw_key(const std::vector<Mark>& marks) {
  std::string svg;
  for (int place = 0; const Mark& mark : marks) {
    if (mark.label.empty()) continue;
    const int row = place / 2;
    const double x = kLeft + 165 * (place++ % 2), y = kHeight - 42 + 15 * row;
    svg += mark.kind == Mark::Kind::kDots ? dot(x + 9, y - 4, mark)
                                          : line(x, y - 4, x + 18, y - 4, stroke_of(mark));
    svg += text_at(x + 24, y, mark.label);
  }
  return svg;
}

// Its x is of years if it starts after the year 1000. Its y always reaches 0.
std::string draw(const FigurePanel& panel) {
  Axis x{.from = kLeft, .to = kWidth - kRight},
      y{.low = 0, .high = 0, .from = kHeight - kBottom, .to = kTop};
  for (const Mark& mark : panel.marks) x.cover(mark.x), y.cover(mark.y), y.cover(mark.top);
  const bool of_years = x.low > 1000;
  if (of_years) x.cover({x.low - 1, x.high + 1});
  x.settle(of_years ? 1 : 0), y.settle(0);
  std::string svg = text_at(kLeft, 16, panel.title, "font-weight='bold'");
  for (int i = 0; i <= y.ticks(); ++i) {
    const double value = y.low + i * y.step;
    svg += line(x.from, y(value), x.to, y(value), "stroke='#e3e3e3'") +
           text_at(kLeft - 6, y(value) + 4,
                   value >= 1000 ? with_commas(value) : fmt::format("{:.4g}", value),
                   "text-anchor='end'");
  }
  for (int i = 0; i <= x.ticks(); ++i)
    svg += text_at(x(x.low + i * x.step), y.from + 15, fmt::format("{:.4g}", x.low + i * x.step),
                   "text-anchor='middle'");
  svg += text_at(0.5 * (x.from + x.to), y.from + 31, panel.x_label, "text-anchor='middle'");
  svg += text_at(-0.5 * (y.from + y.to), 14, panel.y_label,
                 "text-anchor='middle' transform='rotate(-90)'");
  for (const Mark& mark : panel.marks) svg += draw(mark, x, y);
  return svg + draw_key(panel.marks);
}

}  // namespace

std::string svg_figure(const std::string& title, const std::vector<FigurePanel>& panels) {
  const int columns = std::clamp(count_of(panels), 2, 3);
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} {1}' "
      "font-family='sans-serif' font-size='11'>\n"
      "<rect width='100%' height='100%' fill='white'/>\n",
      columns * kWidth, kTitle + kHeight * divide_up(count_of(panels), columns));
  svg += text_at(10, 20, title, "font-size='15'");
  for (int i = 0; i < count_of(panels); ++i) {
    const int row = i / columns;
    svg += fmt::format("<g transform='translate({},{})'>\n{}</g>\n", i % columns * kWidth,
                       kTitle + row * kHeight, draw(panels[i]));
  }
  return svg + "</svg>\n";
}

}  // namespace shoal
