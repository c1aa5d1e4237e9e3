#include "host/study/procedures/needs.hpp"

namespace shoal {
namespace {

template <class Holds>
bool any_node(const Node& node, const Holds& holds) {
  return holds(node) ||
         std::ranges::any_of(node.items, [&](const Node& item) { return any_node(item, holds); });
}

}  // namespace

Needs needs_of(const Node& study) {
  const Node* procedures = study.find("mp");
  if (procedures == nullptr) return {};
  return {any_node(*procedures, [](const Node& node) { return node.text == "ices_advice"; })};
}

}  // namespace shoal
