#include "host/formula/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '`' ||
         (c & 0x80) != 0;
}
bool continues_name(char c) { return starts_name(c) || is_digit(c) || c == '.'; }

// Recursive descent, from the loosest operators to the tightest.
class Parser {
 public:
  explicit Parser(const Formula& formula) : formula_(formula), text_(formula.text) {}

  Expression whole() {
    Expression root = expression();
    if (!at_end())
      fail(text_[at_] == '=' ? "a lone = is not an operator. Compare with ==."
                             : "an operator is missing, or this does not belong here.");
    return root;
  }

 private:
  enum Level { kOr, kAnd, kNot, kComparison, kSum, kProduct, kSign };

  [[noreturn]] void fail(const std::string& message) const { formula_.fail(offset(), message); }
  [[noreturn]] void fail_too_deep() const {
    fail(fmt::format("the formula is nested more than {} deep. Split it up.",
                     size_caps::kFormulaDepth));
  }
  int offset() const { return static_cast<int>(at_); }

  bool at_end() {
    while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] >= '\t' && text_[at_] <= '\r')))
      ++at_;
    return at_ == text_.size();
  }

  bool accept(std::string_view token) {
    if (at_end() || !text_.substr(at_).starts_with(token)) return false;
    const std::size_t end = at_ + token.size();
    if (starts_name(token[0]) && end < text_.size() && continues_name(text_[end])) return false;
    at_ = end;
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail(fmt::format("{} is missing here.", quote(token)));
  }

  Expression node(Expression::Kind kind, std::string_view name, int offset,
                  std::vector<Expression> arguments) const {
    Expression made{kind, std::string(name), 0, std::move(arguments), offset, 1};
    for (const Expression& argument : made.arguments)
      made.depth = std::max(made.depth, argument.depth + 1);
    if (made.depth > size_caps::kFormulaDepth) fail_too_deep();
    return made;
  }

  template <class... Arguments>
  Expression call(std::string_view name, int offset, Arguments... given) const {
    std::vector<Expression> arguments;
    (arguments.push_back(std::move(given)), ...);
    return node(Expression::Kind::kCall, name, offset, std::move(arguments));
  }

  Expression expression(int level = kOr) {
    if (++nesting_ > size_caps::kFormulaDepth) fail_too_deep();
    Expression result = at_level(level);
    --nesting_;
    return result;
  }

  Expression at_level(int level) {
    static const std::array<Names, kSign> operators{
        Names{"or"},     Names{"and"},
        Names{},         Names{"<=", ">=", "==", "!=", "<", ">"},
        Names{"+", "-"}, Names{"*", "/", "%%", "%"}};
    at_end();
    const int start = offset();
    if (level == kNot && accept("not")) return call("not", start, expression(kNot));
    if (level == kSign)
      return accept("-")   ? call("negate", start, expression(kSign))
             : accept("+") ? expression(kSign)
                           : power();
    Expression left = at_level(level + 1);
    for (int chained = 0; !at_end(); ++chained) {
      const int where = offset();
      const auto found = std::find_if(operators[level].begin(), operators[level].end(),
                                      [&](const std::string& token) { return accept(token); });
      if (found == operators[level].end()) break;
      if (level == kComparison && chained > 0)
        formula_.fail(where, "comparisons cannot be chained. Write a < b and b < c.");
      left = call(*found, where, std::move(left), at_level(level + 1));
    }
    return left;
  }

  Expression power() {
    Expression base = primary();
    while (!at_end() && text_[at_] == '[') {
      const int where = static_cast<int>(at_++);
      base = call("[", where, std::move(base), expression());
      base.kind = Expression::Kind::kInYear;
      expect("]");
    }
    const int where = offset();
    return accept("^") ? call("^", where, std::move(base), expression(kSign)) : base;
  }

  Expression number() {
    Expression made = node(Expression::Kind::kNumber, "", offset(), {});
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), made.number);
    if (error != std::errc() || std::abs(made.number) > 1e30) fail("this is not a usable number.");
    at_ = end - text_.data();
    return made;
  }

  // Backquotes let a name hold any character, as in index.`CPUE 2003`.
  std::string name() {
    std::string result;
    for (bool quoted = false; at_ < text_.size() && (quoted || continues_name(text_[at_])); ++at_) {
      if (text_[at_] == '`') {
        quoted = !quoted;
      } else {
        result += text_[at_];
      }
    }
    return result;
  }

  Expression argument() {
    Expression first = expression();
    const int start = first.offset;
    return accept(":") ? call(":", start, std::move(first), expression()) : first;
  }

  Expression primary() {
    if (at_end()) fail("the formula ends where a value should follow.");
    const int start = offset();
    if (accept("(")) {
      Expression inner = expression();
      expect(")");
      return inner;
    }
    if (is_digit(text_[at_]) || text_[at_] == '.') return number();
    if (!starts_name(text_[at_])) fail("a number, a name or ( should stand here.");
    const std::string word = name();
    if (!accept("(")) return node(Expression::Kind::kName, word, start, {});
    std::vector<Expression> arguments;
    do {
      arguments.push_back(argument());
    } while (accept(","));
    expect(")");
    return node(Expression::Kind::kCall, word, start, std::move(arguments));
  }

  const Formula& formula_;
  std::string_view text_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

}  // namespace

void Formula::fail(int offset, const std::string& message) const {
  const auto characters = [](std::string_view part) {
    return std::count_if(part.begin(), part.end(), [](char c) { return (c & 0xC0) != 0x80; });
  };
  std::size_t first = std::max(0, offset - 60),
              last = std::min<std::size_t>(text.size(), offset + 60);
  while (first > 0 && (text[first] & 0xC0) == 0x80) --first;
  while (last < text.size() && (text[last] & 0xC0) == 0x80) ++last;
  std::string shown = text.substr(first, last - first);
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  throw InputError(place.say(
      fmt::format("{}, column {}: {}\n    {}\n    {}^", key, characters(text.substr(0, offset)) + 1,
                  message, shown, std::string(characters(shown.substr(0, offset - first)), ' '))));
}

Formula parse_formula(const std::string& text, const std::string& key, const Place& place) {
  if (text.size() > size_caps::kFormulaLength) {
    throw InputError(
        place.say(fmt::format("{} is longer than the limit of {} characters. Split it up.", key,
                              size_caps::kFormulaLength)));
  }
  Formula formula{text, key, place, {}};
  formula.root = Parser(formula).whole();
  return formula;
}

}  // namespace shoal
