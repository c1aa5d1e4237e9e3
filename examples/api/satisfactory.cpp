// Runs a study, and lists the satisfactory procedures with their first metric.
// Usage: satisfactory STUDY.toml OUTPUT.h5
#include <iostream>
#include <shoal/shoal.hpp>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "Usage: satisfactory STUDY.toml OUTPUT.h5\n";
    return 2;
  }
  try {
    shoal::RunOptions options;
    options.storage.trajectories = false;
    shoal::LoadedStudy(argv[1]).run(argv[2], options);

    const shoal::Results results(argv[2]);
    const std::string metric = results.metrics().front();
    for (const std::string& mp : results.mps()) {
      if (!results.is_satisfactory(mp)) continue;
      const shoal::Estimate estimate = results.performance("reference_mean", mp, metric);
      std::cout << mp << ": " << metric << " = " << estimate.value << " +- " << estimate.se << '\n';
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
