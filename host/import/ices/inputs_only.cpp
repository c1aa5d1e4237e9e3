// Writes a Lowestoft set that holds no estimates as a model for Shoal's SRA to fit.
#include "host/import/ices/lowestoft.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {
namespace {

// Landings often stand for the catch. With discards, the two are added.
void make_catch(IcesStock& stock) {
  if (stock.has("catch.n")) return;
  if (!stock.has("landings.n"))
    throw InputError(stock.place.say("the set has no numbers caught at age (file type 2 or 25)."));
  for (const auto& [when, landed] : IcesStock::Slot(stock.slots.at("landings.n"))) {
    const auto part = [&, at = when](const char* slot) {
      return std::fmax(stock.find(slot, at.first, at.second), 0);
    };
    const double all = landed + part("discards.n");
    stock.slots["catch.n"][when] = all;
    stock.slots["catch.wt"][when] =
        all > 0 ? (landed * part("landings.wt") + part("discards.n") * part("discards.wt")) / all
                : part("landings.wt");
    stock.slots["catch"][when] = stock.find("landings", when.first, when.second) + part("discards");
  }
}

// The plus group becomes the oldest age that every year has. Its weights are means over the catch.
void find_plus_group(IcesStock& stock, Names& notes) {
  const IcesStock::Slot caught = stock.slots.at("catch.n");
  stock.years = {caught.begin()->first.first, caught.rbegin()->first.first};
  const int oldest = caught.rbegin()->first.second;
  stock.ages = {caught.begin()->first.second, oldest};
  for (int year = stock.years.first; year <= stock.years.last; ++year) {
    while (stock.find("catch.n", year, stock.ages.first) >= 0 &&
           !(stock.find("catch.n", year, stock.ages.last) >= 0))
      --stock.ages.last;
  }
  if (stock.ages.last == oldest) return;
  notes.push_back(
      fmt::format("Some years have no age {}, so the plus group is {}.", oldest, stock.ages.last));
  for (int year = stock.years.first; year <= stock.years.last; ++year) {
    std::map<std::string, double> tonnes;
    double fish = 0;
    for (int age = stock.ages.last; age <= oldest; ++age) {
      const double own = stock.find("catch.n", year, age);
      fish += std::fmax(own, 0);
      for (const char* slot : {"catch.wt", "stock.wt"})
        tonnes[slot] += own > 0 ? own * stock.find(slot, year, age) : 0;
    }
    stock.slots["catch.n"][{year, stock.ages.last}] = fish;
    for (const auto& [slot, total] : tonnes) {
      if (total > 0) stock.slots[slot][{year, stock.ages.last}] = total / fish;
    }
  }
}

void fill_from_year_before(IcesStock& stock, Names& notes) {
  for (const char* slot : {"m", "mat", "stock.wt", "catch.wt"}) {
    if (!stock.has(slot))
      throw InputError(stock.place.say(
          fmt::format("the set has no file of {} at age. Add it, and name it here.", slot)));
    for (int year = stock.years.first + 1; year <= stock.years.last; ++year) {
      for (int age = stock.ages.first; age <= stock.ages.last; ++age) {
        if (stock.find(slot, year, age) >= 0) continue;
        stock.slots[slot][{year, age}] = stock.at(slot, year - 1, age);
        add_once(notes,
                 fmt::format("Where {} has no value, that of the year before is used.", slot));
      }
    }
  }
}

struct InputsOnly {
  IcesStock stock;
  std::vector<LowestoftSurvey> surveys;
  YearSpan fbar_ages;
  std::string spawning;

  double tonnes_in(int year) const {
    double products = 0;
    for (int age = stock.ages.first; age <= stock.ages.last; ++age)
      products += stock.find("catch.n", year, age) * stock.at("catch.wt", year, age);
    const double stated = stock.find("catch", year, stock.ages.first);
    if (!(stated >= 0 || products >= 0))
      throw InputError(
          stock.place.say(fmt::format("the set has no catch for {}. Fill it in.", year)));
    return stated >= 0 ? stated : products;
  }

  std::string index_table() const {
    std::string text = "year,index,age,value\n";
    for (const LowestoftSurvey& survey : surveys) {
      IcesStock::Slot grouped;
      for (const auto& [when, fish] : survey.numbers)
        grouped[{when.first, std::min(when.second, stock.ages.last)}] += fish;
      for (const auto& [when, fish] : grouped) {
        if (fish > 0 && when.first >= stock.years.first && survey.ages.holds(when.second))
          text += fmt::format("{},{},{},{:.7g}\n", when.first, survey.name, when.second, fish);
      }
    }
    return text;
  }

  void write_data(StudyText& study) const {
    std::string catches = "year,catch\n", ages = "year,series,age,count,sample_size\n";
    for (int year = stock.years.first; year <= stock.years.last; ++year) {
      catches += fmt::format("{},{:.7g}\n", year, tonnes_in(year));
      for (int age = stock.ages.first; age <= stock.ages.last; ++age) {
        if (const double fish = stock.find("catch.n", year, age); fish > 0)
          ages += fmt::format("{},all,{},{:.7g},30\n", year, age, fish);
      }
    }
    study.section("data");
    study.say("catch = \"{}\"", study.table("catch", catches));
    study.say("age_compositions = \"{}\"   # its sample sizes are assumed",
              study.table("ages", ages));
    if (!surveys.empty()) study.say("indices = \"{}\"", study.table("indices", index_table()));
  }

  void write(StudyText& study) const {
    study.section("projection");
    study.say("years = 30");
    write_data(study);
    study.section("conditioning");
    study.say("method = \"sra\"");
    study.section("stock");
    study.say("ages = [{}, {}]\nfbar_ages = [{}, {}]\n{}", stock.ages.first, stock.ages.last,
              fbar_ages.first, fbar_ages.last, spawning);
    for (const auto& [key, slot] :
         {std::pair("m", "m"), {"weight", "stock.wt"}, {"maturity", "mat"}})
      study.at_age(key, key, stock.rows_of(slot));
    study.say("steepness = {{ uniform = [0.6, 0.9] }}   # assumed\nsigma_r = 0.6   # assumed");
    study.section("fleet.all");
    study.say("selectivity = {{ a50 = {}, a95 = {}, estimate = true }}", fbar_ages.first,
              fbar_ages.first + 2);
    study.at_age("landed_weight", "landed_weight", stock.rows_of("catch.wt"));
    for (const LowestoftSurvey& survey : surveys) {
      study.section("index." + survey.name);
      study.say("ages = [{}, {}]\ntime = {:.3g}\nlog_sd = 0.4   # assumed", survey.ages.first,
                survey.ages.last, survey.time);
    }
  }
};

Assessment with_estimates(const LowestoftSet& set, const ImportOptions& options) {
  Assessment assessment = estimated_stock({set.stock}, options);
  assessment.files = set.files;
  assessment.notes.insert(assessment.notes.begin(), set.notes.begin(), set.notes.end());
  if (!set.surveys.empty())
    assessment.notes.emplace_back(
        "The set's surveys are left out, since its numbers and Fs are taken as they are.");
  return assessment;
}

// Each age of a survey counts as an index.
void fit_surveys_to_stock(LowestoftSet& set) {
  Names taken{"all"};
  int indices = 1;
  std::erase_if(set.surveys, [&](LowestoftSurvey& survey) {
    survey.name = new_name(survey.name, "survey", taken);
    if (std::ranges::any_of(survey.numbers, [&](const auto& seen) {
          return seen.second == 0 || seen.first.first < set.stock.years.first ||
                 seen.first.second < set.stock.ages.first;
        }))
      add_once(
          set.notes,
          "Surveys' zeros are left out, as are their years and ages before the catch's first.");
    survey.ages = {std::max(survey.ages.first, set.stock.ages.first),
                   std::min(survey.ages.last, set.stock.ages.last)};
    const int count = survey.ages.last - survey.ages.first + 1;
    const bool fits = count > 0 && indices + count <= kernel::kMaxIndices;
    indices += fits ? count : 0;
    if (!fits)
      set.notes.push_back(
          fmt::format("The survey {} is left out: it has none of the stock's ages, or passes the "
                      "limit on indices.",
                      survey.name));
    return !fits;
  });
}

}  // namespace

Assessment read_lowestoft(const Source& index, const ImportOptions& options) {
  LowestoftSet set = read_lowestoft_files(index);
  make_catch(set.stock);
  if (set.stock.has("stock.n") && set.stock.has("harvest")) return with_estimates(set, options);
  find_plus_group(set.stock, set.notes);
  fill_from_year_before(set.stock, set.notes);
  fit_surveys_to_stock(set);
  InputsOnly inputs{set.stock, set.surveys, set.stock.fbar_ages(options, set.notes), {}};
  inputs.spawning = set.stock.spawning_key(set.notes);
  Assessment assessment;
  assessment.years = set.stock.years;
  assessment.description =
      fmt::format("a Lowestoft set of {} to {}", assessment.years.first, assessment.years.last);
  assessment.replicates = 48;
  assessment.write = [inputs](StudyText& study, YearSpan /*history*/) { inputs.write(study); };
  assessment.ices = Assessment::IcesPoints{};
  assessment.notes = set.notes;
  assessment.files = set.files;
  assessment.notes.insert(
      assessment.notes.end(),
      {"The set holds inputs only, so there is nothing to replay. Shoal's SRA will fit it, and "
       "that is not the accepted assessment: look at the fits in the report.",
       "Assumed: an unfished start, one logistic selectivity, steepness, sigma_r, the surveys' "
       "errors and the samples' sizes. Discards count as catch.",
       "20% of unfished SSB stands in for Blim, and the rules' index is invented."});
  return assessment;
}

}  // namespace shoal
