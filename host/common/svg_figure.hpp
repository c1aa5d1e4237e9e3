// Small figures of lines and points, for the commands that write no report.
#pragma once

#include <string>
#include <vector>

namespace shoal {

struct Mark {
  enum class Kind { kLine, kDashed, kDots, kBars, kUpright };

  Kind kind = Kind::kLine;
  std::string colour, label;  // with no label, it is left out of the key
  std::vector<double> x, y;   // missing values are skipped; an upright line has only an x
  std::vector<double> top{};  // of each bar, whose foot is its y
};

struct FigurePanel {
  std::string title, x_label, y_label;
  std::vector<Mark> marks{};
};

// A whole SVG file, with the panels in rows of up to three.
std::string svg_figure(const std::string& title, const std::vector<FigurePanel>& panels);

}  // namespace shoal
