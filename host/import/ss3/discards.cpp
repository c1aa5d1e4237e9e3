// The fleets that discard. Their selectivity becomes that of the fish that die, and their retention
// the landed share of those. The report has the fates at age for one year only, so those of the
// history are worked out from its catches at age.
#include "host/import/ss3/run.hpp"

namespace shoal {
namespace {

constexpr double kRounding = 1e-4;  // of six-digit values, once they are subtracted

struct FateAtAge {
  double dying = 1;                            // of the fish that are met
  double landed = 1;                           // of those that die
  double landed_size = 1, discarded_size = 1;  // over the mean weight of those that are met
};

std::vector<FateAtAge> forecast_fates(const Ss3Fleet& fleet, const AgeRows::Key& key) {
  const auto row = [&](const char* name) {
    return fleet.fates.at(name).rows().at({0, key[1], key[2], key[3], 1});
  };
  const std::vector<double> met = row("sel_nums"), kept = row("sel*ret_nums"),
                            dead = row("dead_nums"), met_weight = row("sel*wt"),
                            kept_weight = row("sel*ret*wt"), dead_weight = row("dead*wt");
  std::vector<FateAtAge> fates(met.size());
  for (std::size_t a = 0; a < met.size(); ++a) {
    if (!(met[a] > 0 && met_weight[a] > 0)) continue;
    const double usual = met_weight[a] / met[a], thrown = dead[a] - kept[a];
    fates[a] = {dead[a] / met[a], dead[a] > 0 ? std::min(kept[a] / dead[a], 1.0) : 0,
                kept[a] > 0 ? kept_weight[a] / kept[a] / usual : 1,
                thrown > kRounding * dead[a]
                    ? std::max(dead_weight[a] - kept_weight[a], 0.0) / thrown / usual
                    : 1};
  }
  return fates;
}

bool throws_fish_back(const Ss3Fleet& fleet) {
  return std::ranges::any_of(fleet.catches, [](const auto& step) {
    return step.second.kept_fish < (1 - kRounding) * step.second.met_fish;
  });
}

// By fleet.
std::map<int, AgeRows> numbers_caught(const Ss3Report& report, const Ss3Run& run,
                                      const char* section, std::string_view type) {
  std::map<int, AgeRows> caught;
  const ReportTable table = report.table(section, {"Area"});
  for (const ReportLine& row : table.rows) {
    const std::vector<double> numbers = table.at_age(row, run.oldest);
    if (table.find("Type") < 0 || row.words.at(table.find("Type")) == type)
      caught[row.whole(table.column("Fleet"))][run.key_of(table, row)] = numbers;
  }
  return caught;
}

class Discards {
 public:
  Discards(const Ss3Run& run, Ss3Fleet& fleet, const AgeRows& dead, const AgeRows& kept)
      : run_(run), fleet_(fleet), dead_(dead), kept_(kept) {}

  void find() {
    const AgeRows met = fleet_.selectivity;
    for (const auto& [key, selected] : met.rows()) {
      std::vector<FateAtAge> fates = forecast_fates(fleet_, key);
      if (is_fished(key)) take_from_catches(key, selected, fates);
      for (int a = 0; a <= run_.oldest; ++a) {
        fleet_.selectivity[key][a] *= fates[a].dying;
        fleet_.retention[key].push_back(fates[a].landed);
        fleet_.discard_weight[key].push_back(fleet_.weight.rows().at(key)[a] *
                                             fates[a].discarded_size);
        fleet_.weight[key][a] *= fates[a].landed_size;
      }
    }
    scale_weights_to_tonnes();
  }

 private:
  bool is_fished(const AgeRows::Key& key) const {
    return run_.years.holds(key[0]) && fleet_.catches.at({key[0], key[1]}).f > 0 &&
           dead_.rows().contains(key);
  }

  // Where retained fish are not printed, they follow from the share of the year's discards that
  // died.
  void take_from_catches(const AgeRows::Key& key, const std::vector<double>& selected,
                         std::vector<FateAtAge>& fates) const {
    const Ss3Catch& step = fleet_.catches.at({key[0], key[1]});
    const AgeRows::Key here{key[0], key[1], key[2], key[3], fleet_.area};
    const bool keeps_all = step.kept_fish >= (1 - kRounding) * step.met_fish;
    const double mortality = (step.dead_fish - step.kept_fish) / (step.met_fish - step.kept_fish);
    for (int a = 0; a <= run_.oldest; ++a) {
      const double z = run_.total_mortality.rows().at(here)[a], dead = dead_.rows().at(key)[a];
      const double met = step.f * selected[a] * run_.numbers.rows().at(here)[a] *
                         -std::expm1(-z / run_.seasons) / z;
      if (keeps_all) fates[a] = {};
      if (keeps_all || !(met > 0 && dead > 0)) continue;
      const double dying = fates[a].dying = std::min(dead / met, 1.0);
      if (kept_.rows().contains(key)) {
        fates[a].landed = std::min(kept_.rows().at(key)[a] / dead, 1.0);
      } else if (mortality < 0.95) {
        fates[a].landed = std::clamp((dying - mortality) / (1 - mortality) / dying, 0.0, 1.0);
      }
    }
  }

  void scale_weights_to_tonnes() {
    std::map<YearAndSeason, double> landed, discarded;
    for (const auto& [key, dead] : dead_.rows()) {
      for (int a = 0; a <= run_.oldest && is_fished(key); ++a) {
        const double share = fleet_.retention.rows().at(key)[a];
        landed[{key[0], key[1]}] += dead[a] * share * fleet_.weight[key][a];
        discarded[{key[0], key[1]}] += dead[a] * (1 - share) * fleet_.discard_weight[key][a];
      }
    }
    for (const auto& entry : dead_.rows()) {
      const AgeRows::Key& key = entry.first;
      if (!is_fished(key)) continue;
      const YearAndSeason when{key[0], key[1]};
      const Ss3Catch& step = fleet_.catches.at(when);
      for (double& weight : fleet_.weight[key])
        weight *= landed[when] > 0 ? step.kept_tonnes / landed[when] : 1;
      for (double& weight : fleet_.discard_weight[key])
        weight *= discarded[when] > 0
                      ? std::max(step.dead_tonnes - step.kept_tonnes, 0.0) / discarded[when]
                      : 1;
    }
  }

  const Ss3Run& run_;
  Ss3Fleet& fleet_;
  const AgeRows &dead_, &kept_;
};

}  // namespace

void read_discards(const Ss3Report& report, Ss3Run& run) {
  if (std::ranges::none_of(run.fleets, throws_fish_back)) return;
  std::map<int, AgeRows> dead = numbers_caught(report, run, "CATCH_AT_AGE", "dead"), kept;
  if (report.has("DISCARD_AT_AGE")) kept = numbers_caught(report, run, "DISCARD_AT_AGE", "ret");
  Names names;
  for (Ss3Fleet& fleet : run.fleets) {
    if (!throws_fish_back(fleet)) continue;
    Discards(run, fleet, dead[fleet.number], kept[fleet.number]).find();
    names.push_back(fleet.name);
  }
  run.notes.push_back(
      fmt::format("Discards that survive are left out of the selectivity of {}. Their past landed "
                  "and discarded weights at age are not in the "
                  "report: they have the forecast's shape, scaled to each year's tonnes, so those "
                  "tonnes are no test of the replay.",
                  join(names)));
}

}  // namespace shoal
