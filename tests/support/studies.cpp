#include "tests/support/support.hpp"

namespace shoal::test {

fs::path source_path(const std::string& relative) { return fs::path(SHOAL_SOURCE_DIR) / relative; }
fs::path shared_path(const std::string& relative) { return source_path("../shared/" + relative); }
std::string contents(const fs::path& path) { return read_file(path, std::size_t{1} << 30); }
Table table_in(const fs::path& path, const std::string& anchor) {
  return {contents(path), {std::make_shared<const std::string>(path)}, anchor};
}
double cell(const Table& table, int row, const std::string& column) {
  return table.number(row, table.column(column));
}

std::vector<int> rows_where(const Table& table, const std::map<std::string, std::string>& wanted) {
  std::vector<int> rows;
  for (int row = 0; row < table.rows(); ++row) {
    if (std::all_of(wanted.begin(), wanted.end(), [&](const auto& pair) {
          return table.text(row, table.column(pair.first)) == pair.second;
        }))
      rows.push_back(row);
  }
  return rows;
}

Files small_files() {
  Files files{{"catch.csv", "year,fleet,catch\n"}, {"indices.csv", "year,index,value,log_sd\n"}};
  for (int year = 2001; year <= 2020; ++year) {
    files["catch.csv"] += fmt::format("{},trawl,{}\n", year, 100 + 10 * (year % 4));
    files["indices.csv"] +=
        fmt::format("{},survey,{},0.1\n", year, 2000 - 40 * (year - 2001) + 50 * (year % 3));
  }
  files["study.toml"] = R"(replicates = 5
[projection]
years = 20
[data]
catch = "catch.csv"
indices = "indices.csv"
[stock]
ages = [1, 15]
m = 0.2
steepness = 0.75
sigma_r = 0.4
growth = { linf = 50, k = 0.3, t0 = 0 }
weight = { a = 1e-5, b = 3 }
maturity = { a50 = 4, a95 = 6 }
[fleet.trawl]
selectivity = { a50 = 3, a95 = 5 }
[index.survey]
selectivity = "trawl"
future = { log_sd = 0.2 }
)";
  return files;
}

Study small_study(const std::string& changes, const Files& more) {
  Files files = more;
  files.merge(small_files());
  StudyOptions options;
  if (changes.find("method") == std::string::npos)
    options.settings.emplace_back("conditioning.method = \"depletion\"\nstock.depletion = 0.5");
  if (changes.find("mp.") == std::string::npos && changes.find("[mp]") == std::string::npos)
    options.settings.emplace_back("mp.steady = { rule = \"constant_catch\" }");
  options.settings.push_back(changes);
  return load_study({"study.toml", files}, options);
}

Study scenario(const std::string& name, const StudyOptions& options, const std::string& file) {
  return load_study(Inputs::from_disk(source_path("scenarios/" + name + "/" + file)), options);
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  ADD_FAILURE() << "it was not refused";
  return "";
}

std::string refusal_of(const std::string& changes, const Files& files) {
  return refusal([&] { small_study(changes, files); });
}

Projected::Projected(Study study, int model, const EngineOptions& engine)
    : study_(std::move(study)),
      model_(model),
      series_(series_of_kind(study_, {Series::Kind::kDynamic})) {
  RunOptions options;
  options.engine = engine;
  Trial trial(study_, options);
  trial.condition({model});
  om_ = trial.projector().om(model, {0, study_.replicates});
  outcome_ =
      trial.projector().project({model, {0, study_.replicates}, {0, study_.procedures.size()}},
                                study_.procedures, series_, study_.replicates);
}

double Projected::operator()(const std::string& name, int year, int procedure,
                             int replicate) const {
  const Layout& layout = study_.models[model_].layout;
  const Series* series = layout.find(name);
  if (series == nullptr) throw std::invalid_argument("no series " + name);
  const Timeline& time = study_.time();
  if (series->in_om() || year < time.first_future())
    return om_->at(series->row + year - time.first_year, replicate);
  const auto stored = std::find_if(series_.begin(), series_.end(), [&](const std::string& other) {
    return layout.find(other) != nullptr && layout.find(other)->row == series->row;
  });
  return outcome_.series.at(stored - series_.begin())
      .at((procedure * study_.replicates + replicate) * time.future_years() + year -
          time.first_future());
}

std::vector<double> Projected::across_replicates(const std::string& series, int year,
                                                 int procedure) const {
  std::vector<double> values(study_.replicates);
  for (int r = 0; r < study_.replicates; ++r) values[r] = (*this)(series, year, procedure, r);
  return values;
}

double Projected::metric(int metric, int procedure, int replicate) const {
  return outcome_.columns.at(
      (procedure * study_.replicates + replicate) * study_.metrics.columns() + metric);
}

int Projected::events(kernel::Event event, int procedure, int replicate) const {
  return static_cast<int>(outcome_.events.at(
      (procedure * study_.replicates + replicate) * kernel::kEventCount + event));
}

double Projected::fact(const std::string& name, int replicate) const {
  const Names names = fact_names(study_.models[model_].spec);
  if (position(names, name) < 0) throw std::invalid_argument("no fact " + name);
  return om_->facts[replicate * names.size() + position(names, name)];
}

double Projected::parameter(const std::string& name, int replicate) const {
  const Names names = parameter_names(study_.models[model_].spec);
  if (position(names, name) < 0) throw std::invalid_argument("no parameter " + name);
  return om_->parameters[replicate * names.size() + position(names, name)];
}

double sd_of(std::vector<double> values) {
  const double centre = mean(values);
  for (double& value : values) value = (value - centre) * (value - centre);
  return std::sqrt(sum(values) / (count_of(values) - 1));
}

testing::Matcher<double> within(double share, double expected) {
  return testing::DoubleNear(expected, share * std::abs(expected));
}

}  // namespace shoal::test
