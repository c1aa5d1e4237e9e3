// The plain words that a study gives something, besides its name.
#pragma once

#include <map>

#include "host/input/section.hpp"

namespace shoal {

// The languages of the report. The first is the default.
const Names& languages();

// One text, or one for each of some languages.
class Text {
 public:
  Text() = default;
  // Whether a value is a text, or a table of texts by language.
  static bool describes(const Node& value);
  explicit Text(const Node& value);

  // In English, or else in any language, if it lacks this one. Empty if there is none.
  std::string in(const std::string& language) const;

 private:
  std::map<std::string, std::string> by_language_;
};

struct Wording {
  Text label, description;
};

// A parameter, a level or an area may be named label or description too. Those are not text.
bool is_wording(const Node& item);
Wording wording_in(const Node& table);
// For a table in which those two keys can mean nothing else.
Wording read_wording(Section& section);

}  // namespace shoal
