// The public interface, where no command reaches it.
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

LoadedStudy starter() {
  StudyOptions options;
  options.replicates = 16;
  return LoadedStudy::from_memory({starter_study()}, options);
}

TEST(Interface, AStudyInMemoryGivesTheBitsOfItsFiles) {
  const Folder folder;
  starter().run(folder / "memory.h5");
  write_folder(folder / "study", starter().files().files);
  output_of({"run", folder / "study/study.toml", "--replicates", "16", "-o", folder / "disk.h5"});
  EXPECT_EQ(differences(folder / "memory.h5", folder / "disk.h5"), Names{});
  EXPECT_EQ(Results(folder / "memory.h5").table().frame.csv(),
            output_of({"table", folder / "disk.h5", "--csv"}));
}

TEST(Interface, AMissingTableIsNamed) {
  Files files = starter_study();
  files.erase("catch.csv");
  EXPECT_THAT(refusal([&] { LoadedStudy::from_memory({files}); }),
              testing::ContainsRegex("study.toml:[0-9]+: the study has no file 'catch.csv'"));
}

TEST(Interface, EveryLongCallStopsWhenAsked) {
  const Folder folder;
  const LoadedStudy study = starter();
  study.run(folder / "a.h5");
  const Results results(folder / "a.h5");
  const std::atomic<bool> stop = true;
  RunOptions options;
  options.stop = &stop;
  EXPECT_THROW(study.run(folder / "b.h5", options), Stopped);
  EXPECT_THROW(study.condition(folder / "c.h5", options), Stopped);
  EXPECT_THROW(study.check(options), Stopped);
  EXPECT_THROW(study.tune({"target", {"x=0.3:2"}, {"LT_USR=0.8"}, "", "", {}}, options), Stopped);
  EXPECT_THROW(study.speed(100, options), Stopped);
  EXPECT_THROW(selftest(options), Stopped);
  EXPECT_THROW(import_assessments({source_path("tests/import/invented")}, {}, options), Stopped);
  EXPECT_THROW(results.write_report(folder / "a.html", {}, options), Stopped);
  EXPECT_THROW(results.write_csv(folder / "a.csv", {}, options), Stopped);
  EXPECT_FALSE(fs::exists(folder / "a.html") || fs::exists(folder / "a.csv"));
}

TEST(Interface, AStoredRetrospectiveEqualsOneMadeLater) {
  const Folder folder;
  RunOptions options;
  starter().condition(folder / "plain.h5", options);
  options.retrospective = 2;
  starter().condition(folder / "kept.h5", options);
  const Results plain(folder / "plain.h5"), kept(folder / "kept.h5");
  EXPECT_EQ(plain.about("retrospective").rows(), 0U);
  EXPECT_EQ(kept.about("retrospective").rows(), 4U);
  EXPECT_EQ(kept.summary(), plain.summary(options));
}

}  // namespace
}  // namespace shoal::test
