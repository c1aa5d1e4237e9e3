#include "shoal/frame.hpp"

#include "host/common/problems.hpp"

namespace shoal {
namespace {

std::string field(const std::string& text) { return csv_text(text); }
std::string field(int whole) { return std::to_string(whole); }
std::string field(double number) { return csv_number(number); }

}  // namespace

std::size_t Column::size() const {
  return std::visit([](const auto& own) { return own.size(); }, values);
}

void Frame::add_row(const std::vector<Cell>& cells) {
  for (std::size_t c = 0; c < columns.size(); ++c) {
    std::visit([&]<class T>(std::vector<T>& own) { own.push_back(std::get<T>(cells.at(c))); },
               columns[c].values);
  }
}

const Column& Frame::column(const std::string& name) const {
  Names names;
  for (const Column& own : columns) {
    if (own.name == name) return own;
    names.push_back(own.name);
  }
  throw InputError("there is no column " + quote(name) + ". " + suggest(name, names));
}

std::string Frame::csv() const {
  Names line;
  for (const Column& own : columns) line.push_back(csv_text(own.name));
  std::string text = join(line, ",") + '\n';
  for (std::size_t row = 0; row < rows(); ++row) {
    for (std::size_t c = 0; c < columns.size(); ++c)
      line[c] = std::visit([&](const auto& own) { return field(own[row]); }, columns[c].values);
    text += join(line, ",") + '\n';
  }
  return text;
}

}  // namespace shoal
