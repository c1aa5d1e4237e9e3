#include "host/language/wording.hpp"

namespace shoal {

const Names& languages() {
  static const Names codes{"en", "fr", "es"};
  return codes;
}

bool Text::describes(const Node& value) {
  const auto is_translation = [](const Node& item) {
    return item.is(Node::Kind::kText) && position(languages(), item.key) >= 0;
  };
  return value.is(Node::Kind::kText) || (value.is(Node::Kind::kTable) && !value.items.empty() &&
                                         std::ranges::all_of(value.items, is_translation));
}

Text::Text(const Node& value) {
  if (value.is(Node::Kind::kText)) by_language_[languages()[0]] = trim(value.text);
  for (const Node& item : value.items) by_language_[item.key] = trim(item.text);
}

std::string Text::in(const std::string& language) const {
  for (const std::string& code : {language, languages()[0]}) {
    if (by_language_.contains(code)) return by_language_.at(code);
  }
  return by_language_.empty() ? "" : by_language_.begin()->second;
}

bool is_wording(const Node& item) {
  return (item.key == "label" || item.key == "description") && Text::describes(item);
}

Wording wording_in(const Node& table) {
  Wording wording;
  for (const Node& item : table.items) {
    if (is_wording(item)) (item.key == "label" ? wording.label : wording.description) = Text(item);
  }
  return wording;
}

Wording read_wording(Section& section) {
  for (const char* key : {"label", "description"}) {
    if (const Node* value = section.find(key); value != nullptr && !is_wording(*value))
      section.fail(
          key,
          "must be text, or texts by language as in { en = \"...\", fr = \"...\", es = \"...\" }.");
  }
  return wording_in(section.node());
}

}  // namespace shoal
