// Reads what is observed of a model: its indices, samples and environment, and how it is assessed.
#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {

namespace {

void read_timing(Section& section, IndexSpec& index, int seasons) {
  const Node* season = section.find("season");
  if (season != nullptr && season->is(Node::Kind::kText)) {
    const bool at_end = section.one_of("season", {"all", "end"}, "choice") == 1;
    index.first_season = at_end ? seasons : 0;
    index.last_season = at_end ? seasons : seasons - 1;
  } else {
    index.first_season = index.last_season = section.whole("season", 1, seasons).value_or(1) - 1;
  }
  index.time = section.number("time", kShare).value_or(0);
  if (index.time > 0 && index.first_season == seasons)
    section.fail("time", "lies within a season, so it cannot go with season = \"end\".");
}

// The errors of numbers at age. A multinomial sample has one more, in its total.
void read_age_errors(Section& keys, AgeSampleSpec& sample) {
  sample.age_correlation = keys.number("age_correlation", {-1, 1}).value_or(0);
  sample.draws = keys.whole("effective_size", 1, size_caps::kAgeDraws).value_or(0);
  if (sample.log_sd.size() > 1 && count_of(sample.log_sd) != sample.ages)
    keys.fail("log_sd", fmt::format("must be one number, or {}: one for each age.", sample.ages));
  if (sample.draws > 0 && (sample.log_sd.size() > 1 || keys.has("age_correlation")))
    keys.fail("effective_size",
              "makes the ages a multinomial sample, and log_sd the error of their total. Give one "
              "log_sd, and no age_correlation.");
  if (sample.draws > 0) sample.age_correlation = 1;
  if (!sample.log_sd.empty()) sample.log_sd.resize(sample.ages, sample.log_sd.back());
}

// An index with `ages` stands for one index of numbers for each, such as survey_3.
void add_at_each_age(Section& section, IndexSpec index, const AgeSampleSpec& errors,
                     ModelSpec& spec) {
  const std::optional<YearSpan> ages = section.years("ages");
  if (count_of(spec.indices) + errors.ages > kernel::kMaxIndices)
    return section.fail("", fmt::format("makes more than {} indices, counting one for each age.",
                                        kernel::kMaxIndices));
  if (errors.draws > 0) spec.age_samples.push_back(errors);
  const std::string name = index.name;
  for (int k = 0; k < errors.ages; ++k) {
    if (k > 0 && errors.age_correlation != 0) index.future->younger.push_back(index.name);
    if (ages) {
      index.only_age = ages->first + k;
      index.name = fmt::format("{}_{}", name, *index.only_age);
      if (!section.has("measures")) index.measures = IndexSpec::Measure::kNumbers;
    }
    if (!errors.log_sd.empty()) index.future->log_sd = errors.log_sd[k];
    if (position(names_of(spec.indices), index.name) >= 0)
      section.fail("", fmt::format("makes a second index called {}. Rename one.", index.name));
    spec.indices.push_back(index);
  }
}

}  // namespace

CompositionWeights read_weights(Section& section) {
  return {section.number("age_weight", kNotNegative).value_or(1),
          section.number("length_weight", kNotNegative).value_or(1),
          section.number("mean_length_weight", kNotNegative).value_or(1),
          section.number("mean_weight_weight", kNotNegative).value_or(1),
          section.number("stock_share_weight", kNotNegative).value_or(1)};
}

void ModelReader::read_length_sample(Section& owner, LengthSampleSpec sample) {
  if (!owner.has("length_sample")) return;
  Section keys = owner.child("length_sample");
  keys.require("effective_size", "100");
  sample.place = owner.place("length_sample");
  sample.draws = keys.whole("effective_size", 1, size_caps::kAgeDraws).value_or(1);
  sample.above = keys.number("above", kNotNegative).value_or(0);
  sample.class_width = keys.number("class_width", kPositive);
  if (position(names_of(spec_.fleets), sample.owner) >= 0)
    return owner.fail("length_sample", "needs the index to have a name that no fleet has.");
  if (std::ranges::any_of(spec_.stocks, [](const StockSpec& stock) { return !stock.growth; }))
    return owner.fail("length_sample", "needs every stock to have a `growth`.");
  spec_.length_samples.push_back(sample);
}

void ModelReader::read_catch_numbers(Section& fleet, const FleetSpec& spec) {
  if (!fleet.has("catch_numbers")) return;
  Section keys = fleet.child("catch_numbers");
  AgeSampleSpec sample{spec.name, fleet.place("catch_numbers"), count_of(spec_.fleets)};
  const auto is_there = [&](const StockSpec& stock) { return stock.occurs_in(spec.area); };
  if (std::ranges::count_if(spec_.stocks, is_there) > 1)
    keys.require("stock", '"' + spec_.stocks[0].name + '"');
  sample.stock = keys.one_of("stock", names_of(spec_.stocks), "stock")
                     .value_or(std::max(spec_.stock_of(spec), 0));
  if (!is_there(spec_.stocks[sample.stock]))
    keys.fail("stock", "does not occur in the fleet's area. Name one that does.");
  sample.ages = spec_.stocks[sample.stock].ages;
  if (keys.one_of("of", {"landed", "dead"}, "choice") == 1) sample.counts = kernel::kDeadNumbers;
  if (!keys.has("effective_size")) keys.require("log_sd", "0.2");
  sample.log_sd = number_or_list(keys, "log_sd", {0, 3});
  read_age_errors(keys, sample);
  sample.log_sd.resize(sample.ages);
  spec_.age_samples.push_back(sample);
}

IndexFuture ModelReader::future(Section& section) {
  IndexFuture future;
  future.from = section.year("from").value_or(-1);  // settled once the years are known
  future.every = section.whole("every", 1, size_caps::kYears).value_or(1);
  const Node* log_sd = section.require("log_sd", "0.2");
  if (log_sd != nullptr && log_sd->is(Node::Kind::kText)) {
    future.noise = static_cast<IndexFuture::Noise>(
        1 + section.one_of("log_sd", {"resample", "residuals"}, "choice").value_or(0));
  } else if (log_sd == nullptr || !log_sd->is(Node::Kind::kArray)) {
    future.log_sd = parameter(section, "log_sd", {0, 3}).value_or(0);
  }
  const Node* autocorrelation = section.find("autocorrelation");
  if (autocorrelation != nullptr && autocorrelation->is(Node::Kind::kText)) {
    future.residual_autocorrelation =
        section.one_of("autocorrelation", {"residuals"}, "choice").has_value();
  } else {
    future.autocorrelation = parameter(section, "autocorrelation", {-0.99, 0.99}).value_or(0);
  }
  future.beta = parameter(section, "beta", {0.01, 5});
  future.q_trend = parameter(section, "q_trend", {-0.5, 0.5}).value_or(0);
  return future;
}

void ModelReader::read_indices(Section& root) {
  Section all = root.child("index");
  check_names(all, kernel::kMaxIndices);
  for (const Node& entry : all.entries()) {
    Section section = all.child(entry.key);
    IndexSpec index;
    index.name = entry.key;
    index.place = entry.place;
    index.measures = section.choice<IndexSpec::Measure>(
        "measures", {"biomass", "numbers", "ssb", "depletion", "recruitment"});
    index.selectivity = selectivity(section, section.path(""));
    index.area = section.one_of("area", spec_.areas, "area").value_or(-1);
    index.stock = section.one_of("stock", names_of(spec_.stocks), "stock").value_or(-1);
    read_timing(section, index, spec_.time.seasons);
    index.weight = curve_by_stock(section, "weight", CurveUse::kWeight);
    index.q = parameter(section, "q", kPositive);
    index.q_log_sd = section.number("q_log_sd", {1e-3, 10});
    if (index.q_log_sd) section.require("q", "1");
    index.beta = parameter(section, "beta", {0.01, 5}).value_or(1);
    index.catchability = parameter(section, "catchability", kPositive, Time::kYearly).value_or(1);
    index.log_sd = section.number("log_sd", {0, 10, true});
    index.sd_multiplier = section.number("sd_multiplier", {0, 1000, true}).value_or(1);
    index.likelihood_weight = section.number("likelihood_weight", kNotNegative).value_or(1);
    index.weights = read_weights(section);
    index.data_lag = section.whole("data_lag", 0, size_caps::kYears);
    const YearSpan ages = section.years("ages").value_or(YearSpan{});
    AgeSampleSpec errors{
        index.name, index.place, -1, count_of(spec_.indices), 0, ages.last - ages.first + 1};
    if (section.has("future")) {
      Section settings = section.child("future");
      index.future = future(settings);
      if (const Node* sds = settings.find("log_sd"); sds != nullptr && sds->is(Node::Kind::kArray))
        errors.log_sd = settings.numbers("log_sd", {0, 3}, errors.ages);
      if (section.has("ages")) read_age_errors(settings, errors);
      index.future->age_correlation = errors.age_correlation;
    }
    read_length_sample(section, {index.name, {}, -1, count_of(spec_.indices), 0, 0, {}});
    add_at_each_age(section, index, errors, spec_);
  }
}

void ModelReader::read_environment(Section& root) {
  Section all = root.child("environment");
  check_names(all, kernel::kMaxIndices);
  for (const Node& entry : all.entries()) {
    Section keys = all.child(entry.key);
    spec_.environment.push_back(
        {.name = entry.key,
         .place = entry.place,
         .mean = parameter(keys, "mean", kAnyNumber, Time::kYearly),
         .sd = parameter(keys, "sd", kNotNegative),
         .autocorrelation = parameter(keys, "autocorrelation", {-0.99, 0.99}),
         .observation_sd = parameter(keys, "observation_sd", kNotNegative).value_or(0),
         .on_recruits = parameter(keys, "recruitment", {-100, 100}).value_or(0),
         .on_m = parameter(keys, "m", {-100, 100}).value_or(0),
         .stock = keys.one_of("stock", names_of(spec_.stocks), "stock").value_or(-1),
         .delay = keys.whole("delay", 0, size_caps::kYears).value_or(0),
         .data_lag = keys.whole("data_lag", 0, size_caps::kYears)});
    if (spec_.stocks[0].pooled && keys.has("m"))
      keys.fail("m", "cannot act on a pooled stock, which has no M. Remove it.");
  }
}

void ModelReader::read_assessment(Section& root) {
  Section keys = root.child("assessment");
  spec_.assessment = {parameter(keys, "bias", {0.01, 100}, Time::kYearly),
                      parameter(keys, "m", {0.01, 10}, Time::kYearly),
                      parameter(keys, "m_scale", {0.01, 100}, Time::kYearly),
                      read_shortcut_keys(keys),
                      {}};
  for (const Node& item : keys.node().items) spec_.assessment.stated.push_back(item.key);
}

}  // namespace shoal
