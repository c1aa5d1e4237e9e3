#include "host/advice/real_observations.hpp"

#include <fmt/core.h>

#include "host/advice/real_catches.hpp"
#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"
#include "host/projection/summary.hpp"

namespace shoal {

namespace {

std::optional<Table> table_at(const std::filesystem::path& path, const Files& in_memory) {
  if (path.empty()) return std::nullopt;
  const TableName named(path);
  const auto held = in_memory.find(named.file);
  return Table(
      held != in_memory.end() ? held->second : read_file(named.file, size_caps::kTableBytes),
      {std::make_shared<const std::string>(path.string())}, "year", named.sheet);
}

OperatingModel with_later_data(const Study& study, const AdviceRequest& request, Names& notes) {
  std::map<std::string, std::filesystem::path> paths{{"catch", request.new_catch},
                                                     {"indices", request.new_indices}};
  for (const std::string& text : request.new_data) {
    const std::size_t equals = text.find('=');
    const std::string key = text.substr(0, equals);
    if (equals == std::string::npos || position(observed_tables(), key) < 0)
      throw InputError(
          fmt::format("--new-data {}: write it as KEY=FILE, where the key is one of {}.",
                      quote(text), join(observed_tables())));
    if (!paths[key].empty())
      throw InputError(fmt::format("--new-data: there are two new tables of {}. Join them.", key));
    paths[key] = text.substr(equals + 1);
  }
  std::map<std::string, Table> tables;
  std::map<std::string, const Table*> by_key;
  for (const auto& [key, path] : paths) {
    if (std::optional<Table> table = table_at(path, request.files)) {
      by_key[key] = &tables.emplace(key, std::move(*table)).first->second;
      if (!by_key[key]->note().empty()) notes.push_back(by_key[key]->note());
    }
  }
  OperatingModel model = advising_model(study);
  model.spec.data = std::make_shared<const Data>(with_new_data(model.spec, by_key, notes));
  for (const auto& [key, table] : by_key) {
    const auto has = [&](ObservedSeries::Kind kind) {
      return std::ranges::count(model.layout.observed, kind, &ObservedSeries::kind) > 0;
    };
    using Kind = ObservedSeries::Kind;
    const bool is_read = key == "catch_numbers" ? has(Kind::kCatchNumbers)
                         : key == "environment" ? has(Kind::kEnvironment)
                         : key == "age_compositions"
                             ? has(Kind::kMeanAge) || has(Kind::kCatchNumbers)
                             : key == "catch" || key == "indices" || has(Kind::kMeanLength);
    if (!is_read)
      notes.push_back(
          fmt::format("The new {} are not used, since the study observes no such series.", key));
  }
  return model;
}

int default_year(const OperatingModel& model) {
  const Data& data = *model.spec.data;
  int year = first_decision_year(model);
  for (std::size_t i = 0; i < data.indices.size(); ++i) {
    if (model.spec.indices[i].future && !data.indices[i].empty())
      year = std::max(year, data.indices[i].rbegin()->first +
                                model.spec.indices[i].data_lag.value_or(model.spec.data_lag));
  }
  return year;
}

int unit_named(const ModelSpec& spec, const std::string& area, const char* flag) {
  const Names units = names_of(spec.units);
  if (position(units, area) < 0)
    throw InputError(
        fmt::format("{}: there is no area {}. {}", flag, quote(area), suggest(area, units)));
  return position(units, area);
}

std::string in_unit(const UnitSpec& unit) { return unit.name.empty() ? "" : " in " + unit.name; }

}  // namespace

const OperatingModel& advising_model(const Study& study) {
  const ModelSet reference = ModelSet::reference(study);
  return study.models[reference.models.empty() ? 0 : reference.models[0]];
}

int first_decision_year(const OperatingModel& model) {
  return model.spec.time.first_year + model.layout.model.first_decision;
}

ObservedData observed_in_tables(const OperatingModel& model, std::uint64_t seed) {
  const DrawnModel drawn(model.spec, {seed, 0, 0, model.spec.time});
  return ObservedData::real(model.layout, {&drawn, 1});
}

RealObservations::RealObservations(const Study& study, const AdviceRequest& request)
    : model_(with_later_data(study, request, notes_)),
      year_(request.year.value_or(default_year(model_))),
      observed_(observed_in_tables(model_, study.seed)) {
  if (year_ < first_decision_year(model_) || year_ > model_.spec.time.last_year()) {
    throw InputError(fmt::format(
        "advice can be given for {} to {}, not for {}. Set --year, or extend projection.years.",
        first_decision_year(model_), model_.spec.time.last_year(), year_));
  }
  convert_catches(study, study.find_model(model_.name), *model_.spec.data, observed_, notes_);
  set_stated_tacs(request);
  observed_.fill_last_tacs(0);
  for (int u = 0; u < count_of(model_.spec.units); ++u) {
    const std::string which =
        fmt::format("The TAC of {}{}", year_ - 1, in_unit(model_.spec.units[u]));
    if (std::isnan(tac(u, year_ - 1))) {
      notes_.push_back(which +
                       " is not known, so rules and limits that build on it give no advice. Give "
                       "it with --last-tac.");
    } else if (year_ == model_.spec.time.first_future() &&
               !model_.layout.model.unit[u].last_tac_given) {
      notes_.push_back(which +
                       " is not stated, so the catch stands in for it. Give it with --last-tac.");
    }
  }
  note_gaps();
}

double RealObservations::tac(int unit, int year) const {
  return observed_.of(model_.layout.model.unit[unit].tac)[year - model_.spec.time.first_year];
}

void RealObservations::set_tac(int unit, int year, double tonnes, const char* flag) {
  kernel::UnitModel& rows = model_.layout.model.unit[unit];
  double& known = observed_.of(rows.tac)[year - model_.spec.time.first_year];
  if (std::abs(known - tonnes) > 0)
    notes_.push_back(fmt::format("The TAC of {}{} is {} in the study, and {} replaces it with {}.",
                                 year, in_unit(model_.spec.units[unit]), known, flag, tonnes));
  known = tonnes;
  rows.last_tac_given = rows.last_tac_given || year == model_.spec.time.history().last;
}

void RealObservations::set_stated_tacs(const AdviceRequest& request) {
  const ModelSpec& spec = model_.spec;
  const bool by_area = spec.units.size() > 1;
  for (const std::string& text : request.past_tacs) {
    const std::size_t equals = text.rfind('='), dot = text.rfind('.', equals);
    const double year = to_number(text.substr(dot + 1, equals - dot - 1)).value_or(-1),
                 tonnes = to_number(text.substr(equals + 1)).value_or(-1);
    if (equals == std::string::npos || tonnes < 0 || year != std::floor(year) ||
        year < spec.time.first_year || year >= year_ || (by_area && dot == std::string::npos))
      throw InputError(
          fmt::format("--past-tac {}: write it as {}YEAR=TONNES, for a year from {} to {}.",
                      quote(text), by_area ? "AREA." : "", spec.time.first_year, year_ - 1));
    set_tac(dot == std::string::npos ? 0 : unit_named(spec, text.substr(0, dot), "--past-tac"),
            static_cast<int>(year), tonnes, "--past-tac");
  }
  for (const std::string& text : request.last_tacs) {
    const std::size_t equals = text.rfind('=');
    const double tonnes = to_number(text.substr(equals + 1)).value_or(-1);
    if (tonnes < 0 || (equals == std::string::npos && by_area))
      throw InputError(fmt::format("--last-tac {}: write it as {}.", quote(text),
                                   by_area ? "AREA=TONNES" : "a number of tonnes"));
    set_tac(
        equals == std::string::npos ? 0 : unit_named(spec, text.substr(0, equals), "--last-tac"),
        year_ - 1, tonnes, "--last-tac");
  }
}

// Rules skip what is missing, so the reader must be told of it.
void RealObservations::note_gaps() {
  const ModelSpec& spec = model_.spec;
  const Data& data = *spec.data;
  const auto note = [&](const std::string& what, const Names& years, const char* flag) {
    if (!years.empty())
      notes_.push_back(
          fmt::format("{} of {} is not known, so rules that read it go without. Give it with {}.",
                      what, join(years), flag));
  };
  for (int u = 0; u < count_of(spec.units); ++u) {
    Names years;
    for (int y = spec.time.first_year; y <= year_ - std::max(spec.data_lag, 1); ++y) {
      if (std::isnan(observed_.of(model_.layout.model.unit[u].reported)[y - spec.time.first_year]))
        years.push_back(std::to_string(y));
    }
    if (years.size() > 3) years = {fmt::format("{} years up to {}", years.size(), years.back())};
    note("The catch" + in_unit(spec.units[u]), years, "--new-catch");
  }
  for (std::size_t i = 0; i < spec.indices.size(); ++i) {
    const IndexSpec& index = spec.indices[i];
    Names years;
    const int first =
        data.indices[i].empty() ? spec.time.first_year : data.indices[i].rbegin()->first + 1;
    for (int y = first; index.future && y <= year_ - index.data_lag.value_or(spec.data_lag); ++y) {
      if (index.future->falls_in(y)) years.push_back(std::to_string(y));
    }
    note("The index " + index.name, years, "--new-indices");
  }
}

}  // namespace shoal
