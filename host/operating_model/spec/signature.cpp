#include "host/operating_model/spec/signature.hpp"

#include <fmt/core.h>

namespace shoal {
namespace {

// A key counts unless it is listed here, so a new key errs toward conditioning again.
bool is_future_only(const Names& path, const ModelSpec& spec) {
  const auto among = [&](const Names& keys) { return position(keys, path.back()) >= 0; };
  const std::string& top = path.front();
  if (path.size() == 1)
    return among({"implementation", "reporting", "reference", "environment", "assessment"});
  if (top == "data") return among({"environment", "catch_numbers"});
  if (top == "projection")
    return path.size() == 2 && among({"years", "interval", "data_lag", "allocation", "last_tac",
                                      "committed_tac", "tac_of", "resample", "effort_power"});
  if (top == "area") return path.size() == 3 && among({"last_tac", "committed_tac", "size"});
  if (top == "fleet")
    return path.size() == 3 && among({"share", "fixed_catch", "relative_f", "reference_f",
                                      "length_sample", "catch_numbers"});
  if (top == "index") return path.size() == 3 && among({"future", "length_sample", "data_lag"});
  if (top != "stock" || path.size() != (spec.stocks[0].name.empty() ? 2 : 3)) return false;
  return among({"recruitment_cycle", "strong_year_classes", "age_sample", "f_as", "fbar_ages"}) ||
         (spec.method == ModelSpec::Method::kSra && among({"autocorrelation", "deviations"}));
}

double year_of(const Node& entry) { return to_number(entry.key).value_or(0); }

// Drops the parts of a yearly value that only take effect after the history.
Node as_in_history(Node node, int last_year) {
  if (node.key == "recruitment_multipliers") {
    std::erase_if(node.items, [&](const Node& entry) { return year_of(entry) > last_year; });
    return node;
  }
  Node* knots = node.find("by_year");
  if (knots == nullptr && node.find("value") == nullptr) return node;
  if (knots != nullptr && knots->is(Node::Kind::kTable)) {
    std::vector<Node>& items = knots->items;
    std::sort(items.begin(), items.end(),
              [](const Node& a, const Node& b) { return year_of(a) < year_of(b); });
    const Node* between = node.find("between");
    const bool steps = between != nullptr && between->text == "step";
    while (items.size() > 1 &&
           year_of(items[items.size() - (steps ? 1 : 2)]) >= last_year + (steps ? 1 : 0))
      items.pop_back();
    if (std::all_of(items.begin(), items.end(), [&](const Node& item) {
          return item.is(Node::Kind::kNumber) && item.number == items[0].number;
        })) {
      knots->assign(Node(items[0]));
      knots->key = "value";
      node.remove("between");
    }
  }
  const Node* from = node.find("from");
  // Noise begins in that year, but a trend only after it.
  if (from != nullptr && from->number > last_year - (node.find("log_sd") == nullptr ? 1 : 0)) {
    for (const char* key : {"trend", "log_sd", "autocorrelation", "from"}) node.remove(key);
  }
  if (node.items.size() == 1 && node.items[0].key == "value") node.assign(Node(node.items[0]));
  return node;
}

// A key that may change with time is the same as an absent one while it stays at its default.
bool is_default(const Node& node) {
  static const std::map<std::string, double> defaults{
      {"r0_scale", 1},  {"scale", 1},        {"discard_rate", 0}, {"discard_mortality", 1},
      {"retention", 1}, {"catchability", 1}, {"at_linf", 1},      {"at_oldest", 1}};
  const auto found = defaults.find(node.key);
  return found != defaults.end() && node.is(Node::Kind::kNumber) && node.number == found->second;
}

// The rows up to a year. In a table by age the first year also stands for those before it.
std::string rows_until(const Table& table, double last_year, bool by_age) {
  const int year = table.column("year"), draw = table.find("draw");
  double first_year = kInfinity, draws = 1;
  for (int row = 0; row < table.rows(); ++row) {
    first_year = std::fmin(first_year, table.number(row, year));
    if (draw >= 0) draws = std::fmax(draws, table.number(row, draw));
  }
  if (by_age) last_year = std::max(last_year, first_year);
  if (first_year > last_year) return "";
  std::string text = fmt::format("{}\n{}", draws, join(table.headers()));
  for (int row = 0; row < table.rows(); ++row) {
    if (table.number(row, year) > last_year) continue;
    for (int column = 0; column < count_of(table.headers()); ++column)
      text += '\n' + table.text(row, column);
  }
  return text;
}

// A digest of what the history takes from a file, or nothing if it takes nothing.
std::string file_in_history(const std::string& name, const Names& path, const ModelSpec& spec,
                            Library& library) {
  const std::string& key = path.back();
  const int last_year = std::max(spec.time.history().last,
                                 position(path, "numbers") >= 0 ? spec.time.first_future() : 0);
  Problems unreachable;  // the model has read these same rows
  return *library.remember<std::string>(
      fmt::format("history\n{}\n{}\n{}", name, key, last_year), unreachable, [&] {
        const Table* table = library.known_table(name, key == "at_age" ? "age" : "year");
        // Rows are drawn by the name of their file, and length bins come from every year.
        if (table == nullptr || key == "draws" || key == "by_year" ||
            key == "length_compositions" || table->find("year") < 0 ||
            position(path, "areas") >= 0 || position(path, "recruit_areas") >= 0 ||
            position(path, "movement") >= 0) {
          const TableName named(name);
          return digest_of((key == "draws" ? named.drawn_as() : "") + named.sheet +
                           library.inputs().files().at(named.file));
        }
        const std::string rows = rows_until(*table, last_year, key == "at_age");
        return rows.empty() ? rows : digest_of(rows);
      });
}

void describe(const Node& table, Names& path, const ModelSpec& spec, Library& library,
              Names& lines) {
  for (const Node& item : table.items) {
    path.push_back(item.key);
    const Node node = as_in_history(item, spec.time.history().last);
    if (!is_future_only(path, spec) && !is_default(node) && node.key != "sort_by_length") {
      const bool is_file = node.is(Node::Kind::kText) &&
                           library.inputs().files().contains(TableName(node.text).file);
      if (node.is(Node::Kind::kTable)) {
        describe(node, path, spec, library, lines);
      } else if (const std::string value =
                     is_file ? file_in_history(node.text, path, spec, library) : to_toml(node);
                 !value.empty()) {
        lines.push_back(join(path, ".") + " = " + value);
      }
    }
    path.pop_back();
  }
}

}  // namespace

std::string history_signature(const Node& model, const ModelSpec& spec, Library& library,
                              std::uint64_t seed) {
  Names lines{fmt::format("seed = {}", seed), "the areas = " + join(spec.areas),
              "the stocks = " + join(names_of(spec.stocks)),
              "the fleets = " + join(names_of(spec.fleets)),
              "the indices = " + join(names_of(spec.indices))};
  // A procedure's size limit may decide this, so it counts by its effect and not by its key.
  for (const FleetSpec& fleet : spec.fleets) {
    for (int s = 0; s < count_of(spec.stocks); ++s) {
      if (spec.sorts_by_length(fleet, s))
        add_once(lines, spec.stocks[s].path + ".sort_by_length = true");
    }
  }
  Names path;
  describe(model, path, spec, library, lines);
  std::sort(lines.begin(), lines.end());
  return join(lines, "\n");
}

}  // namespace shoal
