#include <fmt/core.h>

#include "host/common/size_caps.hpp"
#include "host/operating_model/spec/reader.hpp"

namespace shoal {

std::map<int, Distribution> ModelReader::by_year(Section& section, std::string_view key,
                                                 Range range) {
  std::map<int, Distribution> values;
  Section years = section.child(key);
  for (const Node& entry : years.entries()) {
    const double year = to_number(entry.key).value_or(-1);
    if (year < 0 || year > size_caps::kLatestYear || year != std::floor(year)) {
      years.fail(entry.key, "must be a year, as in { 2025 = 0.5 }.");
    } else {
      values[static_cast<int>(year)] = read_distribution(years, entry.key, range, library_);
    }
  }
  return values;
}

void ModelReader::read_yearly(Section& form, Parameter& parameter) {
  if (form.has("by_year")) {
    std::vector<Parameter::Knot> knots;
    if (!form.find("by_year")->is(Node::Kind::kText)) {
      for (const auto& [year, value] : by_year(form, "by_year", parameter.range))
        knots.push_back({year, value});
    } else if (const auto table = year_table(form, "by_year", form.node().key, parameter.range)) {
      if (table->draws > 1) form.fail("by_year", "cannot take a table with a `draw` column.");
      for (const auto& [key, value] : table->values) {
        if (!std::isnan(value)) knots.push_back({key.second, Distribution::fixed(value)});
      }
    }
    if (knots.empty()) form.fail("by_year", "needs at least one year, as in { 2025 = 0.5 }.");
    if (!knots.empty()) parameter.knots = knots;
    parameter.in_steps = form.one_of("between", {"linear", "step"}, "choice") == 1;
  } else if (form.require("value", "0.2") != nullptr) {
    Distribution& value = parameter.knots[0].value =
        read_distribution(form, "value", parameter.range, library_);
    // It is the same draw whether or not the parameter goes on to vary.
    if (value.stream == hash_of(form.path("value"))) value.stream = hash_of(parameter.name);
  }
  if (form.has("trend")) parameter.trend = read_distribution(form, "trend", {-0.5, 0.5}, library_);
  if (form.has("log_sd")) parameter.log_sd = read_distribution(form, "log_sd", {0, 3}, library_);
  if (form.has("autocorrelation"))
    parameter.autocorrelation = read_distribution(form, "autocorrelation", {-0.99, 0.99}, library_);
  parameter.from = form.year("from");
}

std::optional<Parameter> ModelReader::parameter(Section& section, std::string_view key, Range range,
                                                Time time) {
  const Node* node = section.find(key);
  if (node == nullptr) return std::nullopt;
  Parameter parameter(std::clamp(1.0, range.low, range.high));
  parameter.name = section.path(key);
  parameter.place = node->place;
  parameter.range = range;
  const bool yearly = node->find("by_year") != nullptr || node->find("value") != nullptr ||
                      node->find("trend") != nullptr;
  if (!yearly) {
    parameter.knots[0].value = read_distribution(section, key, range, library_);
  } else if (time == Time::kConstant) {
    section.fail(key, "cannot change from year to year. Give a number or a distribution.");
  } else {
    Section form = section.child(key);
    read_yearly(form, parameter);
  }
  spec_.parameters.push_back(parameter);
  return parameter;
}

Parameter ModelReader::required(Section& section, std::string_view key, std::string_view example,
                                Range range, Time time) {
  section.require(key, example);
  return parameter(section, key, range, time).value_or(std::clamp(1.0, range.low, range.high));
}

}  // namespace shoal
