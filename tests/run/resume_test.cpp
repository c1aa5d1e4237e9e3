#include <unistd.h>

#include <csignal>
#include <fstream>
#include <random>
#include <thread>

#include "host/run/work_folder.hpp"
#include "tests/support/program.hpp"

namespace shoal::test {
namespace {

using testing::IsEmpty;

// A run of a few seconds, with both stages in many pieces.
class Resume : public testing::Test {
 protected:
  Resume()
      : study_(folder_.write_small_study(
            "[om.a]\n"
            "stock.m = { uniform = [0.15, 0.3] }\n"
            "[om.b]\n"
            "stock.m = 0.25\n"
            "[mp]\n"
            "grid = { rule = \"index_target\", x = { from = 0.5, to = 2, steps = 700 } }\n"
            "[metric]\n"
            "safe = \"mean(ssb > ssb_msy)\"\n"
            "yield = { value = \"mean(catch)\", summary = \"median\", pooled = true }\n")),
        output_(folder_ / "out.h5"),
        work_(output_ + ".work") {}

  Names command(const Names& more = {}, const Names& before = {}) const {
    Names words = before;
    words.insert(words.end(),
                 {program(), "run", study_, "--replicates", "300", "--store-replicates", "2"});
    if (position(more, "-o") < 0) words.insert(words.end(), {"-o", output_});
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  int saved(const std::string& kind) const {
    std::error_code error;
    int count = 0;
    for (fs::directory_iterator entry(work_, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      count += entry->path().filename().string().starts_with(kind) && !entry->path().has_extension()
                   ? 1
                   : 0;
    }
    return count;
  }

  void wait_for(Child& child, const std::function<bool()>& condition) const {
    while (child.running() && !condition())
      std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  Exit interrupt(int signal_number, int pieces = 2) const {
    Child child(command({"--threads", "1"}));
    wait_for(child, [&] { return saved("piece") >= pieces; });
    child.signal(signal_number);
    return child.wait();
  }

  void expect_undisturbed_result() const {
    if (!fs::exists(folder_ / "whole.h5"))
      Child(command({"-o", folder_ / "whole.h5", "--no-checkpoints"})).wait();
    EXPECT_THAT(differences(folder_ / "whole.h5", output_), IsEmpty());
    EXPECT_FALSE(fs::exists(work_));
  }

  void expect_to_resume(const Names& more = {}) const {
    const Exit exit = Child(command(more)).wait();
    EXPECT_EQ(exit.status, 0) << exit.err;
    EXPECT_THAT(exit.err, HasSubstr("of them resumed"));
    expect_undisturbed_result();
  }

  Folder folder_;
  std::string study_, output_, work_;
};

// Each kill waits for a random amount of new work and then a random moment, so that all twenty land
// within the run on a machine of any speed.
TEST_F(Resume, TwentyKillsAtRandomMomentsChangeNoBit) {
  std::mt19937_64 random(5);
  for (int kill = 0; kill < 20; ++kill) {
    Child child(command({"--threads", kill % 4 == 0 ? "2" : "1"}));
    const int goal = kill < 2 ? 0 : 3 * kill - 5 + static_cast<int>(random() % 3);
    wait_for(child, [&] { return saved("fits") + saved("piece") >= goal; });
    std::this_thread::sleep_for(std::chrono::microseconds(random() % (kill < 2 ? 30'000 : 3000)));
    child.signal(SIGKILL);
    ASSERT_EQ(child.wait().status, -SIGKILL) << "kill " << kill << " came too late";
    ASSERT_FALSE(fs::exists(output_));
  }
  EXPECT_GT(saved("piece"), 8);
  expect_to_resume();
}

TEST_F(Resume, SignalsStopItCleanlyAndSayHowToResume) {
  for (const int signal_number : {SIGINT, SIGTERM, SIGUSR1}) {
    const Exit exit = interrupt(signal_number, saved("piece") + 1);
    EXPECT_EQ(exit.status, 1);
    EXPECT_THAT(exit.err, HasSubstr("run the same command again to resume"));
  }
  expect_to_resume({"--backend", has_emulated_gpu() ? "emulated" : "cpu"});
}

TEST_F(Resume, ATruncatedOrAlteredPieceIsNoticedAndRedone) {
  interrupt(SIGTERM, 3);
  fs::resize_file(work_ + "/piece_1", fs::file_size(work_ + "/piece_1") / 2);
  fs::resize_file(work_ + "/fits_0_3", 0);
  std::fstream(work_ + "/piece_0", std::ios::in | std::ios::out | std::ios::binary).seekp(5000)
      << "damage";
  EXPECT_THAT(Child(command()).wait().err,
              AllOf(HasSubstr("piece_0 is damaged"), HasSubstr("piece_1 is damaged"),
                    HasSubstr("fits_0_3 is damaged")));
  expect_undisturbed_result();
}

TEST_F(Resume, ChangedInputsAreNotMixedWithEarlierWork) {
  interrupt(SIGTERM);
  const auto refused = [&](const Names& more) {
    const Exit exit = Child(command(more)).wait();
    EXPECT_EQ(exit.status, 2);
    return exit.err;
  };
  EXPECT_THAT(refused({"--seed", "9"}), HasSubstr("the seed was 1 and is now 9"));
  const std::string catches = contents(folder_ / "catch.csv"),
                    manifest = *Checkpoints(output_).load("manifest").bytes;
  Checkpoints(output_).save("manifest",
                            "the program's numerics = #0" + manifest.substr(manifest.find('\n')));
  EXPECT_THAT(refused({}), HasSubstr("the program's numerics has changed"));
  Checkpoints(output_).save("manifest", manifest);
  folder_.write("catch.csv", catches.substr(0, catches.size() - 2) + "1\n");
  EXPECT_THAT(refused({}), AllOf(HasSubstr("catch.csv has changed"), HasSubstr("--restart")));
  EXPECT_GE(saved("piece"), 2);
  EXPECT_EQ(Child(command({"--restart"})).wait().status, 0);
  expect_undisturbed_result();
}

TEST_F(Resume, ASecondRunAimedAtTheSameOutputIsTurnedAway) {
  Child first(command({"--threads", "1"}));
  wait_for(first, [&] { return saved("fits") > 0; });
  first.signal(SIGSTOP);
  const Exit second = Child(command({"--force", "--restart"})).wait();
  first.signal(SIGCONT);
  EXPECT_THAT(second.err, HasSubstr("another run is working"));
  EXPECT_EQ(first.wait().status, 0);
  expect_undisturbed_result();
}

TEST_F(Resume, AFullDiskIsReportedAndLosesNoFinishedWork) {
  for (const char* limit :
       {"--fsize=3000", "--fsize=100000",
        "--fsize=1500000"}) {  // in the fits, in the file's labels, and in its chunks
    const Exit exit = Child(command({}, {"prlimit", limit})).wait();
    EXPECT_EQ(exit.status, 1) << exit.err;
    EXPECT_THAT(exit.err, AllOf(HasSubstr("File too large"), HasSubstr("to resume"),
                                Not(HasSubstr("HDF5-DIAG"))));
  }
  EXPECT_GT(saved("piece"), 0);
  expect_to_resume();
}

TEST_F(Resume, AnUnwritableFolderIsReportedAndTheRunResumesOnceItIsMended) {
  interrupt(SIGTERM);
  // Root may write anywhere, unless it gives up that power.
  const Names as_a_user =
      geteuid() == 0 ? Names{"setpriv", "--bounding-set=-dac_override"} : Names{};
  fs::permissions(work_, fs::perms::owner_read | fs::perms::owner_exec);
  const Exit exit = Child(command({}, as_a_user)).wait();
  const Exit elsewhere = Child(command({"-o", work_ + "/other.h5"}, as_a_user)).wait();
  fs::permissions(work_, fs::perms::owner_all);
  EXPECT_EQ(exit.status, 1);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("cannot write"), HasSubstr("Permission denied")));
  EXPECT_THAT(elsewhere.err, AllOf(HasSubstr("cannot write in"), HasSubstr("Permission denied")));
  expect_to_resume();
}

TEST_F(Resume, AGpuFaultOrLackOfMemoryStopsItResumably) {
  SKIP_WITHOUT_EMULATED_GPU();
  EXPECT_THAT(
      Child(command({"--backend", "emulated"}, {"env", "SHOAL_EMULATED_MEMORY=1000"})).wait().err,
      AllOf(HasSubstr("too little free memory"), HasSubstr("to resume")));
  const Exit exit = Child(command({"--backend", "emulated", "--threads", "1"},
                                  {"env", "SHOAL_EMULATED_FAIL_AFTER=5"}))
                        .wait();
  EXPECT_EQ(exit.status, 1);
  EXPECT_THAT(exit.err, AllOf(HasSubstr("the GPU failed"), HasSubstr("to resume")));
  EXPECT_GT(saved("piece"), 0);
  expect_to_resume();
}

class Shards : public Resume {
 protected:
  std::string shard(const std::string& which, const Names& more = {}) const {
    std::string file =
        folder_ / fmt::format("part-{}-of-{}-{}.h5", which.front(), which.back(), more.size());
    Names flags{"--shard", which, "-o", file};
    flags.insert(flags.end(), more.begin(), more.end());
    EXPECT_EQ(Child(command(flags)).wait().status, 0);
    return file;
  }
};

TEST_F(Shards, MergeIntoTheSameBitsAndFaultyOnesAreNamed) {
  const std::string one = shard("1/3"), two = shard("2/3"), three = shard("3/3"),
                    foreign = shard("2/3", {"--seed", "5"});
  std::string bytes = contents(two);
  const std::string cut = folder_.write("cut.h5", bytes.substr(0, bytes.size() / 2)),
                    flipped = folder_.write("flipped.h5",
                                            bytes.replace(bytes.size() * 2 / 3, 6, "damage"));
  const auto merge = [&](Names parts) {
    parts.insert(parts.begin(), {"merge", "-o", output_});
    return run_program(parts);
  };
  EXPECT_THAT(merge({one, one, three}).err,
              AllOf(HasSubstr("part 2 of 3 is missing"), HasSubstr("part 1 is repeated")));
  EXPECT_THAT(merge({foreign, one, three}).err,
              HasSubstr(foreign + " is from another study or run: the seed was 1 and is now 5"));
  EXPECT_THAT(merge({one, cut, three}).err, HasSubstr(cut + ": the file is damaged"));
  EXPECT_THAT(merge({one, flipped, three}).err, AllOf(HasSubstr(flipped), HasSubstr("damaged")));
  EXPECT_THAT(run_program({"table", one}).err, HasSubstr("this is part 1 of 3"));
  EXPECT_FALSE(fs::exists(output_));
  EXPECT_EQ(merge({three, one, two}).status, 0);
  expect_undisturbed_result();
}

TEST_F(Shards, AreKeptOnlyWhileTheyHoldThisVeryRun) {
  const std::string part = shard("1/3");
  const auto update = [&](const std::string& which, const std::string& seed) {
    return Child(command({"--shard", which, "-o", part, "--update", "--force", "--seed", seed}))
        .wait()
        .err;
  };
  EXPECT_THAT(update("1/3", "1"), HasSubstr("already holds this run"));
  EXPECT_THAT(update("1/4", "1"), HasSubstr("projecting"));
  EXPECT_THAT(update("1/4", "2"), HasSubstr("projecting"));
}

TEST(Checkpoints, AreOfNoUseToAnotherRun) {
  const Folder folder;
  fs::create_directory(work_folder(folder / "a.h5"));
  Checkpoints(folder / "a.h5", "seed = 1").save("summary_0", "values");
  EXPECT_EQ(Checkpoints(folder / "a.h5", "seed = 1").load("summary_0").bytes, "values");
  EXPECT_EQ(Checkpoints(folder / "a.h5", "seed = 2").load("summary_0").bytes, std::nullopt);
}

TEST(Pitfalls, SevenReplicatesAreTheSameOnOneThreadOnThreeAndInShards) {
  const Folder folder;
  const auto run = [&](const std::string& name, const std::string& flag, const std::string& value) {
    output_of({"run", source_path("scenarios/rex-sole/study.toml"), "--replicates", "7", "--om",
               "ceq200", flag, value, "-o", folder / name});
    return folder / name;
  };
  output_of({"merge", run("a.h5", "--shard", "1/2"), run("b.h5", "--shard", "2/2"), "-o",
             folder / "merged.h5"});
  EXPECT_THAT(differences(run("one.h5", "--threads", "1"), run("three.h5", "--threads", "3")),
              IsEmpty());
  EXPECT_THAT(differences(folder / "one.h5", folder / "merged.h5"), IsEmpty());
}

class Ranks : public Resume {
 protected:
  void SetUp() override {
    if (mpiexec().empty()) GTEST_SKIP() << "this build has no MPI";
    Resume::SetUp();
  }

  // Messages go through shared memory, and the launcher's own through the loopback interface.
  Names job(int ranks, const Names& more = {}) const {
    Names flags{"--threads", "1"};
    flags.insert(flags.end(), more.begin(), more.end());
    return command(flags, {mpiexec(), "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
                           "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca",
                           "oob_tcp_if_include", "lo", "-n", std::to_string(ranks)});
  }
};

TEST_F(Ranks, OneTwoAndThreeGiveTheSameBits) {
  for (const int ranks : {1, 2, 3}) {
    const Exit exit = Child(job(ranks, {"--force"})).wait();
    EXPECT_EQ(exit.status, 0) << exit.err;
    EXPECT_EQ(exit.out.find("Reference set"), exit.out.rfind("Reference set"));
    EXPECT_EQ(exit.err.find(fmt::format("There are {} MPI ranks", ranks)) != std::string::npos,
              ranks > 1);
    expect_undisturbed_result();
  }
}

TEST_F(Ranks, ShareTheSummariesOfAMetricsOnlyRun) {
  for (const int ranks : {1, 3}) {
    Names words =
        job(ranks, {"--store", "metrics", "-o", folder_ / fmt::format("{}.h5", ranks), "--set",
                    "metric.risk = { value = 'ssb < ssb_msy', summary = 'worst_year' }"});
    const auto stored = std::find(words.begin(), words.end(), "--store-replicates");
    words.erase(stored, stored + 2);
    const Exit exit = Child(words).wait();
    EXPECT_EQ(exit.status, 0) << exit.err;
  }
  EXPECT_THAT(differences(folder_ / "1.h5", folder_ / "3.h5"), IsEmpty());
}

TEST_F(Ranks, LeaveNothingThatAnotherRunCouldAdopt) {
  const auto run = [&](int ranks, const std::string& seed, const std::string& output) {
    Names words = job(ranks, {"--store", "metrics", "--seed", seed, "--force", "-o", output});
    const auto stored = std::find(words.begin(), words.end(), "--store-replicates");
    words.erase(stored, stored + 2);
    EXPECT_EQ(Child(words).wait().status, 0);
  };
  run(2, "1", output_);
  EXPECT_FALSE(fs::exists(work_folder(output_)));
  run(1, "2", output_);
  run(1, "2", folder_ / "fresh.h5");
  EXPECT_THAT(differences(output_, folder_ / "fresh.h5"), IsEmpty());
}

TEST_F(Ranks, AJobWithARankKilledResumesUnderAnotherNumberOfRanks) {
  {
    Child launcher(job(3));
    wait_for(launcher, [&] { return saved("piece") >= 2; });
    const Names ranks =
        split(trim(Child({"pgrep", "-P", std::to_string(launcher.id())}).wait().out), '\n');
    ASSERT_EQ(ranks.size(), 3U);
    for (const std::string& rank : ranks)
      kill(std::stoi(rank),
           SIGSTOP);  // so that the others cannot finish before the launcher notices
    kill(std::stoi(ranks.back()), SIGKILL);
    EXPECT_NE(launcher.wait().status, 0);
  }
  ASSERT_FALSE(fs::exists(output_));
  const Exit exit = Child(job(2)).wait();
  EXPECT_EQ(exit.status, 0) << exit.err;
  EXPECT_THAT(exit.err, HasSubstr("Resuming"));
  expect_undisturbed_result();
}

TEST_F(Ranks, BadInputIsReportedOnce) {
  const Exit exit = Child(job(3, {"--mp", "gird"})).wait();
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, HasSubstr("no procedure 'gird'"));
  EXPECT_EQ(exit.err.find("no procedure 'gird'"), exit.err.rfind("no procedure 'gird'"));
}

}  // namespace
}  // namespace shoal::test
