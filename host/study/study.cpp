#include "host/study/study.hpp"

#include <fmt/core.h>

#include <set>

#include "host/common/size_caps.hpp"

#include "host/operating_model/spec/reader.hpp"
#include "host/operating_model/spec/signature.hpp"
#include "host/procedure/needs.hpp"
#include "host/study/overridden.hpp"

namespace shoal {
namespace {

constexpr double kLargestSeed = 0x1p53;

Node read_document(const Inputs& inputs, const StudyOptions& options) {
  const std::string& name = inputs.study_name();
  const auto file = inputs.files().find(name);
  if (file == inputs.files().end())
    throw InputError(fmt::format("the stored study has no file {}.", quote(name)));
  Node document = parse_document(file->second, inputs.place(name));
  for (const std::string& setting : options.settings) document.overlay(parse_setting(setting));
  return document;
}

void read_header(Section& root, Study& study) {
  study.name = root.text("name").value_or(study.inputs.study_name());
  study.unit = root.text("unit").value_or("t");
  if (const Node* own = root.find("description"); own != nullptr && Text::describes(*own)) {
    study.description = Text(*own);
  } else if (own != nullptr) {
    root.fail("description", "must be text, or texts by language.");
  }
  const double seed = root.number("seed", {0, kLargestSeed}).value_or(1);
  if (seed != std::floor(seed)) root.fail("seed", "must be a whole number.");
  study.seed = study.options.seed.value_or(static_cast<std::uint64_t>(seed));
  study.replicates = study.options.replicates.value_or(
      root.whole("replicates", 1, size_caps::kReplicates).value_or(100));
  if (study.replicates < 1 || study.replicates > size_caps::kReplicates) {
    throw InputError(
        fmt::format("--replicates must be from 1 to {}.", with_commas(size_caps::kReplicates)));
  }
  study.futures_per_draw = root.whole("futures_per_draw", 1, size_caps::kReplicates).value_or(1);
}

// A name picks one model, every model of a robustness test, or all those at a level of a factor.
std::vector<bool> chosen_points(const ModelGrid& grid, const Names& wanted) {
  std::vector<bool> chosen(grid.points.size(), wanted.empty());
  const Names names = names_of(grid.points);
  for (const std::string& name : wanted) {
    const int exact = position(names, name);
    bool found = false;
    for (int i = 0; i < count_of(names); ++i) {
      const GridPoint& point = grid.points[i];
      bool matches = exact == i || (exact < 0 && point.test == name && !name.empty());
      for (std::size_t f = 0; f < grid.factors.size(); ++f)
        matches = matches || name == grid.factors[f] + "=" + point.levels[f];
      if (matches) chosen[i] = found = true;
    }
    if (!found)
      throw InputError(fmt::format("--om: there is no operating model {}. {}", quote(name),
                                   suggest(name, names)));
  }
  return chosen;
}

// Models with the same series and indices accept the same values of a procedure's numbers.
std::string outline_of(const OperatingModel& model) {
  const kernel::Model& sizes = model.layout.model;
  std::string outline = fmt::format("{} {} {}", model.spec.data_lag, sizes.first_decision,
                                    join(names_of(model.spec.units)));
  for (const Series& series : model.layout.series)
    outline += fmt::format(" {}:{}", series.name, static_cast<int>(series.kind));
  for (const IndexSpec& index : model.spec.indices)
    outline += fmt::format(" {} {} {}", index.area, index.stock, index.data_lag.value_or(-1));
  return outline;
}

bool suits(const Family& family, const std::vector<int>& members, const OperatingModel& model,
           Problems& problems) {
  const std::size_t earlier_problems = problems.count();
  return std::ranges::all_of(members, [&](int member) {
    Code unused;
    problems.attempt([&] {
      read_procedure(family.member(member), model.spec, model.layout, *model.definitions, unused, 0,
                     problems);
    });
    return problems.count() == earlier_problems;
  });
}

// Every model reads every family, since a rule may take defaults from a model's biology. A grid's
// numbers are tried once for each outline.
void check_procedures(const Study& study, Problems& problems) {
  std::set<std::string> outlines;
  std::vector<bool> is_new;
  is_new.reserve(study.models.size());
  for (const OperatingModel& model : study.models)
    is_new.push_back(outlines.insert(outline_of(model)).second);
  for (const Family& family : study.procedures.families()) {
    const std::vector<int> spread = family.spread(), variants = family.variants();
    for (std::size_t m = 0; m < study.models.size(); ++m) {
      const OperatingModel& model = study.models[m];
      if ((!is_new[m] || suits(family, spread, model, problems)) &&
          suits(family, variants, model, problems))
        continue;
      if (m > 0)
        problems.error(
            family.entry.place,
            fmt::format("mp.{} suits the operating model {}, but not {}, for the reason above.",
                        family.entry.key, quote(study.models[0].name), quote(model.name)));
      break;
    }
  }
}

// A model with faults is laid out all the same if its sizes are known, so that the faults of the
// procedures and metrics are listed with its own.
bool can_lay_out(const ModelSpec& spec) {
  const auto has_growth = [](const Curve& curve, const StockSpec& stock) {
    return !curve.any_uses_length() || stock.growth;
  };
  bool sound = spec.data && spec.time.history_years > 0;
  for (std::size_t s = 0; s < spec.stocks.size(); ++s) {
    const StockSpec& stock = spec.stocks[s];
    sound = sound && has_growth(stock.weight, stock) && has_growth(stock.maturity, stock) &&
            stock.pooled == spec.stocks[0].pooled;
    for (const Selectivity& selectivity : spec.selectivities)
      sound = sound && has_growth(selectivity.by_stock[s], stock);
    for (const FleetSpec& fleet : spec.fleets)
      sound = sound && (fleet.selectivity >= 0 || stock.pooled) &&
              (fleet.retention.empty() || has_growth(fleet.retention[s], stock));
  }
  return sound;
}

// A table is read once for all the models that name it, so the notes on it are no one model's.
Names notes_on_keys(Names notes, const Node& document) {
  std::erase_if(notes, [&](const std::string& note) {
    return !note.starts_with(*document.place.file + ":") && !note.starts_with("--set ");
  });
  return notes;
}

// `left_out` are some models' notes. Those that a kept model shares still stand.
Names without(Names notes, const Names& left_out, const Names& kept) {
  std::erase_if(notes, [&](const std::string& note) {
    return position(left_out, note) >= 0 && position(kept, note) < 0;
  });
  return notes;
}

// Returns the notes of the models that the options leave out.
Names read_models(const Node& document, const ModelGrid& grid, Study& study, Problems& problems) {
  Names left_out;
  const std::vector<bool> chosen = chosen_points(grid, study.options.oms);

  const bool spr = metrics_read(document, "spr"),
             ssb_if_closed = metrics_read(document, "ssb_if_closed");
  const NeedsOf needs = [&](const ModelSpec& spec) {
    Needs all = needs_of(study.procedures, spec);
    all.spr = spr && !spec.stocks[0].pooled,
    all.ssb_if_closed = ssb_if_closed && !spec.stocks[0].pooled;
    return all;
  };
  Library library(study.inputs);
  std::map<std::string, int> known;
  std::set<std::string> names;
  for (std::size_t i = 0; i < grid.points.size() && problems.count() < 10'000; ++i) {
    const GridPoint& point = grid.points[i];
    const Place place = point.overrides.empty() ? document.place : point.overrides.back()->place;
    if (!names.insert(point.name).second || point.name == "reference_mean" ||
        point.name == "reference_worst") {
      problems.error(place,
                     fmt::format("the name {} is already in use. Rename this operating model.",
                                 quote(point.name)));
    }
    const Node node = model_at(document, point);
    problems.take_latest_notes();
    OperatingModel model{point.name,
                         point.levels,
                         point.weight,
                         point.robustness,
                         point.test,
                         read_model(node, needs, library, problems),
                         {},
                         {},
                         0,
                         point.overlay};
    model.notes = notes_on_keys(problems.take_latest_notes(), document);
    for (const std::string& note : chosen[i] ? Names{} : model.notes) add_once(left_out, note);
    if (!chosen[i] || !can_lay_out(model.spec)) continue;
    const Timeline& time = model.spec.time;
    if (!study.models.empty() &&
        (time.first_year != study.time().first_year ||
         time.history_years != study.time().history_years || time.years != study.time().years)) {
      problems.error(place, fmt::format("{} spans other years than {}. All the operating models of "
                                        "a study need the same history and projection years.",
                                        quote(model.name), quote(study.models[0].name)));
      continue;
    }

    model.layout = lay_out(model.spec, document.place);
    for (const auto& [file, draws] : model.spec.numbered_draws) {
      if (draws >= study.draws()) continue;
      problems.note(study.inputs.place(file),
                    fmt::format("it has {} and the study takes {}, so they are used again in turn. "
                                "Standard errors treat them all as new.",
                                counted(draws, "draw"), study.draws()));
    }
    for (const std::string& note : problems.take_latest_notes()) model.notes.push_back(note);
    if (problems.count() == 0) {
      const auto [entry, fresh] =
          known.emplace(history_signature(node, model.spec, library, study.seed), count_of(known));
      if (fresh) study.conditionings.push_back({entry->first, count_of(study.models)});
      model.conditioning = entry->second;
    }
    study.models.push_back(std::move(model));
  }
  return left_out;
}

void compile_all_metrics(Study& study, Problems& problems) {
  for (OperatingModel& model : study.models)
    model.metrics = compile_metrics(study.metrics, model.spec, model.layout, problems);
}

}  // namespace

UnitProcedures OperatingModel::read_procedure(const Node& entry) const {
  Code unused;
  return read_procedure(entry, unused);
}

UnitProcedures OperatingModel::read_procedure(const Node& entry, Code& code) const {
  Problems problems;
  UnitProcedures units = shoal::read_procedure(entry, spec, layout, *definitions, code,
                                               metrics.code.record_rows, problems);
  problems.throw_if_any();
  return units;
}

int Study::find_model(const std::string& wanted) const {
  const Names names = names_of(models);
  const int found = position(names, wanted);
  if (found < 0)
    throw InputError(
        fmt::format("there is no operating model {}. {}", quote(wanted), suggest(wanted, names)));
  return found;
}

Names Study::notes_for(const std::vector<bool>& chosen) const {
  Names kept, left_out;
  for (std::size_t m = 0; m < models.size(); ++m) {
    for (const std::string& note : models[m].notes) add_once(chosen[m] ? kept : left_out, note);
  }
  return without(notes, left_out, kept);
}

void Study::use_metrics(MetricSet set) {
  metrics = std::move(set);
  Problems problems;
  compile_all_metrics(*this, problems);
  problems.throw_if_any();
}

Study load_study(Inputs inputs, const StudyOptions& options) {
  StudyOptions all = options;
  Problems reported_later;
  reported_later.attempt([&] {
    if (options.settings.empty()) return;
    const Node document = read_document(inputs, options);
    Section root(&document, "", reported_later);
    for (std::string& line : settings_for_each_model(options.settings, read_grid(root)))
      all.settings.push_back(std::move(line));
  });
  return load_stored_study(std::move(inputs), all);
}

Study load_stored_study(Inputs inputs, const StudyOptions& options, int metric_sets_edition) {
  Study study;
  study.metric_sets_edition = metric_sets_edition;
  study.inputs = std::move(inputs);
  study.options = options;
  const Node document = read_document(study.inputs, options);
  Problems problems;
  Names left_out, kept;
  problems.attempt([&] {
    Section root(&document, "", problems);
    for (const std::string& key : model_keys()) root.find(key);
    read_header(root, study);
    const ModelGrid grid = read_grid(root);
    note_overridden(document, options.settings, grid, problems);
    study.factors = grid.factors;
    study.wording = grid.wording;
    study.procedures = read_procedures(root);
    left_out = read_models(document, grid, study, problems);
    study.metrics =
        read_metrics(root, study.models.empty() ? Timeline{} : study.time(), metric_sets_edition);
    const auto definitions = std::make_shared<const Definitions>(study.metrics.definitions);
    for (OperatingModel& model : study.models) model.definitions = definitions;
    check_procedures(study, problems);
    compile_all_metrics(study, problems);
    study.procedures.keep(options.mps);
  });
  if (problems.count() == 0 && study.models.empty())
    problems.error(document.place, "the study has no usable operating model.");
  problems.throw_if_any();
  for (const OperatingModel& model : study.models) {
    for (const std::string& note : model.notes) add_once(kept, note);
  }
  study.notes = without(problems.notes(), left_out, kept);
  return study;
}

}  // namespace shoal
