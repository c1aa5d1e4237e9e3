#include "host/formula/windows.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace shoal {
namespace {

// Missing unless it is made of numbers, `first` and `last`.
double year_of(const Expression& e, const Timeline& time) {
  if (e.kind == Expression::Kind::kNumber) return e.number;
  if (e.kind == Expression::Kind::kName)
    return e.name == "first" ? time.first_future() : e.name == "last" ? time.last_year() : kMissing;
  if (e.arguments.size() != 2 || (e.name != "+" && e.name != "-")) return kMissing;
  return year_of(e.arguments[0], time) + (e.name == "+" ? 1 : -1) * year_of(e.arguments[1], time);
}

// `reach` is how many years before the window its formula reads.
void cut_to_fit(Expression& range, const Timeline& time, int reach, Names& notes) {
  const double first = year_of(range.arguments[0], time), last = year_of(range.arguments[1], time);
  const bool projected = last >= time.first_future();
  const double earliest = projected ? time.first_future() : time.first_year + reach;
  const double to = std::min<double>(last, time.last_year()),
               from = std::min(std::max(first, earliest), to);
  if (from == first && to == last) return;
  range.arguments = {{Expression::Kind::kNumber, "", from, {}, range.offset},
                     {Expression::Kind::kNumber, "", to, {}, range.offset}};
  notes.push_back(fmt::format("its window of {} to {} is cut to {} to {}, to stay within the {}.",
                              first, last, from, to, projected ? "projection" : "history"));
}

void visit(Expression& e, const Timeline& time, WindowPolicy policy, int reach, Names& notes) {
  const bool is_range =
      e.kind == Expression::Kind::kCall && e.name == ":" && e.arguments.size() == 2;
  if (is_range && policy == WindowPolicy::kCutToFit) return cut_to_fit(e, time, reach, notes);
  if (is_range && mentions(e.arguments[0], "last") &&
      year_of(e.arguments[0], time) < time.first_future()) {
    add_once(notes,
             fmt::format("its window starts in {}, in the history, which no procedure can change.",
                         year_of(e.arguments[0], time)));
  }
  if (e.name == "mean" && !e.arguments.empty()) reach = calls(e.arguments[0], "diff") ? 1 : 0;
  for (Expression& inner : e.arguments) visit(inner, time, policy, reach, notes);
}

}  // namespace

std::optional<YearSpan> years_in(const std::string& range, const Timeline& time,
                                 WindowPolicy policy, Names& notes) {
  Expression call;
  Problems().attempt([&] { call = parse_formula("mean(year, " + range + ")", "", {}).root; });
  if (call.arguments.size() != 2 || call.arguments[1].name != ":" ||
      call.arguments[1].arguments.size() != 2)
    return std::nullopt;
  visit(call, time, policy, 0, notes);
  const double first = year_of(call.arguments[1].arguments[0], time),
               last = year_of(call.arguments[1].arguments[1], time);
  if (!(first <= last && std::abs(first) + std::abs(last) < 1e6) || first != std::floor(first) ||
      last != std::floor(last))
    return std::nullopt;
  return YearSpan{static_cast<int>(first), static_cast<int>(last)};
}

Names check_windows(Expression& formula, const Timeline& time, WindowPolicy policy) {
  Names notes;
  visit(formula, time, policy, 0, notes);
  return notes;
}

}  // namespace shoal
