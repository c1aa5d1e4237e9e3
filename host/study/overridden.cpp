#include "host/study/overridden.hpp"

#include <fmt/core.h>

#include "host/operating_model/spec/reader.hpp"

namespace shoal {
namespace {

// A value that is stated whole, with the keys that lead to it.
struct Stated {
  Names path;
  const Node* value;

  std::string key() const {
    Names parts;
    for (const std::string& part : path) parts.push_back(toml_key(part));
    return join(parts, ".");
  }
};

bool merges(const Node& node) { return node.is(Node::Kind::kTable) && !node.braced; }
bool is_from_setting(const Node& node) {
  return node.place.file && node.place.file->starts_with("--set ");
}

void add_stated(const Node& table, Names& path, std::vector<Stated>& all) {
  for (const Node& item : table.items) {
    if (path.empty() && position(model_keys(), item.key) < 0) continue;
    path.push_back(item.key);
    merges(item) ? add_stated(item, path, all) : all.push_back({path, &item});
    path.pop_back();
  }
}

std::vector<Stated> model_values_in(const Node& table) {
  std::vector<Stated> all;
  Names path;
  add_stated(table, path, all);
  return all;
}

// The part of a level that takes the place of a value, or null.
const Node* replacement(const Node& level, const Stated& stated) {
  const Node* node = &level;
  for (const std::string& key : stated.path) {
    node = node->find(key);
    if (node == nullptr || !merges(*node)) return node;
  }
  return stated.value->is(Node::Kind::kTable) ? nullptr : node;
}

bool is_replaced(std::span<const Node* const> levels, const Stated& stated) {
  return std::ranges::any_of(
      levels, [&](const Node* level) { return replacement(*level, stated) != nullptr; });
}

// Whether a level replaces a setting with a value from the study file.
bool hides(const Node& level, const Stated& setting) {
  const Node* own = &level;
  for (const std::string& key : setting.path) own = own == nullptr ? nullptr : own->find(key);
  return replacement(level, setting) != nullptr && (own == nullptr || !is_from_setting(*own));
}

void note_setting(const Stated& setting, const ModelGrid& grid, Problems& problems) {
  Names missed;
  for (const GridPoint& point : grid.points) {
    if (std::ranges::any_of(point.overrides,
                            [&](const Node* level) { return hides(*level, setting); }))
      missed.push_back(point.name);
  }
  if (missed.empty()) return;
  const std::string others =
      missed.size() > 3 ? fmt::format(" and {} more", missed.size() - 3) : "";
  missed.resize(std::min<std::size_t>(missed.size(), 3));
  problems.note(setting.value->place,
                fmt::format("it does not reach the operating models that state their own {}: {}{}.",
                            setting.key(), join(missed), others));
}

// `source` is the study or a level, and `later` has the levels after it in each model that takes
// it.
void note_unkept(const Node& source, const std::vector<std::span<const Node* const>>& later,
                 Problems& problems) {
  for (const Stated& stated : model_values_in(source)) {
    if (!is_from_setting(*stated.value) &&
        std::ranges::all_of(later, [&](auto levels) { return is_replaced(levels, stated); }))
      problems.note(
          stated.value->place,
          stated.key() +
              " is not used here, since every operating model that would take it states another.");
  }
}

}  // namespace

Node parse_setting(const std::string& setting) {
  return parse_document(setting, {std::make_shared<const std::string>("--set " + quote(setting))});
}

Names settings_for_each_model(const Names& settings, const ModelGrid& grid) {
  Names lines;
  for (const std::string& text : settings) {
    const Node setting = parse_setting(text);
    for (const Stated& stated : model_values_in(setting)) {
      const auto keeps = [&](const GridPoint& point) {
        return !point.robustness && !is_replaced(point.overrides, stated);
      };
      if (std::ranges::any_of(grid.points, keeps)) continue;
      Names own;
      for (const GridPoint& point : grid.points) {
        for (std::size_t f = 0; f < grid.factors.size() && !point.robustness; ++f) {
          if (!hides(*point.overrides[f], stated)) continue;
          add_once(own, fmt::format(
                            "{}.{}.{} = {}",
                            grid.factors[f] == "om" ? "om" : "factor." + toml_key(grid.factors[f]),
                            toml_key(point.levels[f]), stated.key(), to_toml(*stated.value)));
        }
      }
      lines.insert(lines.end(), own.begin(), own.end());
    }
  }
  return lines;
}

void note_overridden(const Node& document, const Names& settings, const ModelGrid& grid,
                     Problems& problems) {
  for (const std::string& text : settings) {
    const Node setting = parse_setting(text);
    for (const Stated& stated : model_values_in(setting)) note_setting(stated, grid, problems);
  }
  std::vector<const Node*> sources;
  std::map<const Node*, std::vector<std::span<const Node* const>>> later;
  const auto add = [&](const Node* source, std::span<const Node* const> after) {
    if (!later.contains(source)) sources.push_back(source);
    later[source].push_back(after);
  };
  for (const GridPoint& point : grid.points) {
    add(&document, point.overrides);
    for (std::size_t i = 0; i < point.overrides.size(); ++i)
      add(point.overrides[i], std::span(point.overrides).subspan(i + 1));
  }
  for (const Node* source : sources) note_unkept(*source, later[source], problems);
}

}  // namespace shoal
