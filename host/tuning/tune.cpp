#include "host/tuning/tune.hpp"

#include <fmt/core.h>
#include <set>

#include "host/common/text_table.hpp"
#include "host/performance/notes.hpp"
#include "host/performance/scores.hpp"
#include "host/run/in_memory_run.hpp"
#include "host/tuning/tune_search.hpp"

namespace shoal {
namespace {

using namespace tuning;

// "NAME=1:2" as its name and its numbers.
std::pair<std::string, std::vector<double>> name_and_numbers(const std::string& text,
                                                             char separator, const char* flag,
                                                             const char* form) {
  const std::size_t equals = text.rfind('=');
  std::vector<double> numbers;
  for (const std::string& part :
       split(equals == std::string::npos ? "" : text.substr(equals + 1), separator)) {
    const std::optional<double> number = to_number(trim(part));
    if (!number) throw InputError(fmt::format("{} {}: write it as {}.", flag, quote(text), form));
    numbers.push_back(*number);
  }
  return {std::string(trim(text.substr(0, equals))), numbers};
}

Target target_at(const Study& study, int metric, double value) {
  const Metric& own = study.metrics.metrics[metric];
  return {metric, value, own.above == value ? 1 : own.below == value ? -1 : 0};
}

// The limits that a candidate fails on the reference set.
Names failures_of(const Study& study, const ModelSet& set, const Summary& summary, int p) {
  Names failures;
  for (int m = 0; m < summary.metrics; ++m) {
    const Metric& metric = study.metrics.metrics[m];
    const auto check = [&](double value, const std::string& where) {
      if (metric.passes(value)) return false;
      const bool is_low = metric.above && !(metric.below && value >= *metric.below);
      failures.push_back(fmt::format("{} {} {} ({} {})", metric.name, is_low ? '>' : '<',
                                     (is_low ? metric.above : metric.below).value_or(kMissing),
                                     as_figure(value), where));
      return true;
    };
    if (metric.limit_on_mean) {
      check(summary.mean[summary.cell(p, m)].value, "over the reference set");
      continue;
    }
    for (const int model : set.models) {
      if (check(summary.of_model(model, p, m).value, "in " + study.models[model].name)) break;
    }
  }
  return failures;
}

// Each goal has one target for each parameter. Lists of values are paired by position.
std::vector<std::vector<Target>> read_targets(const Study& study, const TuneRequest& request) {
  std::vector<int> order;
  std::map<int, std::vector<double>> values;
  for (const std::string& text : request.targets) {
    const auto [name, numbers] =
        name_and_numbers(text, ',', "--target", "METRIC=VALUE or METRIC=VALUE,VALUE");
    const int metric = find_metric(study, name);
    if (!values.contains(metric)) order.push_back(metric);
    values[metric].insert(values[metric].end(), numbers.begin(), numbers.end());
  }
  std::vector<std::vector<Target>> goals;
  if (request.vary.size() == 1) {
    for (const int metric : order) {
      for (const double value : values[metric]) goals.push_back({target_at(study, metric, value)});
    }
    return goals;
  }
  if (order.size() != 2 || values[order[0]].size() != values[order[1]].size())
    throw InputError("two parameters need --target for two metrics, with as many values for each.");
  for (std::size_t i = 0; i < values[order[0]].size(); ++i)
    goals.push_back({target_at(study, order[0], values[order[0]][i]),
                     target_at(study, order[1], values[order[1]][i])});
  return goals;
}

std::vector<MetricLimit> read_bounds(const Study& study, const TuneRequest& request) {
  std::vector<MetricLimit> limits;
  for (const std::string& text : request.limits) {
    const std::size_t sign = text.find_first_of("<>");
    const std::optional<double> value =
        sign == std::string::npos ? std::nullopt
                                  : to_number(trim(text.substr(text.find_last_of("<>=") + 1)));
    if (!value)
      throw InputError(fmt::format(
          "--limit {}: write it as 'METRIC>VALUE' or 'METRIC<VALUE', in quotes.", quote(text)));
    const double slack = text[sign + 1] == '=' ? 1e-9 * (1 + std::abs(*value)) : 0;
    limits.push_back({find_metric(study, std::string(trim(text.substr(0, sign)))),
                      text[sign] == '>' ? Interval{*value - slack, kInfinity}
                                        : Interval{-kInfinity, *value + slack}});
  }
  for (int m = 0; m < count_of(study.metrics.metrics) && request.limits.empty(); ++m) {
    const Metric& metric = study.metrics.metrics[m];
    if (metric.has_limit())
      limits.push_back({m, {metric.above.value_or(-kInfinity), metric.below.value_or(kInfinity)}});
  }
  return limits;
}

class Tuner {
 public:
  Tuner(const Study& study, const TuneRequest& request, const RunOptions& options)
      : study_(study),
        request_(request),
        reference_(ModelSet::reference(study)),
        in_memory_(study, options) {
    if (request.vary.empty() || request.vary.size() > 2)
      throw InputError("give --vary KEY=LOW:HIGH once or twice.");
    if (static_cast<int>(!request.targets.empty()) + static_cast<int>(!request.maximise.empty()) +
            static_cast<int>(!request.minimise.empty()) !=
        1) {
      throw InputError("give one of --target, --maximise and --minimise.");
    }
    if (!request.targets.empty() && !request.limits.empty())
      throw InputError("--limit goes with --maximise or --minimise.");
    if (reference_.models.empty())
      throw InputError("tuning needs at least one reference operating model.");
    for (const std::string& text : request.vary) {
      const auto [key, ends] = name_and_numbers(text, ':', "--vary", "KEY=LOW:HIGH");
      if (ends.size() != 2 || ends[0] >= ends[1] || key.empty())
        throw InputError(
            fmt::format("--vary {}: write it as KEY=LOW:HIGH, the smaller first.", quote(text)));
      tuning_.parameters.push_back(key);
      box_.push_back({ends[0], ends[1]});
    }
    choose_entry();
  }

  Tuning run() {
    const std::vector<std::vector<Target>> goals = request_.targets.empty()
                                                       ? std::vector<std::vector<Target>>{}
                                                       : read_targets(study_, request_);
    const std::vector<MetricLimit> limits = read_bounds(study_, request_);
    const int aim = goals.empty() ? find_metric(study_, request_.maximise + request_.minimise) : 0;
    in_memory_.condition(reference_.models);
    Search search(box_, [this](const std::vector<Point>& points) { return evaluate(points, 0); });
    for (const std::vector<Target>& targets : goals) meet(search, targets);
    if (goals.empty()) optimise(search, aim, limits);
    tuning_.candidates = search.evaluations();
    add_notes();

    in_memory_.condition(reference_.models, in_memory_.fresh_replicate());
    const std::vector<Response> fresh = evaluate(chosen_, in_memory_.fresh_replicate());
    for (std::size_t i = 0; i < fresh.size(); ++i) tuning_.results[i].fresh = fresh[i].metrics;
    return tuning_;
  }

 private:
  void add_notes() {
    tuning_.notes = in_memory_.warnings(reference_.models);
    for (const int m : lacking_) {
      tuning_.notes.push_back(
          fmt::format("Under some candidates {0} is missing or infinite in some replicates, so it "
                      "has no value for them. Say how those count with `missing` in metric.{0}.",
                      name_of(m)));
    }
    for (const int model : reference_.models) {
      for (const auto& [file, draws] : study_.models[model].spec.numbered_draws) {
        if (draws >= in_memory_.fresh_replicate() / study_.futures_per_draw + study_.draws())
          continue;
        add_once(tuning_.notes, fmt::format("The fresh replicates reuse rows of {}, which has {} "
                                            "draws. Only their other random numbers are new.",
                                            file, draws));
      }
    }
  }

  // A grid will do if the search replaces all its axes.
  void choose_entry() {
    const std::vector<int> named = study_.procedures.named({request_.procedure});
    entry_ = study_.procedures.entry(named[0]);
    for (const GridAxis& axis : study_.procedures.family(named[0]).axes) {
      if (named.size() == 1 || position(tuning_.parameters, axis.label()) >= 0) continue;
      throw InputError(fmt::format(
          "{} is a grid over {}. Vary that too, or name one of its members, such as {}.",
          quote(request_.procedure), axis.label(), quote(study_.procedures.name(named[0]))));
    }
    for (const double along :
         {0.0, 0.3719, 1.0}) {  // a value between the ends shows a key that must be whole
      Point point;
      for (const Interval& range : box_)
        point.push_back(range.low + along * (range.high - range.low));
      for (const int model : reference_.models)
        study_.models[model].read_procedure(entry_at(point));
    }
  }

  Node entry_at(const Point& point) const {
    Node entry = entry_;
    for (std::size_t k = 0; k < point.size(); ++k) {
      entry.reach(split(tuning_.parameters[k], '.'))
          .assign(number_node(point[k], {std::make_shared<const std::string>("--vary")}));
    }
    return entry;
  }

  std::vector<Response> evaluate(const std::vector<Point>& points, int first_replicate) {
    std::vector<Family> families;
    families.reserve(points.size());
    for (const Point& point : points) families.push_back({entry_at(point), {}});
    Summary summary = in_memory_.score(Procedures(families), reference_, first_replicate);
    for (int cell = 0; cell < count_of(summary.mean); ++cell) {
      if (summary.unexplained[cell] == 0) continue;
      summary.mean[cell] = {};  // a search would seek out the candidates that it flatters
      lacking_.insert(cell % summary.metrics);
    }
    std::vector<Response> responses;
    for (int p = 0; p < count_of(points); ++p) {
      const auto first = static_cast<std::ptrdiff_t>(summary.cell(p, 0)),
                 end = first + summary.metrics;
      responses.push_back({points[p],
                           {summary.mean.begin() + first, summary.mean.begin() + end},
                           {summary.influence.begin() + first, summary.influence.begin() + end},
                           summary.satisfactory[p] != 0,
                           failures_of(study_, reference_, summary, p)});
    }
    return responses;
  }

  const std::string& name_of(int metric) const { return study_.metrics.metrics[metric].name; }

  std::string attainable(const Search& search, int metric) const {
    return fmt::format("Within the range searched, {} runs from {} to {}.", name_of(metric),
                       as_figure(search.attained(metric).low),
                       as_figure(search.attained(metric).high));
  }

  Tuned& record(const Found& found, const std::string& goal, const std::string& label) {
    Tuned& tuned =
        tuning_.results.emplace_back(Tuned{goal, found.met, {}, {}, found.best.metrics, {}, ""});
    for (std::size_t k = 0; k < box_.size(); ++k) {
      tuned.parameters.push_back({found.best.at[k], found.se[k]});
      if (found.best.at[k] == box_[k].low || found.best.at[k] == box_[k].high) {
        tuned.remarks.push_back(fmt::format(
            "{} is at the end of its range. A wider one may do better.", tuning_.parameters[k]));
      }
    }
    if (found.met && !found.best.satisfactory)
      tuned.remarks.push_back("It is not satisfactory: " +
                              (found.best.failures.empty()
                                   ? "a metric lacks a value"
                                   : "it fails " + join(found.best.failures, ", and ")) +
                              ".");
    tuned.entry = fmt::format("{} = {}", toml_key(entry_.key + "_" + label),
                              to_toml(entry_at(found.best.at)));
    chosen_.push_back(found.best.at);
    return tuned;
  }

  void meet(Search& search, const std::vector<Target>& targets) {
    const Found found = search.meet(targets);
    Names parts;
    for (const Target& target : targets)
      parts.push_back(fmt::format("{} = {}", name_of(target.metric), target.value));
    Tuned& tuned = record(
        found, join(parts, " and "),
        tuning_.results.empty() ? "tuned" : fmt::format("tuned{}", tuning_.results.size() + 1));
    for (const Target& target : targets) {
      if (!found.met) tuned.remarks.push_back(attainable(search, target.metric));
      if (!search.turns(target.metric)) continue;
      Names others;
      for (const double crossing : found.crossings) others.push_back(as_figure(crossing));
      tuned.remarks.push_back(fmt::format(
          "{} is not monotone in {}{}. {}", name_of(target.metric), tuning_.parameters[0],
          others.empty() ? "" : ", and also meets the target near " + join(others),
          found.met ? attainable(search, target.metric) : ""));
    }
  }

  void optimise(Search& search, int aim, const std::vector<MetricLimit>& limits) {
    const Found found = search.optimise(aim, request_.maximise.empty() ? -1 : 1, limits);
    Names parts;
    for (const MetricLimit& limit : limits) {
      if (std::isfinite(limit.allowed.low))
        parts.push_back(fmt::format("{} > {:.6g}", name_of(limit.metric), limit.allowed.low));
      if (std::isfinite(limit.allowed.high))
        parts.push_back(fmt::format("{} < {:.6g}", name_of(limit.metric), limit.allowed.high));
    }
    Tuned& tuned =
        record(found,
               fmt::format("the {} {}{}", request_.maximise.empty() ? "least" : "most",
                           name_of(aim), parts.empty() ? "" : " with " + join(parts, " and ")),
               "tuned");
    for (const MetricLimit& limit : limits) {
      if (!found.met) tuned.remarks.push_back(attainable(search, limit.metric));
    }
  }

  const Study& study_;
  const TuneRequest& request_;
  ModelSet reference_;
  InMemoryRun in_memory_;
  Node entry_;
  std::vector<Interval> box_;
  std::vector<Point> chosen_;
  std::set<int> lacking_;  // metrics
  Tuning tuning_;
};

std::string describe_tuning(const Study& study, const Tuning& tuning) {
  std::string text =
      fmt::format("{}\nTuned on the weighted reference set, with {} on {}.\n", study.name,
                  counted(tuning.candidates, "candidate"), counted(study.replicates, "replicate"));
  for (const Tuned& tuned : tuning.results) {
    text += fmt::format("\nGoal: {}. {}\n", tuned.goal,
                        tuned.met ? "It is met by:" : "It cannot be reached. The nearest is:");
    for (std::size_t k = 0; k < tuning.parameters.size(); ++k) {
      const Estimate& parameter = tuned.parameters[k];
      text += fmt::format(
          "  {} = {}{}\n", tuning.parameters[k], parameter.value,
          std::isfinite(parameter.se) ? fmt::format(" (standard error {:.2g})", parameter.se) : "");
    }
    for (const std::string& remark : tuned.remarks) text += fmt::format("  {}\n", trim(remark));
    std::vector<Names> rows{{"  Metric", "Value", "SE", "On fresh replicates", "SE"}};
    for (std::size_t m = 0; m < tuned.metrics.size(); ++m) {
      rows.push_back({"  " + study.metrics.metrics[m].name, as_figure(tuned.metrics[m].value),
                      as_figure(tuned.metrics[m].se), as_figure(tuned.fresh[m].value),
                      as_figure(tuned.fresh[m].se)});
    }
    text += line_up(rows) + (tuned.met ? fmt::format("Paste under [mp]:\n{}\n", tuned.entry) : "");
  }
  return text + describe_notes(tuning.notes);
}

}  // namespace

Tuning tune(const Study& study, const TuneRequest& request, const RunOptions& options) {
  Tuning tuning = Tuner(study, request, options).run();
  tuning.metrics = names_of(study.metrics.metrics);
  tuning.text = describe_tuning(study, tuning);
  return tuning;
}

}  // namespace shoal
