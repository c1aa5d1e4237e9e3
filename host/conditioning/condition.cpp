#include "host/conditioning/condition.hpp"

#include <fmt/core.h>

#include "host/conditioning/prescribed.hpp"
#include "host/conditioning/sra.hpp"
#include "host/operating_model/state/equilibrium.hpp"

namespace shoal {

std::vector<DrawnModel> History::draw(int first_draw, int count) const {
  Timeline past = spec.time;
  past.years = past.history_years;
  std::vector<DrawnModel> drawn;
  drawn.reserve(count);
  for (int number = first_draw; number < first_draw + count; ++number)
    drawn.emplace_back(spec, Draws{seed, number, number, past});
  return drawn;
}

std::vector<Fit> condition(const History& history, int first_draw, int count) {
  std::vector<Fit> fits(count, Fit(history.spec));
  if (history.spec.method == ModelSpec::Method::kSra) {
    fit_by_sra(history, first_draw, fits);
  } else {
    Simulator simulator(history.layout, history.draw(first_draw, count));
    condition_without_fitting(simulator, fits);
  }
  return fits;
}

FitCounts::FitCounts(const ModelSpec& spec)
    : spec_(spec), counts_(status_names().size()), least_(spec.stocks.size()), most_(least_) {}

void FitCounts::add(const Fit& fit) {
  ++counts_[static_cast<int>(fit.status)];
  for (std::size_t s = 0; s < least_.size() && least_[s].size() < 1000; ++s) {
    if (std::isnan(fit.least[s])) continue;
    least_[s].push_back(fit.least[s]);
    most_[s].push_back(fit.most[s]);
  }
}

std::string FitCounts::rejections() const {
  Names reasons;
  for (std::size_t status = 1; status < counts_.size(); ++status) {
    if (counts_[status] > 0)
      reasons.push_back(fmt::format("{} because {}", counts_[status], status_reasons()[status]));
  }
  return join(reasons, ", and ");
}

std::string FitCounts::why_none_was_kept(const std::string& model) const {
  for (std::size_t s = 0; s < least_.size(); ++s) {
    if (least_[s].empty()) continue;
    const StockTarget& target = spec_.stocks[s].targets[0];
    return target.place.say(fmt::format(
        "no replicate of {} can reach {} = {:.4g}. With this history of fishing, and F under "
        "projection.max_f, about {:.3g} to {:.3g} is attainable.",
        quote(model), target.value.name, target.value.typical(), mean(least_[s]), mean(most_[s])));
  }
  const auto any_was = [&](FitStatus status) { return counts_[static_cast<int>(status)] > 0; };
  const StockSpec& stock = spec_.stocks[0];
  const std::string remedy =
      any_was(FitStatus::kNoEquilibrium) ? "Lower it."
      : any_was(FitStatus::kFAtCap)
          ? fmt::format(
                "The catches are attainable only with an F above {}: check them and the "
                "selectivity, or raise projection.max_f.",
                spec_.max_f)
          : fmt::format(
                "The data may not bound the stock's size, or a selectivity that is estimated. Fix "
                "that selectivity, or add data or a prior, such as {}.prior = {{ depletion = 0.4, "
                "log_sd = 0.2 }}.",
                spec_.stocks.size() == 1 ? stock.path : "stock.NAME");
  return stock.place.say(
      fmt::format("every draw of {} was rejected: {}. {}", quote(model), rejections(), remedy));
}

}  // namespace shoal
