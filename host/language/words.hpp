// The words of one language, from its table in words/.
#pragma once

#include <map>

#include "host/common/text.hpp"

namespace shoal {

class Words {
 public:
  using Fields = std::map<std::string, std::string>;

  // Throws InputError for a language that has no table.
  static const Words& in(const std::string& language);
  static const Words& english() { return in("en"); }

  const std::string& language() const { return language_; }
  // By keys such as "rule.closed", or "rule.interval.one" for a form that goes by a number.
  const std::map<std::string, std::string>& all() const { return texts_; }

  // With each {field} filled in. The second form also fills in {n}, and agrees with it.
  std::string say(const std::string& key, const Fields& fields = {}) const;
  std::string say(const std::string& key, double n, Fields fields = {}) const;

  // A figure in English form, with this language's marks.
  std::string marked(std::string_view figure) const;
  // To four significant figures, or whole if it is larger.
  std::string number(double value) const;
  std::string percent(double share) const;

 private:
  explicit Words(const std::string& language);

  std::string language_;
  std::map<std::string, std::string> texts_;
};

}  // namespace shoal
