// Draws of a run's uncertainty, from its MCMC output or from its covariances.
#include <Eigen/Eigenvalues>

#include "host/import/ss3/run.hpp"
#include "host/model/draws.hpp"

namespace shoal {
namespace {

Source required(const Source& report, const char* name, const std::string& draws) {
  std::optional<Source> file = report.beside(name);
  if (!file)
    throw InputError(report.place().say(
        fmt::format("--draws {} needs {}, which is not beside this file.", draws, name)));
  return std::move(*file);
}

// The best fit's value of each label that a draw changes.
std::map<std::string, double> drawn_labels(const Ss3Run& run) {
  Names wanted{fmt::format("SSB_{}", run.years.first), fmt::format("SSB_{}", run.years.last)};
  for (int year = run.years.first; year <= run.years.last; ++year)
    wanted.push_back(fmt::format("Recr_{}", year));
  std::map<std::string, double> best;
  for (const auto& [label, value] : run.estimates) {
    if (value > 0 &&
        (position(wanted, label) >= 0 || label.starts_with("SR_") || label.starts_with("NatM_")))
      best.emplace(label, value);
  }
  return best;
}

// Evenly along the chain.
void read_chain(const Source& file, const std::map<std::string, double>& best, int most,
                Ss3Draws& draws) {
  std::vector<ReportLine> rows;
  int number = 0;
  for (const std::string_view line : lines_of(file.text)) {
    ReportLine row{file.place().at(++number), words_of(line)};
    if (row.words.size() > 2 && !row.words[0].starts_with('#')) rows.push_back(std::move(row));
  }
  if (rows.size() < 3)
    throw InputError(
        file.place().say("it holds no chain. Run the model with -mcmc and then -mceval."));
  const std::size_t length = rows.size() - 1, count = std::min<std::size_t>(most, length);
  if (!draws.empty() && draws.begin()->second.size() != count)
    throw InputError(
        file.place().say("its chain is not as long as that of posteriors.sso. Run -mceval again."));
  for (int column = 0; column < count_of(rows[0].words); ++column) {
    const auto found = best.find(std::string(rows[0].words[column]));
    if (found == best.end() || draws.contains(found->first)) continue;
    for (std::size_t i = 0; i < count; ++i)
      draws[found->first].push_back(rows[1 + i * length / count].number(column) / found->second);
  }
}

// Each is lognormal about its best fit, with its CV and correlations.
Ss3Draws draw_from_covariance(const Source& file, const std::map<std::string, double>& best,
                              int count) {
  Names labels;
  for (const auto& entry : best) labels.push_back(entry.first);
  const int size = count_of(labels);
  Eigen::MatrixXd correlation = Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd sd = Eigen::VectorXd::Zero(size);
  const std::vector<std::string_view> lines = lines_of(file.text);
  for (int at = 0; at < count_of(lines); ++at) {
    const ReportLine row{file.place().at(at + 1), words_of(lines[at])};
    if (row.words.size() != 9 || !best.contains(std::string(row.words[6])))
      continue;  // ..., kind j, label i, label j, value
    const int i = position(labels, row.words[6]), j = position(labels, row.words[7]);
    if (row.words[5] == "Std") {
      sd[i] = std::sqrt(std::log1p(std::pow(row.number(8) / best.at(labels[i]), 2)));
    } else if (j >= 0) {
      correlation(i, j) = correlation(j, i) = row.number(8);
    }
  }
  if (!(sd.sum() > 0) || !correlation.allFinite())
    throw InputError(
        file.place().say("it holds no standard deviations. Run the model with its Hessian."));
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> parts(correlation);
  const Eigen::MatrixXd root = sd.asDiagonal() * parts.eigenvectors() *
                               parts.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal() *
                               parts.eigenvectors().transpose();
  Ss3Draws draws;
  for (int draw = 0; draw < count; ++draw) {
    Eigen::VectorXd normals(size);
    for (int i = 0; i < size; ++i)
      normals[i] = Draws{1, draw, draw, {}}.normal(hash_of(labels[i]), 0);
    const Eigen::VectorXd logs = root * normals;
    for (int i = 0; i < size; ++i) draws[labels[i]].push_back(std::exp(logs[i]));
  }
  return draws;
}

}  // namespace

Ss3Draws read_ss3_draws(const Source& source, const Ss3Run& run, const ImportOptions& options) {
  const int count = options.replicates.value_or(Assessment().replicates);
  if (options.draws == "covar")
    return draw_from_covariance(required(source, "covar.sso", options.draws), drawn_labels(run),
                                count);
  if (options.draws != "mcmc") throw InputError("--draws must be covar or mcmc.");
  Ss3Draws draws;
  for (const char* name : {"posteriors.sso", "derived_posteriors.sso"})
    read_chain(required(source, name, options.draws), drawn_labels(run), count, draws);
  if (!draws.contains(fmt::format("SSB_{}", run.years.last)))
    throw InputError(
        source.place().say("derived_posteriors.sso has no SSB for the last year. Report it for "
                           "every year, and run -mceval again."));
  return draws;
}

}  // namespace shoal
