// The indices that the run fitted. One that is seen in several seasons becomes one for each.
#include "host/import/ss3/run.hpp"
#include "kernels/operating_model/model.hpp"

namespace shoal {
namespace {

struct IndexKind {
  std::string measures;  // empty if Shoal has no such index
  bool normal_errors = false;
};

std::map<int, IndexKind> read_kinds(const Ss3Report& report) {
  const std::map<int, std::string> names{
      {0, "numbers"}, {1, "biomass"}, {30, "ssb"}, {33, "recruitment"}};
  const ReportTable table = report.table("INDEX_1", {"Fleet"});
  std::map<int, IndexKind> kinds;
  for (const ReportLine& row : table.rows) {
    if (!to_number(row.words[0])) break;
    const auto name = names.find(row.whole(table.column("Num=0/Bio=1")));
    kinds[row.whole(0)] = {name == names.end() ? "" : name->second,
                           row.number(table.column("Err_type")) == -1};
  }
  return kinds;
}

std::map<std::pair<int, int>, Ss3Index> read_observations(const Ss3Report& report,
                                                          const Ss3Run& run, Names& left_out) {
  std::map<int, IndexKind> kinds = read_kinds(report);
  const ReportTable table = report.table("INDEX_2", {"Fleet"});
  const int time = table.find("Yr.frac") >= 0 ? table.find("Yr.frac") : table.column("Time");
  std::map<std::pair<int, int>, Ss3Index> indices;  // by fleet and season
  for (const ReportLine& row : table.rows) {
    if (!to_number(row.words[0])) break;
    const int fleet = row.whole(0, 1, count_of(run.fleets)), year = row.whole(table.column("Yr")),
              season = row.whole(table.column("Seas"), 1, run.seasons);
    const IndexKind& kind = kinds[fleet];
    const double value = row.number(table.column("Obs")),
                 expected = row.number(table.column("Exp")), sd = row.number(table.column("SE"));
    if (kind.measures.empty()) add_once(left_out, run.fleets[fleet - 1].name);
    if (kind.measures.empty() || row.words.back() != "1" || !run.years.holds(year) ||
        !(value > 0 && expected > 0 && sd > 0))
      continue;
    Ss3Index& index = indices[{fleet, season}];
    index.measures = kind.measures;
    index.fleet = fleet - 1;
    index.season = season;
    // A fishery's index is of the mean over its season.
    index.time = run.fleets[fleet - 1].fishes
                     ? 0.5
                     : std::clamp((row.number(time) - year) * run.seasons - (season - 1), 0.0, 1.0);
    index.seen[year] = {value,
                        kind.normal_errors ? std::sqrt(std::log1p(sd * sd / value / value)) : sd,
                        std::log(value / expected), row.number(table.column("Eff_Q"))};
  }
  return indices;
}

}  // namespace

void read_indices(const Ss3Report& report, Ss3Run& run) {
  if (!report.has("INDEX_2") || !report.has("INDEX_1")) {
    run.notes.emplace_back("The report has no INDEX_1 and INDEX_2, so no index is imported.");
    return;
  }
  Names left_out, taken;
  for (const Ss3Fleet& fleet : run.fleets) {
    if (fleet.fishes) taken.push_back(lower(fleet.name));
  }
  std::map<std::pair<int, int>, Ss3Index> found = read_observations(report, run, left_out);
  for (auto& [key, index] : found) {
    const Ss3Fleet& fleet = run.fleets[index.fleet];
    const bool by_season = std::ranges::count_if(found, [&](const auto& other) {
                             return other.first.first == fleet.number;
                           }) > 1;
    index.name = new_name(fleet.name + (fleet.fishes ? "_cpue" : "") +
                              (by_season ? fmt::format("_s{}", key.second) : ""),
                          "index", taken);
    run.indices.push_back(index);
  }
  std::ranges::stable_sort(run.indices, std::greater(),
                           [](const Ss3Index& index) { return index.seen.rbegin()->first; });
  for (; count_of(run.indices) >= kernel::kMaxIndices; run.indices.pop_back())
    left_out.push_back(run.indices.back().name);
  if (!left_out.empty())
    run.notes.push_back(
        fmt::format("These indices are left out, being of effort, deviations or the like, or past "
                    "the limit on their number: {}.",
                    join(left_out)));
}

}  // namespace shoal
