// What a procedure does, in sentences made from its parameters and their defaults.
#pragma once

#include "host/language/words.hpp"
#include "host/procedure/unit_procedure.hpp"

namespace shoal {

// The sentences of one management unit. Their keys are those under [rule] in language/words/.
class Description {
 public:
  Description(const UnitProcedure& procedure, const Node& keys, const std::string& weight_unit,
              const Words& words)
      : procedure_(procedure), keys_(keys), weight_unit_(weight_unit), words_(words) {}

  const UnitProcedure& procedure() const { return procedure_; }
  const Node& keys() const { return keys_; }
  template <class Rule>
  const Rule& rule() const {
    return std::any_cast<const Rule&>(procedure_.rule);
  }

  // Each adds a sentence. The second agrees with the number {n}.
  void say(const std::string& key, const Words::Fields& fields = {});
  void say(const std::string& key, double n, const Words::Fields& fields);
  // For a rule whose TAC is the same however often it decides.
  void leave_out_interval() { says_interval_ = false; }

  bool has_phrase(const std::string& key) const { return words_.all().contains("rule." + key); }
  std::string phrase(const std::string& key) const { return words_.say("rule." + key); }
  std::string number(double value) const { return words_.number(value); }
  std::string percent(double share) const { return words_.percent(share); }
  std::string tonnes(double value) const { return number(value) + "\u00A0" + weight_unit_; }
  std::string value_of(const Node& node) const;
  // A key's value as the study has it.
  std::string stated(const std::string& key, const std::string& otherwise = "") const;

  const Names& sentences() const { return sentences_; }
  bool says_interval() const { return says_interval_; }
  // Of the same procedure, with no sentences yet.
  Description blank() const { return {procedure_, keys_, weight_unit_, words_}; }

 private:
  const UnitProcedure& procedure_;
  const Node& keys_;
  const std::string& weight_unit_;
  const Words& words_;
  Names sentences_;
  bool says_interval_ = true;
};

std::string describe_procedure(const UnitProcedures& units, const Node& entry,
                               const ModelSpec& spec, const std::string& weight_unit,
                               const Words& words);

}  // namespace shoal
