#include "host/procedure/rule_set.hpp"

#include "kernels/procedure/procedure.hpp"

namespace shoal {
namespace {

template <class... Kinds>
void fill(kernel::OneOf<Kinds...>& slot, const std::any& value, const char* name) {
  const auto take = [&](const auto* held) {
    if (held != nullptr) slot.set(*held);
    return held != nullptr;
  };
  if (!(take(std::any_cast<Kinds>(&value)) || ...))
    throw std::logic_error(std::string(name) +
                           " is in no list of kernels/procedure/procedure.hpp.");
}

}  // namespace

RuleSet::RuleSet(Code code, std::size_t expected_rules) : code_(std::move(code)) {
  rules_.reserve(expected_rules);
}
RuleSet::~RuleSet() = default;
RuleSet::RuleSet(RuleSet&& other) noexcept = default;
RuleSet& RuleSet::operator=(RuleSet&& other) noexcept = default;

const kernel::UnitRule* RuleSet::rules() const { return rules_.data(); }

void RuleSet::add(const UnitProcedures& units) {
  for (const UnitProcedure& unit : units) {
    kernel::UnitRule& own = rules_.emplace_back();
    static_cast<kernel::UnitSettings&>(own) = unit;
    fill(own.rule, unit.rule, unit.rule_kind->name);
    if (unit.assessment_kind != nullptr)
      fill(own.assessment, unit.assessment, unit.assessment_kind->name);
  }
  ++procedures_;
}

}  // namespace shoal
