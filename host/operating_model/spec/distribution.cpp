#include "host/operating_model/spec/distribution.hpp"

#include <fmt/core.h>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>

#include "kernels/maths/random.hpp"

namespace shoal {
namespace {

using InDouble = boost::math::policies::policy<
    boost::math::policies::promote_double<false>,
    boost::math::policies::evaluation_error<boost::math::policies::ignore_error>>;
using Kind = Distribution::Kind;

const Names& distribution_names() {
  static const Names names{"uniform", "normal", "lognormal", "beta", "sample", "draws"};
  return names;
}

double share_below(const Distribution& d, double x) {
  const auto normal = [](double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); };
  switch (d.kind) {
    case Kind::kUniform:
      return std::clamp((x - d.a) / (d.b - d.a), 0.0, 1.0);
    case Kind::kNormal:
      return normal((x - d.a) / d.b);
    case Kind::kLognormal:
      return x <= 0 ? 0 : normal(std::log(x / d.a) / d.b);
    default:
      return boost::math::ibeta(d.a, d.b, std::clamp((x - d.low) / (d.high - d.low), 0.0, 1.0),
                                InDouble());
  }
}

void truncate(Distribution& d, Section& section, std::string_view key, Range range) {
  d.first_share = share_below(d, range.low);
  d.last_share = share_below(d, range.high);
  const double outside = 1 - (d.last_share - d.first_share);
  if (outside > 0.5) {
    section.fail(
        key, fmt::format("must be {}, but {:.0f}% of its distribution is not. Move or narrow it.",
                         range.describe(), 100 * outside));
    d = Distribution::fixed(std::clamp(1.0, range.low, range.high));
  } else if (outside >= 1e-4) {
    section.problems().note(section.place(key),
                            fmt::format("{} must be {}, so {:.2g}% of its distribution is cut off.",
                                        section.path(key), range.describe(), 100 * outside));
  }
}

// Fixed if its spread is zero, or if its arguments are wrong (which is reported).
Distribution read_named(Section& form, const std::string& name, Range range) {
  const std::vector<double> given =
      form.numbers(name, name == "beta" ? Range{1e-2, 1e6} : kAnyNumber, 2);
  const std::vector<double> ends =
      name == "beta" ? form.numbers("range", kAnyNumber, 2) : std::vector<double>{};
  Distribution d = Distribution::fixed(std::clamp(1.0, range.low, range.high));
  const auto wrong = [&](std::string_view key, const char* message) {
    form.fail(key, message);
    return d;
  };
  if (given.empty()) return d;
  if (name == "uniform" && given[0] > given[1])
    return wrong(name, "must be [lowest, highest], in that order.");
  if (name == "normal" && given[1] < 0)
    return wrong(name, "must be [mean, sd], with an sd of 0 or more.");
  if (name == "lognormal" && (given[0] <= 0 || given[1] < 0))
    return wrong(name,
                 "must be [median, log_sd], with a median above 0 and a log_sd of 0 or more.");
  if (!ends.empty() && ends[0] >= ends[1])
    return wrong("range", "must be [lowest, highest], in that order.");
  if (name == "uniform" ? given[0] == given[1] : given[1] == 0) {
    return Distribution::fixed(form.checked(form.find(name)->items[0], name, range).value_or(d.a));
  }
  d.kind = static_cast<Kind>(1 + position(distribution_names(), name));
  d.a = given[0];
  d.b = given[1];
  if (!ends.empty()) std::tie(d.low, d.high) = std::pair(ends[0], ends[1]);
  return d;
}

// In the order of the `draw` column, if there is one.
std::vector<double> column_values(const Table& table, const std::string& name, Range range) {
  const int column = table.column(name), draw = table.find("draw");
  std::vector<double> values(table.rows(), kMissing);
  for (int row = 0; row < table.rows(); ++row) {
    double& value = values[draw < 0 ? row : table.whole(row, draw, 1, table.rows()) - 1];
    if (!std::isnan(value)) table.fail(row, "this draw appears twice. Number the rows from 1.");
    value = table.required(row, column);
    if (!range.holds(value))
      table.fail(row, fmt::format("{} is {}, but must be {}.", name, value, range.describe()));
  }
  return values;
}

}  // namespace

double normal_quantile(double share) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * share, InDouble());
}

double Distribution::quantile(double share) const {
  const double p = std::clamp(first_share + share * (last_share - first_share), 1e-16, 1 - 1e-16);
  switch (kind) {
    case Kind::kFixed:
      return a;
    case Kind::kUniform:
      return a + p * (b - a);
    case Kind::kNormal:
      return a + b * normal_quantile(p);
    case Kind::kLognormal:
      return a * std::exp(b * normal_quantile(p));
    case Kind::kBeta:
      return low + (high - low) * boost::math::ibeta_inv(a, b, p, InDouble());
    default:
      return (*values)[std::min(values->size() - 1,
                                static_cast<std::size_t>(p * static_cast<double>(values->size())))];
  }
}

double Distribution::draw(std::uint64_t seed, int draw) const {
  if (kind == Kind::kFixed) return a;
  if (kind == Kind::kInOrder) return (*values)[draw % values->size()];
  return quantile(kernel::uniform({seed, stream, static_cast<std::uint32_t>(draw), 0}));
}

bool is_distribution(const Node& node) {
  return std::any_of(node.items.begin(), node.items.end(), [](const Node& item) {
    return position(distribution_names(), item.key) >= 0;
  });
}

Distribution rows_of_table(const Table& table, const std::string& file, std::vector<double> values,
                           Library& library) {
  Distribution d;
  d.kind = position(table.headers(), "draw") < 0 ? Kind::kSample : Kind::kInOrder;
  d.values = std::make_shared<const std::vector<double>>(std::move(values));
  // The folder is left out, so that moving a file changes no draw.
  d.stream = hash_of("rows of " + TableName(file).drawn_as());
  if (d.kind == Kind::kInOrder) library.count_draws(file, count_of(*d.values));
  return d;
}

Distribution read_table_draws(Section& section, std::string_view key, const std::string& column,
                              Range range, Library& library) {
  Distribution stand_in = Distribution::fixed(std::clamp(1.0, range.low, range.high));
  const Table* table = library.table(section, key, column);
  if (table == nullptr) return stand_in;
  const std::string file = *section.text(key);
  const auto read = library.remember<Distribution>(
      fmt::format("draws\n{}\n{}\n{}", file, column, range.describe()), section.problems(),
      [&] { return rows_of_table(*table, file, column_values(*table, column, range), library); });
  if (read && read->kind == Kind::kInOrder) library.count_draws(file, count_of(*read->values));
  return read ? *read : stand_in;
}

Distribution read_distribution(Section& section, std::string_view key, Range range,
                               Library& library) {
  const Node& node = *section.find(key);
  const double stand_in = std::clamp(1.0, range.low, range.high);
  if (!node.is(Node::Kind::kTable))
    return Distribution::fixed(section.checked(node, key, range).value_or(stand_in));

  Section form = section.child(key);
  Names forms;
  for (const std::string& name : distribution_names()) {
    if (form.has(name)) forms.push_back(name);
  }
  if (forms.size() != 1) {
    if (!forms.empty() || node.items.empty())
      section.fail(key, "must be a number or one distribution, such as { uniform = [0.1, 0.3] }.");
    return Distribution::fixed(stand_in);
  }
  if (forms[0] == "draws")
    return read_table_draws(form, "draws", form.text("column").value_or(std::string(key)), range,
                            library);

  Distribution d = Distribution::fixed(stand_in);
  if (forms[0] == "sample") {
    d.values = std::make_shared<const std::vector<double>>(form.numbers("sample", range));
    if (!d.values->empty()) d.kind = Kind::kSample;
  } else {
    d = read_named(form, forms[0], range);
    if (d.kind != Kind::kFixed) truncate(d, section, key, range);
  }
  d.stream = hash_of(section.path(key));
  return d;
}

}  // namespace shoal
