// A reader uses every value in a file or says why not, and no command writes over its own input.
#include <random>

#include "shoal/shoal.hpp"
#include "tests/cases/case.hpp"

namespace shoal::test {
namespace {

// An import by the program, into a folder of its own.
class ImportedCase {
 public:
  ImportedCase(Names sources, const std::string& fbar_ages) {
    sources.insert(sources.begin(), "import");
    sources.insert(sources.end(),
                   {"--fbar-ages", fbar_ages, "--replicates", "2", "-o", folder_ / "study"});
    exit_ = run_program(sources);
  }

  int status() const { return exit_.status; }
  std::string said() const { return exit_.err + exit_.out; }
  std::string file(const std::string& name) const { return contents(folder_ / ("study/" + name)); }
  double history(const std::string& series, int year, const std::string& om = "base") const {
    output_of({"run", folder_ / "study/study.toml", "-o", folder_ / "results.h5", "--force", "--mp",
               "no_fishing"});
    return Results(folder_ / "results.h5").history(series, om).at(0, year);
  }

 private:
  Folder folder_;
  Exit exit_;
};

std::string case_file(const std::string& path) { return source_path("tests/cases/" + path); }

// The Lowestoft set that is written plainly, in a folder where it may be changed.
class LowestoftCopy : public Folder {
 public:
  LowestoftCopy() { fs::copy(case_file("lowestoft-silent-misread/right"), path()); }

  std::string path() const { return *this / "set"; }
  Names lines(const std::string& name) const {
    return split(trim(contents(path() + "/" + name)), '\n');
  }
  void rewrite(const std::string& name, const Names& lines,
               const std::string& ending = "\n") const {
    write("set/" + name, join(lines, ending) + ending);
  }
  ImportedCase imported() const { return {{path()}, "2:4"}; }
};

TEST(FileCases, AnAgeWithNoLandingsIsAllDiscarded) {
  const ImportedCase stock({case_file("flstock-discards-become-landings/stock.csv")}, "3:6");
  EXPECT_NEAR(stock.history("catch", 2020), 2837.6, 0.05);
  EXPECT_NEAR(stock.history("discards", 2020), 464.8, 0.05);
}

TEST(FileCases, AYearWithNoCatchWeightsTakesEarlierOnes) {
  const ImportedCase stock({case_file("flstock-last-year-weights/stock.csv")}, "3:6");
  EXPECT_THAT(stock.said(), HasSubstr("an earlier year's stands in"));
  EXPECT_NEAR(stock.history("catch", 2020), 2839.1, 0.05);
  EXPECT_NEAR(stock.history("discards", 2020), 464.0, 0.05);
}

TEST(FileCases, StocksThatEndInDifferentYearsMakeAGrid) {
  const ImportedCase grid({case_file("flstock-grid-end-years/to2019.csv"),
                           case_file("flstock-grid-end-years/to2020.csv")},
                          "2:4");
  ASSERT_EQ(grid.status(), 0) << grid.said();
  EXPECT_THAT(grid.history("f", 2020, "to2019"), within(1e-5, grid.history("f", 2019, "to2019")));
  EXPECT_THAT(grid.history("ssb", 2020, "to2019"),
              within(0.02, grid.history("ssb", 2020, "to2020")));
}

// Wide rows reach a plain table's limit on cells with few values.
TEST(FileCases, AnFlStockMayHaveMoreCellsThanATable) {
  const Folder folder;
  const Exit made = Child({python(), case_file("flstock-many-iters/make.py"), "60"}).wait();
  const ImportedCase stock(
      {folder.write("stock.csv", join(split(made.out, '\n'), std::string(60, ',') + "\n"))}, "2:4");
  EXPECT_EQ(stock.status(), 0) << stock.said();
  EXPECT_THAT(stock.said(), HasSubstr("Only the first 2 of its 60 iters are used"));
}

TEST(FileCases, EverySurveyFileThatAnIndexNamesIsRead) {
  const ImportedCase set({case_file("lowestoft-second-survey-file")}, "3:5");
  EXPECT_THAT(set.file("indices.csv"), AllOf(HasSubstr(",spring,"), HasSubstr(",autumn,")));
}

TEST(FileCases, LowestoftValuesAreNeverShifted) {
  const ImportedCase right = LowestoftCopy().imported();
  for (const std::string form : {"decimal-comma", "year-column", "age-header"})
    EXPECT_EQ(
        ImportedCase({case_file("lowestoft-silent-misread/" + form)}, "2:4").file("weight.csv"),
        right.file("weight.csv"))
        << form;
}

TEST(FileCases, ASurplusValueAnywhereIsRefusedOrNoted) {
  std::mt19937 random(1);
  for (const char* name : {"sw.dat", "cw.dat", "n.dat", "f.dat", "nm.dat", "cn.dat"}) {
    for (const bool is_whole_row : {false, true}) {
      const LowestoftCopy set;
      Names lines = set.lines(name);
      std::string& line = lines[5 + random() % (lines.size() - 5)];
      line = is_whole_row ? join({line, line}, "\n") : join({"0.7", line}, " ");
      set.rewrite(name, lines);
      EXPECT_THAT(set.imported().said(),
                  testing::ContainsRegex(fmt::format("{}:[0-9]+: .*({})", name,
                                                     is_whole_row ? "left out" : "more than")));
    }
  }
}

TEST(FileCases, ALowestoftIndexMayEndItsLinesAsOldSystemsDid) {
  for (const auto& [ending, last] : {std::pair("\r", ""), {"\r\n", "\x1A"}, {"\n", "\x1A\x1A"}}) {
    const LowestoftCopy set;
    Names lines = set.lines("index.txt");
    lines.emplace_back(last);
    set.rewrite("index.txt", lines, ending);
    const ImportedCase imported = set.imported();
    EXPECT_EQ(imported.status(), 0) << imported.said();
  }
}

TEST(FileCases, AFormulaThatWasNeverCalculatedIsRefused) {
  const Exit exit = run_program({"check", case_file("xlsx-placeholder-zero/study.toml")});
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err,
              AllOf(HasSubstr("catch.xlsx:8"),
                    HasSubstr("Open the workbook in a spreadsheet program, and save it")));
}

TEST(FileCases, AWorkbookThatWouldFillTheMemoryIsRefusedAtItsLimit) {
  const Folder folder;
  fs::copy(case_file("xlsx-memory"), folder / "case");
  ASSERT_EQ(Child({python(), case_file("xlsx-memory/make.py"), folder / "case"}).wait().status, 0);
  const Exit exit = run_program({"check", folder / "case/study.toml"});
  EXPECT_EQ(exit.status, 2);
  EXPECT_THAT(exit.err, HasSubstr("past the limit of 1 GiB"));
}

void expect_spared(const std::string& input, Names command) {
  const std::string before = contents(input);
  command.emplace_back("--force");
  const Exit exit = run_program(command);
  EXPECT_EQ(exit.status, 2) << join(command, " ");
  EXPECT_THAT(exit.err, HasSubstr("the output would replace"));
  EXPECT_TRUE(contents(input) == before) << input;
}

TEST(FileCases, NoCommandWritesOverItsOwnInput) {
  const Folder folder;
  fs::copy(case_file("output-replaces-input"), folder / "case");
  const std::string study = folder / "case/study.toml", table = folder / "case/catch.csv",
                    fits = folder / "fits.h5", part = folder / "part.h5";
  fs::create_symlink(table, folder / "link.h5");
  expect_spared(table, {"run", study, "-o", table});
  expect_spared(table, {"run", study, "-o", folder / "link.h5"});
  expect_spared(study, {"condition", study, "-o", folder / "case/./study.toml"});
  output_of({"condition", study, "-o", fits});
  expect_spared(fits, {"run", study, "--conditioned", fits, "-o", fits});
  output_of({"run", study, "--shard", "1/1", "-o", part});
  expect_spared(part, {"merge", part, "-o", part});
  const std::string stock =
      folder.write("numbers.csv", contents(case_file("flstock-last-year-weights/stock.csv")));
  expect_spared(stock, {"import", stock, "--replicates", "2", "-o", folder / ""});
}

}  // namespace
}  // namespace shoal::test
