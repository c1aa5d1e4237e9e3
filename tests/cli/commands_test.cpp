#include <random>

#include "host/results/schema.hpp"
#include "shoal/shoal.hpp"
#include "tests/support/program.hpp"

namespace shoal::test {
namespace {

class Commands : public testing::Test {
 protected:
  Commands()
      : study_(folder_.write_small_study(
            "[mp]\na = { rule = \"index_target\" }\n[metric]\nyield = \"mean(catch)\"\n")),
        output_(folder_ / "out.h5") {}

  static void expect_bad_input(const Names& arguments, const std::string& message) {
    const Exit exit = run_program(arguments);
    EXPECT_EQ(exit.status, 2) << exit.err;
    EXPECT_THAT(exit.err, HasSubstr(message));
    EXPECT_EQ(exit.out, "");
  }

  Folder folder_;
  std::string study_, output_;
};

TEST_F(Commands, BadInputIsRefusedBeforeAnyComputing) {
  const std::string text = contents(study_);
  const auto changed = [&](const std::string& from, const std::string& to) {
    return folder_.write("bad.toml", std::string(text).replace(text.find(from), from.size(), to));
  };
  expect_bad_input({"run", changed("steepness", "steepnes"), "-o", output_},
                   "bad.toml:10: unknown key 'steepnes' in stock. Did you mean 'steepness'?");
  expect_bad_input({"run", changed("catch.csv", "cacth.csv"), "-o", output_},
                   "bad.toml:5: cannot read " + folder_ / "cacth.csv" +
                       ": No such file or directory. Did you mean 'catch.csv'?");
  expect_bad_input({"check", changed("m = 0.2", "m = -0.2")},
                   "bad.toml:9: stock.m is '-0.2', but must be from 0.001 to 10");
  expect_bad_input({"check", changed("m = 0.2", "m = 0,2")}, "bad.toml:9: this is not valid TOML");
  expect_bad_input({"run", study_, "-o", output_, "--replicats", "3"},
                   "Did you mean '--replicates'?");
  expect_bad_input({"run", study_, "-o", output_, "--backend", "gpu"}, "no back end 'gpu'");
  expect_bad_input({"run", study_, "-o", output_, "--shard", "4/3"}, "with I from 1 to N");
  expect_bad_input({"run", study_, "-o", output_, "--series", "sbb"}, "Did you mean 'ssb'?");
  expect_bad_input({"run", study_, "-o", folder_ / "no/out.h5"}, "does not exist");
  expect_bad_input({"rnu", study_}, "Did you mean 'run'?");
  EXPECT_FALSE(fs::exists(output_) || fs::exists(output_ + ".work"));
}

TEST_F(Commands, AnExistingFileIsReplacedOnlyWithForce) {
  folder_.write("out.h5", "precious");
  expect_bad_input({"run", study_, "-o", output_}, "add --force");
  EXPECT_EQ(contents(output_), "precious");
  const Exit exit = run_program({"run", study_, "-o", output_, "--force"});
  EXPECT_THAT(output_of({"table", output_}), HasSubstr(split(exit.out, '\n').at(2) + '\n'));
  EXPECT_THAT(exit.err, AllOf(HasSubstr("projecting: 5 trajectories"), Not(HasSubstr("\r"))));
  expect_bad_input({"export", output_, "-o", study_}, "add --force");
  expect_bad_input({"report", output_, "-o", output_, "--force"}, "would replace the results file");
  expect_bad_input({"init", folder_ / ""}, "add --force");
}

TEST_F(Commands, WithNoGpuAutoSaysSoAndCudaFailsWithTheReason) {
  const Names hidden{"env", "CUDA_VISIBLE_DEVICES=", program(), "run", study_, "-o", output_};
  Names cuda = hidden;
  cuda.insert(cuda.end(), {"--backend", "cuda"});
  const Exit failed = Child(cuda).wait();
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(failed.err, testing::ContainsRegex("there is no usable GPU: .{10}"));
  EXPECT_THAT(Child(hidden).wait().err, AllOf(HasSubstr("Using the CPU"), Not(HasSubstr("GPU"))));
}

TEST_F(Commands, ATerminalGetsABarWithRateAndTimeLeft) {
  const Exit exit = Child({"script", "-qec",
                           fmt::format("'{}' run '{}' -o '{}' --replicates 1500 --threads 1",
                                       program(), study_, output_),
                           "/dev/null"})
                        .wait();
  EXPECT_THAT(exit.out,
              testing::ContainsRegex(
                  "conditioning \\[#* *\\] +[0-9]+% of 1,500 draws, [0-9]+k?/s, [0-9.]+ s left"));
}

TEST_F(Commands, AConditionedFileIsReusedOnlyWhileItsInputsStand) {
  const std::string conditioned = folder_ / "conditioned.h5";
  EXPECT_THAT(output_of({"condition", study_, "-o", conditioned, "--replicates", "20"}),
              AllOf(HasSubstr("20 of 20 replicates kept"), HasSubstr("depletion"),
                    HasSubstr("index.survey")));
  const Names future{"--set", "index.survey.future = { log_sd = 0.5 }\nprojection.years = 30"};
  output_of({"run", study_, future[0], future[1], "-o", folder_ / "fresh.h5"});
  EXPECT_THAT(run_program({"run", study_, future[0], future[1], "--conditioned", conditioned, "-o",
                           output_})
                  .err,
              Not(HasSubstr("conditioning:")));
  EXPECT_THAT(differences(folder_ / "fresh.h5", output_), testing::IsEmpty());
  const auto reuse = [&](const std::string& flag, const std::string& value) {
    return Names{"run", study_, "--conditioned", conditioned, "-o", folder_ / "x.h5", flag, value};
  };
  expect_bad_input(reuse("--set", "stock.m = 0.3"), "stock.m was 0.2 and is now 0.3");
  expect_bad_input(reuse("--seed", "2"), "seed was 1 and is now 2");
  expect_bad_input(reuse("--replicates", "21"), "has 20 conditioned draws");
  folder_.write("indices.csv", contents(folder_ / "indices.csv").replace(36, 1, "3"));
  expect_bad_input(reuse("--threads", "1"), "data.indices has changed");
}

TEST_F(Commands, ADamagedForeignOrNewerFileGetsOneClearLine) {
  output_of({"run", study_, "-o", output_});
  const std::string bytes = contents(output_);
  for (const int version : {0, kFormatVersion + 1}) {
    h5::File file(folder_ / fmt::format("v{}.h5", version), h5::File::Mode::kCreate);
    if (version == 0) continue;
    file.set("/", "format", "shoal");
    file.set("/", "format_version", std::vector{version});
  }
  const std::map<std::string, std::string> cases{
      {study_, "not a Shoal results file"},
      {folder_ / "v0.h5", "not a Shoal results file"},
      {folder_ / fmt::format("v{}.h5", kFormatVersion + 1), "from a newer Shoal"},
      {folder_.write("cut.h5", bytes.substr(0, bytes.size() / 2)), "damaged or incomplete"},
      {folder_ / "none.h5", "no such file"}};
  for (const auto& [file, message] : cases) {
    expect_bad_input({"table", file}, message);
    expect_bad_input({"run", study_, "--conditioned", file, "-o", folder_ / "x.h5"}, message);
    EXPECT_EQ(split(trim(run_program({"export", file}).err), '\n').size(), 1U);
  }
  const Names whole{output_of({"export", output_}), output_of({"table", output_})};
  std::mt19937_64 random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t at = random() % (bytes.size() - 512);
    const std::string hit = folder_.write("hit.h5", std::string(bytes).replace(at, 512, 512, '\0'));
    const Exit exit =
        Child({"timeout", "10", program(), trial % 2 ? "table" : "export", hit}).wait();
    EXPECT_THAT(exit.status, testing::AnyOf(0, 2)) << exit.err;
    EXPECT_TRUE(exit.status != 0 || exit.out == whole[trial % 2])
        << "misread, with zeros at " << at;
    EXPECT_LE(std::count(exit.err.begin(), exit.err.end(), '\n'), 1) << exit.err;
  }
}

TEST_F(Commands, TheStarterStudyRunsAsItStands) {
  output_of({"init", folder_ / "new"});
  EXPECT_THAT(output_of({"check", folder_ / "new/study.toml"}),
              AllOf(HasSubstr("= 4,800 trajectories"), HasSubstr("Memory:"), HasSubstr("Disk:"),
                    HasSubstr("Time:")));
  EXPECT_THAT(output_of({"run", folder_ / "new/study.toml", "-o", output_}),
              AllOf(HasSubstr("my_rule"), Not(HasSubstr("rejected"))));
}

TEST_F(Commands, SelftestAndSpeedReportEachBackEnd) {
  SKIP_WITHOUT_EMULATED_GPU();
  EXPECT_THAT(output_of({"selftest", study_}),
              AllOf(HasSubstr("emulated"), HasSubstr("identical"),
                    HasSubstr("Every back end gives the same bits")));
  EXPECT_THAT(output_of({"speed", study_, "--seconds", "0"}),
              testing::ContainsRegex("the CPU.* [0-9,]+ +1.00"));
}

TEST_F(Commands, OneYearOneReplicateAndOneProcedureWithNoNoiseHaveTheUsualShapes) {
  output_of({"run", study_, "--replicates", "1", "--set", "projection.years = 1\nstock.sigma_r = 0",
             "-o", output_});
  const h5::File file(output_, h5::File::Mode::kRead);
  EXPECT_EQ(file.shape("/history/ssb"), h5::extent(1, 1, 20));
  for (const std::string series : {"ssb", "catch", "tac", "f"})
    EXPECT_EQ(file.shape("/projection/" + series), h5::extent(1, 1, 1, 1));
  EXPECT_EQ(Results(output_).performance("base", "a", "yield").value,
            Results(output_).projection("catch", "base", "a").at(0, 2021));
  output_of({"report", output_, "-o", folder_ / "report.html"});
}

TEST_F(Commands, AHugeRunStatesItsSizeFirstAndIsRefusedIfItCannotFit) {
  const Exit exit =
      run_program({"run", study_, "--replicates", "10000000", "--set",
                   "mp.b = { rule = 'index_target', x = { from = 1, to = 2, steps = 100000 } }",
                   "-o", output_});
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("= 1,000,010,000,000 trajectories"), HasSubstr("of disk"),
                              HasSubstr("--store metrics"), Not(HasSubstr("conditioning:"))));
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // they reserve terabytes
TEST_F(Commands, AHundredThousandReplicatesOfTwentyProceduresRunInLittleMemory) {
  const std::string changes =
      "futures_per_draw = 1000\n"
      "mp.a = { rule = 'index_target', x = { from = 1, to = 2, steps = 20 } }";
  const Exit exit =
      Child({"prlimit", "--data=250000000", program(), "run", study_, "--replicates", "100000",
             "--set", changes, "--store", "metrics", "--threads", "2", "-o", output_})
          .wait();
  EXPECT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(
      exit.err,
      testing::StartsWith(
          "1 operating model x 100,000 replicates x 20 procedures = 2,000,000 trajectories"));
}
#endif

}  // namespace
}  // namespace shoal::test
