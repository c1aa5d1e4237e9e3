// What to call the parts of a study in one language, and how to describe them.
#pragma once

#include "host/language/words.hpp"
#include "host/study/study.hpp"

namespace shoal {

// The label is the name, if the study gives none.
struct Named {
  std::string label, description;
};

class Naming {
 public:
  Naming(const Study& study, const Words& words) : study_(study), words_(words) {}

  const Words& words() const { return words_; }

  Named metric(int metric) const;
  Named family(int family) const;
  // A member of a grid has its values after the grid's label.
  std::string procedure_label(int procedure) const;
  // The study's own words, and then what the rule does.
  std::string procedure_description(int procedure) const;
  Named factor(const std::string& factor) const;
  Named level(const std::string& factor, const std::string& level) const;
  // As a heading: with its factor, unless it is an [om] entry.
  std::string level_title(const std::string& factor, const std::string& level) const;
  Named model(int model) const;
  // That a model belongs to.
  Named test(int model) const;

 private:
  using Level = std::pair<std::string, std::string>;

  Named named(const Wording& wording, const std::string& name) const;
  // As one. If none has a label, the label is `name`.
  Named levels(const std::vector<Level>& levels, const std::string& name) const;

  const Study& study_;
  const Words& words_;
};

}  // namespace shoal
