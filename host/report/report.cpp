#include "host/report/report.hpp"

#include <fmt/core.h>

#include "host/common/embedded.hpp"
#include "host/input/encoding.hpp"
#include "host/performance/diagnostics.hpp"
#include "host/performance/notes.hpp"
#include "host/report/data.hpp"

namespace shoal {
namespace report {

Json rounded(double value, int digits) {
  if (!std::isfinite(value)) return nullptr;
  if (std::abs(value) < 1e-12) return 0;
  const int decimals = digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value))));
  const double scale = std::pow(10.0, std::abs(decimals));
  const double near =
      decimals >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
  return near == std::floor(near) && std::abs(near) < 1e15 ? Json(static_cast<std::int64_t>(near))
                                                           : Json(near);
}

namespace {

constexpr int kMostModels = 24, kMostLevels = 200;

Json describe_provenance(const ResultsFile& results, const Naming& naming) {
  const Study& study = results.study();
  const Schema schema(study);
  Json files = Json::array(), models = Json::array();
  for (const auto& [name, bytes] : study.inputs.files())
    files.push_back({name, bytes.size(), digest_of(bytes).substr(1)});
  double kept = 0;
  for (int m = 0; m < count_of(study.models); ++m) {
    const OperatingModel& model = study.models[m];
    kept += static_cast<double>(
        std::ranges::count(read_kept(results.file(), m, study.replicates), true));
    if (m < kMostModels)
      models.push_back({{"label", naming.model(m).label},
                        {"set", model.robustness ? "robustness" : "reference"},
                        {"weight", rounded(model.weight)},
                        {"counts", Diagnostics(results, schema, m).counts}});
  }
  return {{"version", results.file().text("/", "program_version").value_or("")},
          {"sameNumerics", results.file().text("/", "numerics") == numerics_digest()},
          {"seed", std::to_string(study.seed)},
          {"replicates", study.replicates},
          {"kept", kept},
          {"precision", results.provenance().double_precision ? "double" : "single"},
          {"settings", study.options.settings},
          {"files", files},
          {"models", models},
          {"modelCount", study.models.size()},
          {"conditioningCount", study.conditionings.size()},
          {"study",
           decode_text(study.inputs.files().at(study.inputs.study_name()), {}).substr(0, 200'000)}};
}

// The levels and tests that the file's models have, factor by factor.
Json describe_assumptions(const Study& study, const Naming& naming) {
  Json all = Json::array();
  for (std::size_t f = 0; f <= study.factors.size(); ++f) {
    const std::string factor = f < study.factors.size() ? study.factors[f] : "";
    Names levels;
    for (const OperatingModel& model : study.models) {
      if (!factor.empty() || !model.overlay.empty())
        add_once(levels, factor.empty() ? model.overlay : model.levels[f]);
    }
    for (const std::string& level : levels) {
      if (count_of(all) == kMostLevels) break;
      const LevelWording& own = study.wording.levels.at({factor, level});
      all.push_back({{"name", level},
                     {"label", naming.level_title(factor, level)},
                     {"description", trim(naming.factor(factor).description + " " +
                                          naming.level(factor, level).description)},
                     {"changes", own.changes},
                     {"isTest", own.is_test}});
    }
  }
  return all;
}

Json gather_page(const ResultsFile& results, const ReportOptions& options, Engine& engine) {
  const Study& study = results.study();
  const Words& words = Words::in(options.language);
  const Naming naming(study, words);
  if (!options.detailed.empty() || !options.rank_by.empty()) results.require_projections();
  Json page = study.procedures.size() > 0
                  ? of_projections(results, options, naming, engine)
                  : Json{{"notes", notes_on_models(results, std::vector(study.models.size(), true),
                                                   &naming)}};
  page.update({{"language", words.language()},
               {"words", words.all()},
               {"title", study.name},
               {"description", study.description.in(words.language())},
               {"unit", study.unit},
               {"firstYear", study.time().first_year},
               {"firstFuture", study.time().first_future()},
               {"lastYear", study.time().last_year()},
               {"studyNotes", study.notes},
               {"assumptions", describe_assumptions(study, naming)},
               {"fits", fits_to_data(results, naming, engine.threads())},
               {"retrospectives", retrospectives_in(results)},
               {"provenance", describe_provenance(results, naming)}});
  return page;
}

std::string asset(const std::string& name) { return std::string(embedded_files().at(name)); }

std::string scripts_for(const Study& study) {
  const Names names =
      study.procedures.size() == 0
          ? Names{"words",    "charts", "tables",     "opening", "fitted",
                  "glossary", "fits",   "provenance", "page"}
          : Names{"words",  "charts",     "tables",      "opening", "standings", "decision",
                  "limits", "glossary",   "performance", "time",    "sweeps",    "fits",
                  "checks", "provenance", "choices",     "page"};
  std::string scripts = asset("d3.min.js");
  for (const std::string& name : names)
    scripts += "\n</script>\n<script>\n" + asset("page/" + name + ".js");
  return scripts;
}

}  // namespace
}  // namespace report

std::string make_report(const ResultsFile& results, const ReportOptions& options, Engine& engine) {
  using report::asset;
  // With every < escaped, no name in the study can end the script that holds the data.
  const std::string data =
      join(split(report::gather_page(results, options, engine)
                     .dump(-1, ' ', false, report::Json::error_handler_t::replace),
                 '<'),
           "\\u003c");
  return fmt::format(fmt::runtime(asset("page/page.html")), fmt::arg("language", options.language),
                     fmt::arg("no_script", Words::in(options.language).say("page.no_script")),
                     fmt::arg("style", asset("page/style.css")),
                     fmt::arg("shoal_licence", asset("LICENSE")),
                     fmt::arg("d3_licence", asset("BSD-3-Clause.txt")), fmt::arg("data", data),
                     fmt::arg("scripts", report::scripts_for(results.study())));
}

}  // namespace shoal
