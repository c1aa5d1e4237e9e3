// The list of rules, and one management unit's part of a procedure.
#pragma once

#include <new>

#include "kernels/rules/catch_slope.hpp"
#include "kernels/rules/constant_catch.hpp"
#include "kernels/rules/exploitation_rate.hpp"
#include "kernels/rules/f01_proxy.hpp"
#include "kernels/rules/formula_rule.hpp"
#include "kernels/rules/hockey_stick.hpp"
#include "kernels/rules/ices_advice.hpp"
#include "kernels/rules/index_change.hpp"
#include "kernels/rules/index_proportion.hpp"
#include "kernels/rules/index_ratio.hpp"
#include "kernels/rules/index_slope.hpp"
#include "kernels/rules/index_target.hpp"
#include "kernels/rules/iterative_target.hpp"
#include "kernels/rules/limits.hpp"
#include "kernels/rules/mortality_target.hpp"
#include "kernels/rules/surplus_production.hpp"
#include "kernels/rules/true_f.hpp"

namespace shoal::kernel {

// Holds any one of the rules. It is plain data, so it can be copied to a GPU as it is.
template <class... Kinds>
class OneOf {
 public:
  template <class Kind>
  void set(const Kind& rule) {
    static_assert(std::is_trivially_copyable_v<Kind> && sizeof(Kind) <= sizeof(bytes_) &&
                  alignof(Kind) <= 4);
    kind_ = position<Kind>();
    new (bytes_) Kind(rule);
  }
  template <class Kind>
  SHOAL_INLINE bool is() const {
    return kind_ == position<Kind>();
  }
  bool is_like(const OneOf& other) const { return kind_ == other.kind_; }
  template <class Kind>
  SHOAL_INLINE const Kind& as() const {
    return *reinterpret_cast<const Kind*>(bytes_);
  }

  SHOAL_INLINE bool sets_f() const {
    return ((std::is_base_of_v<SetsF, Kinds> && is<Kinds>()) || ...);
  }

  template <class V, class Trace>
  SHOAL_INLINE V advise(const Evidence<V, Trace>& data) const {
    V tac = missing<V>();
    static_cast<void>((advise_as<Kinds>(data, tac) || ...));
    return tac;
  }
  template <class V, class Trace>
  SHOAL_INLINE Order<V> order(const Evidence<V, Trace>& data) const {
    Order<V> given;
    (order_as<Kinds>(data, given), ...);
    return given;
  }

 private:
  template <class Kind, class V, class Trace>
  SHOAL_INLINE bool advise_as(const Evidence<V, Trace>& data, V& tac) const {
    if constexpr (!std::is_base_of_v<SetsF, Kind>) {
      if (is<Kind>()) tac = as<Kind>().advise(data);
    }
    return is<Kind>();
  }
  template <class Kind, class V, class Trace>
  SHOAL_INLINE void order_as(const Evidence<V, Trace>& data, Order<V>& given) const {
    if constexpr (std::is_base_of_v<SetsF, Kind>) {
      if (is<Kind>()) given = as<Kind>().order(data);
    }
  }
  template <class Kind>
  SHOAL_INLINE static constexpr int position() {
    static_assert((std::is_same_v<Kind, Kinds> || ...), "add the rule to the list in AnyRule");
    int before = 0;
    static_cast<void>(((std::is_same_v<Kind, Kinds> || (++before, false)) || ...));
    return before;
  }

  int kind_ = 0;
  alignas(4) unsigned char bytes_[768] = {};
};

using AnyRule = OneOf<IndexTarget, ConstantCatch, IndexRatio, CatchSlope, IndexSlope, IndexChange,
                      IterativeTarget, MortalityTarget, TrueF, SurplusProduction, FormulaRule,
                      ExploitationRate, HockeyStick, IndexProportion, F01Proxy, IcesAdvice>;

struct UnitRule {
  int interval = 1;           // years between decisions
  int start_catch_years = 1;  // the first "last TAC" is the mean of this many historical catches
  Limits limits;
  AnyRule rule;
};

// Sets the unit's TAC for a decision year. A rule that cannot be computed keeps the last TAC.
template <class V, class Trace>
SHOAL_FUNCTION V decide(const Model& model, int u, const UnitRule& procedure,
                        const Instruction* code, const Memory<V>& memory, int year, Trace& trace) {
  const UnitModel& unit = model.unit[u];
  Evidence<V, Trace> data{
      model, unit, memory, code, trace, year, memory.record[unit.tac + year - 1]};
  if (year == model.history_years && !unit.last_tac_given)
    data.last_tac = data.catch_before(year, procedure.start_catch_years);
  trace.begin(year, u);
  data.note("last TAC", data.last_tac);
  const V proposed = data.note("rule's TAC", procedure.rule.advise(data));
  const Mask<V> computed = is_finite(proposed);
  count_event(model, memory, kKeptLastTac, !computed);
  if (!any(computed)) return data.note("TAC", data.last_tac);
  return data.note(
      "TAC", select(computed, procedure.limits.apply(data, max(V(0), proposed)), data.last_tac));
}

}  // namespace shoal::kernel
