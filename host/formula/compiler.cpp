#include "host/formula/compiler.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

using kernel::Op;

bool is_range(const Expression& expression) {
  return expression.kind == Expression::Kind::kCall && expression.name == ":";
}

const std::map<std::string, Op>& functions_of_one() {
  static const std::map<std::string, Op> ops{
      {"negate", Op::kNegate},  {"not", Op::kNot},     {"abs", Op::kAbs},
      {"log", Op::kLog},        {"exp", Op::kExp},     {"sqrt", Op::kSqrt},
      {"seen", Op::kIsPresent}, {"floor", Op::kFloor}, {"qnorm", Op::kNormalQuantile}};
  return ops;
}

const std::map<std::string, Op>& functions_of_two() {
  static const std::map<std::string, Op> ops{
      {"+", Op::kAdd},        {"-", Op::kSubtract},   {"*", Op::kMultiply},  {"/", Op::kRatio},
      {"^", Op::kPower},      {"<", Op::kLess},       {">", Op::kLess},      {"<=", Op::kAtMost},
      {">=", Op::kAtMost},    {"==", Op::kEqual},     {"!=", Op::kEqual},    {"and", Op::kAnd},
      {"or", Op::kOr},        {"min", Op::kLesser},   {"max", Op::kGreater}, {"%", Op::kRemainder},
      {"%%", Op::kRemainder}, {"mod", Op::kRemainder}};
  return ops;
}

const std::map<std::string, Op>& reductions() {
  static const std::map<std::string, Op> ops{{"mean", Op::kMean},     {"geomean", Op::kMean},
                                             {"sum", Op::kSum},       {"min", Op::kMin},
                                             {"max", Op::kMax},       {"slope", Op::kSlope},
                                             {"count", Op::kCount},   {"latest", Op::kLatest},
                                             {"median", Op::kMedian}, {"sd", Op::kSd}};
  return ops;
}

// In the order of kernel::Question.
const Names& questions() {
  static const Names names{"catch_at_f", "f_at_catch", "ssb_after", "catch_leaving"};
  return names;
}

}  // namespace

Compiler::Compiler(const ModelSpec& spec, const Layout& layout, Scope scope, Code& code,
                   int first_row)
    : spec_(spec),
      layout_(layout),
      scope_(std::move(scope)),
      code_(code),
      next_row_(first_row),
      visible_definitions_(count_of(scope_.definitions)) {
  take_rows(0);
}

void Compiler::compile(const Formula& formula, int row, std::optional<YearSpan> years) {
  formula_ = &formula;
  steps_ = 0;
  const int first_year = spec_.time.first_year;
  const Over over =
      years ? Over(YearWindow{{years->first - first_year, 0}, {years->last - first_year, 0}})
            : std::nullopt;
  Operand result = value(formula.root, over);
  for (const auto& [points, span] : std::exchange(needed_, {})) {
    if (tests_for_missing_) break;  // the formula says for itself what a missing value means
    const Operand all_present = reduce(Op::kMin, span, apply(Op::kIsPresent, span, points));
    result = apply(Op::kIf, over, all_present, result, number(kMissing));
  }
  release(result);
  code_.instructions.push_back(
      {Op::kCopy, row, years ? years->last - years->first + 1 : 1, 0, result, result, result});
}

void Compiler::need_arguments(const Expression& call, int least, int most,
                              const char* example) const {
  const int given = count_of(call.arguments);
  if (given < least || given > most)
    fail(call, fmt::format("{0} has the wrong number of arguments. Write it as {0}({1}).",
                           call.name, example));
}

int Compiler::take_rows(int count) {
  code_.record_rows = std::max(code_.record_rows, next_row_ + count);
  return std::exchange(next_row_, next_row_ + count);
}

// A run that has been read is free again, and may take the result in its place.
void Compiler::release(const Operand& operand) {
  if (!operand.in_om && operand.step == 1 && std::erase(runs_in_use_, operand.row) > 0)
    free_runs_.push_back(operand.row);
}

Compiler::Operand Compiler::emit(kernel::Instruction instruction, const Over& over, bool yearly) {
  for (const Operand& operand : {instruction.a, instruction.b, instruction.c}) release(operand);
  if (over) {
    instruction.count = over->last.value - over->first.value + 1;
    instruction.growth = over->last.relative - over->first.relative;
  }
  if (yearly && free_runs_.empty()) free_runs_.push_back(take_rows(spec_.time.years));
  instruction.result = yearly ? runs_in_use_.emplace_back(free_runs_.back()) : take_rows(1);
  if (yearly) free_runs_.pop_back();
  code_.instructions.push_back(instruction);
  return {instruction.result, yearly ? 1 : 0, 0, false};
}

Compiler::Operand Compiler::number(double value) {
  kernel::Instruction instruction;
  instruction.constant = static_cast<float>(value);
  return emit(instruction, std::nullopt, false);
}

Compiler::Operand Compiler::apply(Op op, const Over& over, Operand a, std::optional<Operand> b,
                                  std::optional<Operand> c) {
  const kernel::Instruction instruction{op, 0, 1, 0, a, b.value_or(a), c.value_or(a)};
  const bool yearly = instruction.a.step + instruction.b.step + instruction.c.step > 0;
  return emit(instruction, yearly ? over : std::nullopt, yearly);
}

Compiler::Operand Compiler::reduce(Op op, const YearWindow& span, Operand values, int skip) {
  if (values.step == 0) values = emit({Op::kCopy, 0, 1, 0, values, values, values}, span, true);
  return emit({op, 0, 1, 0, values, values, values, skip}, span, false);
}

bool Compiler::is_one_number(const Expression& e) {
  const bool pairwise =
      functions_of_two().contains(e.name) && e.arguments.size() == 2 && !is_range(e.arguments[1]);
  return e.kind == Expression::Kind::kInYear || (reductions().contains(e.name) && !pairwise);
}

Compiler::Operand Compiler::reduction(const Expression& e) {
  const bool latest = e.name == "latest";
  need_arguments(e, 1, latest ? 3 : 2, latest ? "x, 2010:2019, 1" : "x, 2020:2029");
  const bool ranged = e.arguments.size() > 1 && is_range(e.arguments[1]);
  const bool skips = latest && e.arguments.size() == (ranged ? 3 : 2);
  if (e.arguments.size() > 1 + (ranged ? 1U : 0U) + (skips ? 1U : 0U))
    fail(e.arguments[1], "a range of years should stand here, as in 2020:2029.");
  YearWindow everything{{spec_.time.history_years, 0}, {spec_.time.years - 1, 0}};
  if (scope_.unit && !ranged) {
    const int lag = lag_in(e.arguments[0], visible_definitions_);
    everything = {{0, 0}, {-(lag < 0 ? std::max(scope_.data_lag, 1) : lag) - years_back_, 1}};
    if (sees_truth_) everything.last = {spec_.time.history_years - 1, 0};
  }
  const YearWindow years = ranged ? span(e.arguments[1]) : everything;
  const Operand values = is_remembered(e.arguments[0]) ? remembered_years(e.arguments[0], years)
                                                       : value(e.arguments[0], years);
  if (scope_.unit && values.step == 0 && e.arguments[0].kind != Expression::Kind::kNumber)
    add_once(notes_, fmt::format("{}() is given one number, which is the same in every year of its "
                                 "range. For earlier values, use lag().",
                                 e.name));
  if (e.name == "geomean")
    return apply(Op::kExp, std::nullopt, reduce(Op::kMean, years, apply(Op::kLog, years, values)));
  return reduce(reductions().at(e.name), years, values,
                skips ? whole_number(e.arguments.back(), 0) : 0);
}

// In a rule, a single number has an earlier value too: the one that it had so many years ago.
Compiler::Operand Compiler::earlier_value(const Expression& e, const Over& over) {
  need_arguments(e, 1, 2, "x");
  const int years = e.arguments.size() > 1 ? whole_number(e.arguments[1], 1) : 1;
  if (scope_.unit && lag_in(e.arguments[0], visible_definitions_) < 0) {
    years_back_ += years;
    const Operand before = value(e.arguments[0], over ? Over(over->earlier_by(years)) : over);
    years_back_ -= years;
    return before;
  }
  if (!over)
    fail(e, fmt::format("{0} has a value for each year. Reduce it, as in mean({0}(x), "
                        "2020:2029), or pick a year with [ ].",
                        e.name));
  return value(e.arguments[0], over->earlier_by(years));
}

// To a whole number, or to so many decimal places, which may be negative.
Compiler::Operand Compiler::rounded(const Expression& e, const Over& over) {
  need_arguments(e, 1, 2, "x, 2");
  const Operand x = value(e.arguments[0], over);
  if (e.arguments.size() == 1) return apply(Op::kRound, over, x);
  const bool is_coarse =
      e.arguments[1].kind == Expression::Kind::kCall && e.arguments[1].name == "negate";
  const Operand scale = number(std::pow(
      10.0,
      std::min(whole_number(is_coarse ? e.arguments[1].arguments[0] : e.arguments[1], 0), 15)));
  return apply(
      is_coarse ? Op::kMultiply : Op::kDivide, over,
      apply(Op::kRound, over, apply(is_coarse ? Op::kDivide : Op::kMultiply, over, x, scale)),
      scale);
}

Compiler::Operand Compiler::call(const Expression& e, const Over& over) {
  if (const int question = position(questions(), e.name); question >= 0) {
    if (!scope_.unit) fail(e, fmt::format("only a rule can call {}.", e.name));
    return question == kernel::kCatchAtF ? catch_at_f(e)
                                         : ask_forecast(e, static_cast<kernel::Question>(question));
  }
  if (e.name == "round") return rounded(e, over);
  if (e.name == "mod") need_arguments(e, 2, 2, "y, 2");
  const auto argument = [&](int i) { return value(e.arguments[i], over); };
  if (is_range(e)) fail(e, "a range of years belongs in a reduction, as in mean(x, 2020:2029).");
  if (is_one_number(e)) return reduction(e);
  if (functions_of_two().contains(e.name) && e.arguments.size() == 2) {
    Operand a = argument(0), b = argument(1);
    if (e.name.starts_with('>')) std::swap(a, b);
    const Operand result = apply(
        e.name == "/" && scope_.unit ? Op::kDivide : functions_of_two().at(e.name), over, a, b);
    return e.name == "!=" ? apply(Op::kNot, over, result) : result;
  }

  if (functions_of_one().contains(e.name)) {
    need_arguments(e, 1, 1, "x");
    const std::size_t needed_before = needed_.size();
    const Operand operand = argument(0);
    if (e.name == "seen" && needed_.size() > needed_before) tests_for_missing_ = true;
    return apply(functions_of_one().at(e.name), over, operand);
  }
  if (e.name == "if" || e.name == "clamp") {
    need_arguments(e, 3, 3, e.name == "if" ? "condition, then, otherwise" : "x, lowest, highest");
    const Operand a = argument(0), b = argument(1), c = argument(2);
    return e.name == "if" ? apply(Op::kIf, over, a, b, c)
                          : apply(Op::kLesser, over, apply(Op::kGreater, over, a, b), c);
  }
  if (e.name == "diff" || e.name == "lag") {
    const Operand before = earlier_value(e, over);
    return e.name == "lag" ? before : apply(Op::kSubtract, over, argument(0), before);
  }
  fail(e,
       fmt::format("there is no function {}. {}", quote(e.name),
                   suggest(e.name, {"abs",       "catch_at_f", "catch_leaving", "clamp", "count",
                                    "diff",      "exp",        "f_at_catch",    "floor", "geomean",
                                    "if",        "lag",        "latest",        "log",   "max",
                                    "mean",      "median",     "min",           "mod",   "qnorm",
                                    "round",     "sd",         "seen",          "slope", "sqrt",
                                    "ssb_after", "sum"})));
}

Compiler::Operand Compiler::value(const Expression& e, const Over& over) {
  if (++steps_ > size_caps::kFormulaSteps || ++depth_ > 3 * size_caps::kFormulaDepth) {
    fail(e, fmt::format("with its definitions written out, the formula has more than {} steps or "
                        "is nested too deep. Simplify it.",
                        size_caps::kFormulaSteps));
  }
  Operand result;
  if (e.kind == Expression::Kind::kNumber) result = number(e.number);
  if (e.kind == Expression::Kind::kName) result = name(e, over);
  if (e.kind == Expression::Kind::kCall) result = call(e, over);
  if (e.kind == Expression::Kind::kInYear) {
    const Year when = year(e.arguments[1]);
    const YearWindow only{when, when};
    result = is_remembered(e.arguments[0]) && (when.value != 0 || when.relative == 0)
                 ? remembered_years(e.arguments[0], only)
                 : value(e.arguments[0], only);
    if (result.step == 1)
      result = emit({Op::kCopy, 0, 1, 0, result, result, result}, std::nullopt, false);
  }
  --depth_;
  return result;
}

}  // namespace shoal
