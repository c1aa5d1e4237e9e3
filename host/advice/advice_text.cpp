// Advice as `shoal advise` prints it.
#include <fmt/core.h>

#include "host/advice/advice.hpp"
#include "host/common/text_table.hpp"

namespace shoal {
namespace {

std::string step_figure(double value) {
  return std::abs(value) >= 1000 ? fmt::format("{:.1f}", value)
         : std::isnan(value)     ? "-"
                                 : fmt::format("{:.5g}", value);
}

Names header_of(const Advice& advice, const std::string& first) {
  Names header{first};
  for (const std::string& unit : advice.units) header.push_back(unit.empty() ? "TAC" : unit);
  return header;
}

std::string describe_steps(const Advice& advice, const Advice::OfProcedure& procedure) {
  Names step_names;
  for (const Advice::Step& step : procedure.steps) {
    if (procedure.next_decision == 0 || step.name != "next decision")
      add_once(step_names, step.name);
  }
  std::vector<Names> rows{advice.units.size() > 1 ? header_of(advice, procedure.name)
                                                  : Names{procedure.name}};
  for (const std::string& name : step_names) {
    rows.push_back({"  " + name});
    for (int u = 0; u < count_of(advice.units); ++u)
      rows.back().push_back(step_figure(procedure.step(u, name)));
  }
  std::string text = line_up(rows);
  if (procedure.next_decision > 0) {
    text += fmt::format(
        "  No decision falls in {}, so the last {} stands. The next is for {}; --off-cycle asks "
        "for one now.\n",
        advice.year, procedure.sets_tac ? "TAC" : "one", procedure.next_decision);
  }
  for (int u = 0; u < count_of(advice.units) && procedure.sets_tac; ++u) {
    if (procedure.keeps_last_tac(u) && procedure.next_decision == 0)
      text +=
          "  The rule cannot be computed from these data, or its fit failed, so the last TAC "
          "stands.\n";
    if (std::isnan(procedure.tac(u))) text += "  There is no advice without the last TAC.\n";
  }
  return text;
}

}  // namespace

std::string describe_advice(const Study& study, const Advice& advice) {
  std::string text = fmt::format("{}\nAdvice for {}, from data up to {}.\n", study.name,
                                 advice.year, advice.year - advising_model(study).spec.data_lag);
  for (const std::string& note : advice.notes) text += "note: " + note + '\n';
  std::vector<Names> tacs{header_of(advice, "Procedure")};
  for (const Advice::OfProcedure& procedure : advice.procedures) {
    text += '\n' + describe_steps(advice, procedure);
    if (!procedure.sets_tac) continue;
    tacs.push_back({procedure.name});
    for (int u = 0; u < count_of(advice.units); ++u) {
      const double tac = procedure.tac(u);
      tacs.back().push_back((procedure.keeps_last_tac(u) && !std::isnan(tac) ? "(last TAC) " : "") +
                            step_figure(tac));
    }
  }
  return text +
         (tacs.size() > 2 ? fmt::format("\nTACs for {}\n{}", advice.year, line_up(tacs)) : "");
}

}  // namespace shoal
