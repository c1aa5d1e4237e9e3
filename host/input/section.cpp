#include "host/input/section.hpp"

#include <fmt/core.h>

#include "host/common/size_caps.hpp"

namespace shoal {

std::string Range::describe() const {
  if (low <= -1e15) return "from -1e15 to 1e15";
  if (high >= 1e15)
    return fmt::format("{} {} (and under 1e15)", open_below ? "above" : "at least", low);
  return open_below ? fmt::format("above {} and at most {}", low, high)
                    : fmt::format("from {} to {}", low, high);
}

Section::Section(const Node* node, std::string path, Problems& problems, const Place& fallback)
    : node_(node), path_(std::move(path)), problems_(problems) {
  if (node != nullptr && node->is(Node::Kind::kTable)) return;
  empty_.place = node == nullptr ? fallback : node->place;
  node_ = &empty_;
  if (node != nullptr)
    problems_.error(node->place, fmt::format("{} must be a table of keys, not {}.", path_,
                                             quote(to_toml(*node))));
}

Section::~Section() {
  if (all_asked_ || std::uncaught_exceptions() > 0) return;
  for (const Node& item : node_->items) {
    if (position(asked_, item.key) >= 0) continue;
    problems_.error(item.place,
                    fmt::format("unknown key {}{}. {}", quote(item.key),
                                path_.empty() ? "" : " in " + path_, suggest(item.key, asked_)));
  }
}

std::string Section::path(std::string_view key) const {
  return path_.empty() || key.empty() ? path_ + std::string(key) : fmt::format("{}.{}", path_, key);
}

Place Section::place(std::string_view key) const {
  const Node* value = node_->find(key);
  return value == nullptr ? node_->place : value->place;
}

void Section::fail(std::string_view key, const std::string& message) const {
  problems_.error(place(key), path(key) + " " + message);
}

const Node* Section::find(std::string_view key) {
  if (position(asked_, key) < 0) asked_.emplace_back(key);
  return node_->find(key);
}

const Node* Section::require(std::string_view key, std::string_view example) {
  const Node* value = find(key);
  if (value == nullptr) fail(key, fmt::format("is missing. Add it, as in {} = {}.", key, example));
  return value;
}

Section Section::child(std::string_view key) {
  return {find(key), path(key), problems_, node_->place};
}

const std::vector<Node>& Section::entries() {
  all_asked_ = true;
  return node_->items;
}

std::optional<double> Section::checked(const Node& value, std::string_view key, Range range) const {
  if (value.is(Node::Kind::kNumber) && range.holds(value.number)) return value.number;
  const char* kind = value.is(Node::Kind::kNumber) ? "" : "a number, ";
  problems_.error(value.place, fmt::format("{} is {}, but must be {}{}.", path(key),
                                           quote(to_toml(value)), kind, range.describe()));
  return std::nullopt;
}

std::optional<double> Section::number(std::string_view key, Range range) {
  const Node* value = find(key);
  return value == nullptr ? std::nullopt : checked(*value, key, range);
}

std::optional<int> Section::whole(std::string_view key, int least, int most) {
  const std::optional<double> value =
      number(key, {static_cast<double>(least), static_cast<double>(most)});
  if (!value) return std::nullopt;
  if (*value == std::floor(*value)) return static_cast<int>(*value);
  fail(key, fmt::format("is {}, but must be a whole number.", *value));
  return std::nullopt;
}

std::optional<int> Section::year(std::string_view key) {
  return whole(key, 0, size_caps::kLatestYear);
}

std::optional<std::string> Section::text(std::string_view key) {
  const Node* value = find(key);
  if (value == nullptr) return std::nullopt;
  if (value->is(Node::Kind::kText)) return value->text;
  fail(key, fmt::format("is {}, but must be text in quotes.", quote(to_toml(*value))));
  return std::nullopt;
}

bool Section::flag(std::string_view key, bool otherwise) {
  const Node* value = find(key);
  if (value != nullptr && !value->is(Node::Kind::kFlag)) fail(key, "must be true or false.");
  return value == nullptr ? otherwise : value->number != 0;
}

std::vector<double> Section::numbers(std::string_view key, Range range, int length) {
  const Node* list = find(key);
  if (list == nullptr) return {};
  if (!list->is(Node::Kind::kArray) || list->items.empty() ||
      (length > 0 && count_of(list->items) != length)) {
    fail(key, fmt::format("is {}, but must be a list of {}numbers in [ ].", quote(to_toml(*list)),
                          length > 0 ? fmt::format("{} ", length) : ""));
    return {};
  }
  std::vector<double> values;
  for (const Node& item : list->items) {
    const std::optional<double> value = checked(item, key, range);
    if (!value) return {};
    values.push_back(*value);
  }
  return values;
}

std::optional<YearSpan> Section::years(std::string_view key) {
  const std::vector<double> ends = numbers(key, {0, size_caps::kLatestYear}, 2);
  if (ends.empty()) return std::nullopt;
  const YearSpan span{static_cast<int>(ends[0]), static_cast<int>(ends[1])};
  if (span.first == ends[0] && span.last == ends[1] && span.first <= span.last) return span;
  fail(key, "must be two whole numbers, the smaller first.");
  return std::nullopt;
}

Names Section::texts(std::string_view key) {
  const Node* list = find(key);
  if (list == nullptr) return {};
  if (list->is(Node::Kind::kText)) return {list->text};
  Names values;
  for (const Node& item : list->items) {
    if (item.is(Node::Kind::kText)) values.push_back(item.text);
  }
  if (!list->is(Node::Kind::kArray) || values.size() != list->items.size())
    fail(key, "must be a name in quotes, or a list of them.");
  return values;
}

std::optional<int> Section::one_of(std::string_view key, const Names& names,
                                   std::string_view what) {
  const std::optional<std::string> name = text(key);
  if (!name) return std::nullopt;
  const int found = position(names, *name);
  if (found >= 0) return found;
  fail(key, fmt::format("is {}, but there is no such {}. {}", quote(*name), what,
                        suggest(*name, names)));
  return std::nullopt;
}

void Section::read(std::string_view key, float& value, Range range) {
  if (const std::optional<double> given = number(key, range)) value = static_cast<float>(*given);
}

void Section::read(std::string_view key, int& value, int least, int most) {
  value = whole(key, least, most).value_or(value);
}

}  // namespace shoal
