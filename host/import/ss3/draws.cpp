// Draws of a run's uncertainty, from its MCMC output or from its covariances.
#include <Eigen/Eigenvalues>

#include "host/import/ss3/run.hpp"
#include "host/operating_model/state/draws.hpp"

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
  Names wanted;
  for (int year = run.years.first; year <= run.years.last; ++year)
    wanted.insert(wanted.end(), {fmt::format("SSB_{}", year), fmt::format("Recr_{}", year)});
  std::map<std::string, double> best;
  for (const auto& [label, value] : run.estimates) {
    if (value > 0 &&
        (position(wanted, label) >= 0 || label.starts_with("SR_") || label.starts_with("NatM_")))
      best.emplace(label, value);
  }
  return best;
}

using Draw = std::map<std::string, double>;

// Output that was added to the file has its own header, which may name more columns than it has.
std::vector<Draw> read_chain(const Source& file, const std::map<std::string, double>& best,
                             Names& notes) {
  std::vector<Draw> chain;
  std::vector<std::string_view> header;
  std::map<std::string, int> columns;
  int number = 0;
  for (const std::string_view line : lines_of(file.text)) {
    const ReportLine row{file.place().at(++number), words_of(line)};
    if (row.words.size() > 2 && row.words[0] == "Iter") {
      if (!header.empty() && header != row.words)
        add_once(notes,
                 "The MCMC files join the output of runs with different parameters, so the draws "
                 "are not of one model's posterior.");
      header = row.words;
      columns.clear();
      for (int i = 0; i < count_of(header); ++i) {
        if (best.contains(current_label(header[i]))) columns.emplace(current_label(header[i]), i);
      }
    } else if (row.words.size() > 2 && to_number(row.words[0]) && !header.empty()) {
      Draw& draw = chain.emplace_back();
      for (const auto& [label, column] : columns) {
        if (column < count_of(row.words)) draw[label] = row.number(column) / best.at(label);
      }
    }
  }
  if (chain.size() < 2)
    throw InputError(
        file.place().say("it holds no chain. Run the model with -mcmc and then -mceval."));
  return chain;
}

// Evenly along the chain. What it does not have stays at the best fit.
Ss3Draws draw_from_chain(const Source& report, const Ss3Run& run, std::size_t most, Names& notes) {
  const std::map<std::string, double> best = drawn_labels(run);
  const std::vector<Draw> parameters =
                              read_chain(required(report, "posteriors.sso", "mcmc"), best, notes),
                          derived = read_chain(required(report, "derived_posteriors.sso", "mcmc"),
                                               best, notes);
  if (parameters.size() != derived.size())
    throw InputError(report.place().say(
        "posteriors.sso and derived_posteriors.sso differ in length. Run -mceval again."));
  Ss3Draws draws;
  for (std::size_t i = 0, count = std::min(most, derived.size()); i < count; ++i) {
    Draw draw = derived[i * derived.size() / count];
    draw.insert(parameters[i * derived.size() / count].begin(),
                parameters[i * derived.size() / count].end());
    for (const auto& entry : best) {
      if (!draw.contains(entry.first) && !entry.first.starts_with("SR_") &&
          !entry.first.starts_with("NatM_"))
        add_once(
            notes,
            "The MCMC files lack SSB or recruits in some years, where the best fit's stand in.");
      draws[entry.first].push_back(draw.contains(entry.first) ? draw.at(entry.first) : 1);
    }
  }
  return draws;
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
    if (row.words.size() != 9 || !best.contains(current_label(row.words[6])))
      continue;  // ..., kind j, label i, label j, value
    const int i = position(labels, current_label(row.words[6])),
              j = position(labels, current_label(row.words[7]));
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

Ss3Draws read_ss3_draws(const Source& source, const Ss3Run& run, const ImportOptions& options,
                        Names& notes) {
  const int count = options.replicates.value_or(Assessment().replicates);
  if (options.draws == "covar")
    return draw_from_covariance(required(source, "covar.sso", options.draws), drawn_labels(run),
                                count);
  if (options.draws != "mcmc") throw InputError("--draws must be covar or mcmc.");
  return draw_from_chain(source, run, count, notes);
}

}  // namespace shoal
