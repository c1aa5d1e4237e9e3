#include "host/study/model/signature.hpp"

#include <fmt/core.h>

namespace shoal {
namespace {

// A key counts unless it is listed here, so a new key errs toward conditioning again.
bool is_future_only(const Names& path, const ModelSpec& spec) {
  const auto among = [&](const Names& keys) { return position(keys, path.back()) >= 0; };
  const std::string& top = path.front();
  if (path.size() == 1) return among({"implementation", "reporting", "reference"});
  if (top == "projection")
    return path.size() == 2 &&
           among({"years", "interval", "data_lag", "allocation", "last_tac", "committed_tac"});
  if (top == "area") return path.size() == 3 && among({"last_tac", "committed_tac"});
  if (top == "fleet") return path.size() == 3 && among({"share", "fixed_catch"});
  if (top == "index") return path.size() == 3 && among({"future"});
  if (top != "stock" || path.size() != (spec.stocks[0].name.empty() ? 2 : 3)) return false;
  return among({"recruitment_cycle", "strong_year_classes", "age_sample"}) ||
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
  if (knots != nullptr) {
    std::vector<Node>& items = knots->items;
    std::sort(items.begin(), items.end(),
              [](const Node& a, const Node& b) { return year_of(a) < year_of(b); });
    const Node* between = node.find("between");
    const bool steps = between != nullptr && between->text == "step";
    while (items.size() > 1 &&
           year_of(items[items.size() - (steps ? 1 : 2)]) >= last_year + (steps ? 1 : 0))
      items.pop_back();
    if (items.size() == 1 && items[0].is(Node::Kind::kNumber)) {
      knots->assign(items[0]);
      knots->key = "value";
      node.remove("between");
    }
  }
  if (const Node* from = node.find("from"); from != nullptr && from->number > last_year) {
    for (const char* key : {"trend", "log_sd", "autocorrelation", "from"}) node.remove(key);
  }
  if (node.items.size() == 1 && node.items[0].key == "value") node.assign(node.items[0]);
  return node;
}

void describe(const Node& table, Names& path, const ModelSpec& spec, const Inputs& inputs,
              Names& lines) {
  for (const Node& item : table.items) {
    path.push_back(item.key);
    if (!is_future_only(path, spec)) {
      const Node node = as_in_history(item, spec.time.history().last);
      const auto file =
          node.is(Node::Kind::kText) ? inputs.files().find(node.text) : inputs.files().end();
      if (node.is(Node::Kind::kTable)) {
        describe(node, path, spec, inputs, lines);
      } else if (file == inputs.files().end()) {
        lines.push_back(join(path, ".") + " = " + to_toml(node));
      } else {  // rows are drawn by the name of their file
        const std::string name =
            item.key == "draws" ? node.text.substr(node.text.find_last_of("/\\") + 1) : "";
        lines.push_back(join(path, ".") + " = " + digest_of(name + file->second));
      }
    }
    path.pop_back();
  }
}

}  // namespace

std::string history_signature(const Node& model, const ModelSpec& spec, const Inputs& inputs,
                              std::uint64_t seed) {
  Names lines{fmt::format("seed = {}", seed), "the areas = " + join(spec.areas),
              "the stocks = " + join(names_of(spec.stocks)),
              "the fleets = " + join(names_of(spec.fleets)),
              "the indices = " + join(names_of(spec.indices))};
  Names path;
  describe(model, path, spec, inputs, lines);
  std::sort(lines.begin(), lines.end());
  return join(lines, "\n");
}

}  // namespace shoal
