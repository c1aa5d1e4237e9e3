#include "tests/support/basics.hpp"

#include <fstream>

#include "host/input/inputs.hpp"
#include "tests/support/build.hpp"

namespace shoal::test {

fs::path source_path(const std::string& relative) { return fs::path(build::kSource) / relative; }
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

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  ADD_FAILURE() << "it was not refused";
  return "";
}

double sd_of(std::vector<double> values) {
  const double centre = mean(values);
  for (double& value : values) value = (value - centre) * (value - centre);
  return std::sqrt(sum(values) / (count_of(values) - 1));
}

testing::Matcher<double> within(double share, double expected) {
  return testing::DoubleNear(expected, share * std::abs(expected));
}

Folder::Folder() {
  std::string name = fs::temp_directory_path() / "shoal-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, const std::string& text) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << text;
  return *this / name;
}

std::string Folder::write_small_study(const std::string& appended) const {
  for (const auto& [name, text] : small_files())
    write(name, name == "study.toml" ? text + appended : text);
  return *this / "study.toml";
}

}  // namespace shoal::test
