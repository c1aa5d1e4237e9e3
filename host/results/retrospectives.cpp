#include "host/results/retrospectives.hpp"

namespace shoal {
namespace {

constexpr char kErrorPath[] = "/retrospective/error", kDrawsPath[] = "/retrospective/draws",
               kYearlyPath[] = "/retrospective/ssb_error";
constexpr char kNameSeparator = '\x1E';

}  // namespace

void write_retrospectives(h5::File& file, const Timeline& time,
                          const std::vector<Retrospective>& retrospectives) {
  if (retrospectives.empty()) return;
  const int peels = count_of(retrospectives[0].peels);
  file.add_dimension("/retrospective/history", names_of(retrospectives));
  file.add_dimension("/retrospective/years_left_out", counting(1, peels));
  file.add_dimension("/retrospective/quantity", Names{"ssb", "f", "recruits"});
  file.add_dimension("/retrospective/year", counting(time.first_year, time.history_years));
  file.add_array(kErrorPath, {h5::Type::kDouble, {"history", "years_left_out", "quantity"}, {}, 0});
  file.add_array(kYearlyPath, {h5::Type::kDouble, {"history", "years_left_out", "year"}, {}, 0});
  file.add_array(kDrawsPath, {h5::Type::kInt32, {"history", "years_left_out"}, {}, 0});
  file.set(kErrorPath, "histories", join(names_of(retrospectives), {&kNameSeparator, 1}));
  for (int h = 0; h < count_of(retrospectives); ++h) {
    for (int p = 0; p < peels; ++p) {
      Retrospective::Peel peel = retrospectives[h].peels[p];
      peel.ssb_errors.resize(time.history_years, kMissing);
      file.write(kErrorPath, h5::extent(h, p, 0), h5::extent(1, 1, peel.errors.size()),
                 peel.errors.data());
      file.write(kYearlyPath, h5::extent(h, p, 0), h5::extent(1, 1, time.history_years),
                 peel.ssb_errors.data());
      file.write(kDrawsPath, h5::extent(h, p), h5::extent(1, 1), &peel.kept);
    }
  }
}

std::vector<Retrospective> read_retrospectives(const h5::File& file, const Timeline& time) {
  if (!file.has(kErrorPath)) return {};
  const h5::Extent shape = file.shape(kDrawsPath);
  if (shape.size() != 2 || shape[1] >= static_cast<std::size_t>(time.history_years))
    file.fail(kDrawsPath);
  std::vector<Retrospective> all;
  for (const std::string& name :
       split(file.text(kErrorPath, "histories").value_or(""), kNameSeparator)) {
    const int h = count_of(all);
    Retrospective& one = all.emplace_back(Retrospective{name, {}});
    for (int p = 0; p < static_cast<int>(shape[1]); ++p) {
      const std::vector<double> errors =
          file.read<double>(kErrorPath, h5::extent(h, p, 0), h5::extent(1, 1, 3));
      one.peels.push_back({time.history().last - p - 1,
                           file.read<int>(kDrawsPath, h5::extent(h, p), h5::extent(1, 1))[0],
                           {errors[0], errors[1], errors[2]},
                           file.read<double>(kYearlyPath, h5::extent(h, p, 0),
                                             h5::extent(1, 1, time.history_years - p - 1))});
    }
  }
  return all;
}

}  // namespace shoal
