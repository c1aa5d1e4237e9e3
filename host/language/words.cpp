#include "host/language/words.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/language/wording.hpp"

namespace shoal {
namespace {

void flatten(const Node& table, const std::string& prefix,
             std::map<std::string, std::string>& texts) {
  for (const Node& item : table.items) {
    if (item.is(Node::Kind::kText)) texts[prefix + item.key] = item.text;
    flatten(item, prefix + item.key + ".", texts);
  }
}

}  // namespace

Words::Words(const std::string& language) : language_(language) {
  flatten(parse_document(embedded_files().at("words/" + language + ".toml"), {}), "", texts_);
}

const Words& Words::in(const std::string& language) {
  static const std::vector<Words> tables = [] {
    std::vector<Words> all;
    for (const std::string& code : languages()) all.push_back(Words(code));
    return all;
  }();
  const int found = position(languages(), language);
  if (found < 0)
    throw InputError(fmt::format("--language: there are no words in {}. The choices are {}.",
                                 quote(language), join(languages())));
  return tables[found];
}

// One pass, so that braces in a user's label stay as they are.
std::string Words::say(const std::string& key, const Fields& fields) const {
  const Names parts = split(texts_.at(key), '{');
  std::string text = parts[0];
  for (const std::string& part : std::span(parts).subspan(1)) {
    const std::size_t end = part.find('}');
    text += fields.at(part.substr(0, end)) + part.substr(end + 1);
  }
  return text;
}

std::string Words::say(const std::string& key, double n, Fields fields) const {
  fields["n"] = number(n);
  return say(texts_.contains(key) ? key : key + (n == 1 ? ".one" : ".other"), fields);
}

std::string Words::marked(std::string_view figure) const {
  std::string text;
  for (const char c : figure)
    text += c == '.'   ? say("format.decimal")
            : c == ',' ? say("format.thousands")
                       : std::string(1, c);
  return text;
}

std::string Words::number(double value) const {
  return marked(std::abs(value) >= 1000 ? with_commas(value) : fmt::format("{:.4g}", value));
}

std::string Words::percent(double share) const {
  return say("format.percent", {{"number", number(100 * share)}});
}

}  // namespace shoal
