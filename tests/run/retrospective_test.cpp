// A retrospective stays with its fits, and a drift qualifies whatever rests on them.
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

LoadedStudy starter_of(const Files& files, const Names& models = {}) {
  StudyOptions options;
  options.replicates = 16;
  options.oms = models;
  return LoadedStudy::from_memory({files}, options);
}

RunOptions peeling() {
  RunOptions options;
  options.retrospective = 3;
  return options;
}

RunOptions reusing(const fs::path& fits) {
  RunOptions options;
  options.conditioned = fits;
  return options;
}

std::string retrospective_in(const fs::path& file) {
  return Results(file).about("retrospective").csv();
}

TEST(StoredRetrospectives, ComeAlongWithReusedFitsAndThroughShards) {
  const Folder folder;
  const LoadedStudy study = starter_of(starter_study());
  study.condition(folder / "fits.h5", peeling());
  RunOptions options = reusing(folder / "fits.h5");
  study.run(folder / "whole.h5", options);
  EXPECT_EQ(Results(folder / "whole.h5").about("retrospective").rows(), 6U);
  EXPECT_EQ(retrospective_in(folder / "whole.h5"), retrospective_in(folder / "fits.h5"));
  options.shards = 2;
  for (options.shard = 1; options.shard <= 2; ++options.shard)
    study.run(folder / std::to_string(options.shard), options);
  merge_parts({folder / "1", folder / "2"}, folder / "merged.h5");
  EXPECT_EQ(differences(folder / "whole.h5", folder / "merged.h5"), Names{});
}

TEST(StoredRetrospectives, FollowTheFitsAndNotTheirNames) {
  const Folder folder;
  starter_of(starter_study()).condition(folder / "fits.h5", peeling());
  for (const char* model : {"low_m", "poor_recruitment"}) {  // the second has the fits of `base`
    const LoadedStudy study = starter_of(starter_study(), {model});
    study.run(folder / model, reusing(folder / "fits.h5"));
    const std::string own = folder / fmt::format("{}-fits.h5", model);
    study.condition(own, peeling());
    EXPECT_THAT(retrospective_in(folder / model), AllOf(HasSubstr(model), retrospective_in(own)));
  }
}

TEST(StoredRetrospectives, ADriftIsNotedBesideTheResults) {
  const Folder folder;
  const auto notes_from = [&](const Files& files, const std::string& name) {
    starter_of(files).condition(folder / (name + "-fits"), peeling());
    starter_of(files).run(folder / name, reusing(folder / (name + "-fits")));
    return join(Results(folder / name).notes());
  };
  Files files = starter_study();
  EXPECT_THAT(notes_from(files, "steady"), Not(HasSubstr("Mohn's rho")));
  // A survey that ends far lower than anything before it would have foretold.
  std::string& indices = files["indices.csv"];
  indices = indices.substr(0, indices.find("2022,")) +
            "2022,survey,900,0.1\n2023,survey,600,0.1\n2024,survey,400,0.1\n";
  EXPECT_THAT(notes_from(files, "falling"),
              testing::ContainsRegex("Mohn's rho is outside .* base .\\+[0-9.]+., low_m "));
}

}  // namespace
}  // namespace shoal::test
