#include "host/formula/definitions.hpp"

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {

std::vector<std::pair<std::string, Formula>> read_definitions(Section& parent,
                                                              std::string_view key) {
  std::vector<std::pair<std::string, Formula>> definitions;
  Section all = parent.child(key);
  check_names(all, size_caps::kMetrics);
  for (const Node& entry : all.entries()) {
    const std::string text =
        entry.is(Node::Kind::kNumber) ? to_toml(entry) : all.text(entry.key).value_or("0");
    parent.problems().attempt([&] {
      definitions.emplace_back(entry.key, parse_formula(text, all.path(entry.key), entry.place));
    });
  }
  return definitions;
}

}  // namespace shoal
