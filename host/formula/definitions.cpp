#include "host/formula/definitions.hpp"

#include <fmt/core.h>
#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {

Formula read_formula(Section& keys, std::string_view key) {
  const Node* value = keys.find(key);
  const std::string text = value != nullptr && value->is(Node::Kind::kNumber)
                               ? to_toml(*value)
                               : keys.text(key).value_or("0");
  return parse_formula(text, keys.path(key), keys.place(key));
}

Definitions read_definitions(Section& parent, std::string_view key,
                             std::map<std::string, double>* first_values) {
  Definitions definitions;
  Section all = parent.child(key);
  check_names(all, size_caps::kMetrics);
  for (const Node& entry : all.entries()) {
    parent.problems().attempt([&] {
      if (first_values == nullptr || !entry.is(Node::Kind::kTable))
        return static_cast<void>(definitions.emplace_back(entry.key, read_formula(all, entry.key)));
      Section own = all.child(entry.key);
      own.require("value", fmt::format("\"0.5 * lag({}) + ...\"", entry.key));
      own.require("first", "0");
      (*first_values)[entry.key] = own.number("first", kAnyNumber).value_or(0);
      definitions.emplace_back(entry.key, read_formula(own, "value"));
    });
  }
  return definitions;
}

}  // namespace shoal
