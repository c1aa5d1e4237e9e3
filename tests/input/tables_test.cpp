#include "host/common/size_caps.hpp"
#include "tests/support/studies.hpp"

namespace shoal::test {
namespace {

using namespace std::string_literals;

std::vector<double> catches_in(const std::string& text) {
  const Study study = small_study(
      "projection.data_lag = 1",
      {{"catch.csv", text}, {"indices.csv", "year,index,value,log_sd\n1997,survey,5,0.1\n"}});
  std::vector<double> values;
  for (const auto& [year, seen] : study.models[0].spec.data->catches[0])
    values.insert(values.end(), {static_cast<double>(year), seen.value});
  return values;
}

std::string utf16(const std::string& ascii, const std::string& mark, bool little) {
  std::string wide = mark;
  for (const char c : ascii) wide += little ? std::string{c, '\0'} : std::string{'\0', c};
  return wide;
}

TEST(Tables, GiveTheSameValuesHoweverTheyWereSaved) {
  const std::string clean = "year,fleet,catch\n1996,trawl,87.5\n1997,trawl,1234\n";
  const std::map<std::string, std::string> variants{
      {"byte-order mark", "\xEF\xBB\xBF" + clean},
      {"UTF-16", utf16(clean, "\xFF\xFE", true)},
      {"UTF-16, big end first", utf16(clean, "\xFE\xFF", false)},
      {"UTF-16 with no mark", utf16(clean, "", true)},
      {"Windows-1252 and French",
       "Ann\xE9"
       "e;Flottille;Captures (t)\r\n1996;trawl;87,5\r\n1997;trawl;1\xA0"
       "234\r\n"},
      {"Spanish thousands", "año;flota;captura\n1996;trawl;87,5\n1997;trawl;1.234\n"},
      {"tabs", "year\tfleet\tcatch\n1996\ttrawl\t87.5\n1997\ttrawl\t1234"},
      {"English thousands", "year,fleet,catch\n1996,trawl,87.5\n1997,trawl,\"1,234\"\n"},
      {"quoted decimal commas", "year,fleet,catch\n1996,trawl,\"87,5\"\n1997,trawl,1234\n"},
      {"old Mac line ends", "year,fleet,catch\r1996,trawl,87.5\r1997,trawl,1234\r"},
      {"title and comments",
       "Catch by year, in tonnes\n# year,catch\n\nsep=,\nyear,fleet,catch\n1996,trawl,87.5\n# "
       "revised\n1997,trawl,1234\n"},
      {"empty rows and columns",
       "year,fleet,catch,,\n,,,,\n1996,trawl,87.5,,\n\n1997,trawl,1234,,\n,,,,\n"},
      {"R's write.csv",
       "\"\",\"year\",\"fleet\",\"catch\"\n\"1\",1996,\"trawl\",87.5\n\"2\",1997,\"trawl\",1234\n"},
      {"R's write.table",
       "\"year\" \"fleet\" \"catch\"\n\"1\" 1996 \"trawl\" 87.5\n\"2\" 1997 \"trawl\" 1234\n"},
      {"other headers",
       " Catch , Note, YEAR ,Fleet\n87.5,\"a \"\"good\"\", long\nyear\",1996, "
       "Trawl\n1234,,1997,trawl\n"},
      {"decimal years, unsorted", "year,fleet,catch\n1997.0,trawl,1.234e3\n1996.0,trawl,87.5\n"},
      {"years with thousands", "year,fleet,catch\n\"1,996\",trawl,87.5\n\"1,997\",trawl,1234\n"},
      {"wide", "year,trawl\n1996,87.5\n1997,1234\n"},
      {"units", "year,fleet,catch\n,,t\n1996,trawl,87.5\n1997,trawl,1234\n"},
      {"units that repeat the year",
       "year;fleet;catch\nyr;-;(1000 t)\n1996;trawl;87,5\n1997;trawl;1234\n"},
      {"a heading over the header", "Year,Landings\nyear,trawl\n1996,87.5\n1997,1234\n"},
      {"a heading over a header with units",
       "Year,Landings\nyear,trawl (t/yr)\n1996,87.5\n1997,1234\n"},
      {"no fleet column", "year,catch\n1996,87.5\n1997,1234\n"},
  };
  for (const auto& [name, text] : variants)
    EXPECT_THAT(catches_in(text), testing::ElementsAre(1996, 87.5, 1997, 1234)) << name;
}

TEST(Tables, IndicesMayBeWideWithMissingValuesAndCvs) {
  const Study study = small_study(
      "index.other = {}",
      {{"indices.csv",
        "year,survey,survey cv,other,note\n2018,5,0.5,NA,x\n2019,,,7,\n2020,6,0.2,#N/A,\n"}});
  const std::vector<Observations>& indices = study.models[0].spec.data->indices;
  EXPECT_EQ(indices[0].size(), 2U);
  EXPECT_DOUBLE_EQ(indices[0].at(2018).sd, std::sqrt(std::log(1.25)));
  EXPECT_EQ(indices[1].size(), 1U);
  EXPECT_EQ(indices[1].at(2019).value, 7);
  EXPECT_THAT(join(study.notes),
              AllOf(HasSubstr("cv is read as"), HasSubstr("'note' is not used")));
}

TEST(Tables, WhatCouldBeMisreadIsRefusedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"year,catch\n1996,87\n1997,\"1,234\"\n", "catch.csv:3: catch '1,234' is ambiguous"},
      {"year;catch\n1996;87\n1997;1.234\n", "catch.csv:3: catch '1.234' is ambiguous"},
      {"year,catch\n1996,87,5\n1997,12,5\n", "catch.csv:2: this row has 3 cells"},
      {"year,fleet,catch\n1996,trawl,87\nTotal,,87\n", "catch.csv:3: this row names no fleet"},
      {"year,catch\n1996,87\n1997,12 t\n", "catch.csv:3: catch '12 t' is not a number"},
      {"year,catch\n1996,87\n1997,12\n1996,5\n",
       "catch.csv:4: the year 1996 of 'trawl' is repeated from line 2"},
      {"year,catch\n1996,87\n1999,12\n",
       "catch.csv:3: there is a gap in the catch of 'trawl': 1997 to 1998 are missing"},
      {"year,catch\n1996,87\n1997,NA\n", "catch.csv:3: there is a gap"},
      {"year,catch\n1996,87\n1997,-4\n", "catch.csv:3: the catch is -4"},
      {"year,catch\n1996.5,87\n1997,4\n", "catch.csv:2: year '1996.5' must be a whole number"},
      {"year,fleet,catch\n1996,trawl,87\n1997,trwal,4\n",
       "catch.csv:3: the study declares no fleet 'trwal'. Did you mean 'trawl'?"},
      {"year,catch,catch\n1996,87,1\n", "catch.csv:1: two columns are named 'catch'"},
      {"year,catch\n1996,\"87\n1997,4\n", "catch.csv:2: a quotation mark opens"},
      {"1996,87\n1997,4\n", "no header row has a column named 'year'"},
      {"year,catch\n", "a header and no rows"},
      {"", "the table is empty"},
      {"PK\x03\x04", "Save the sheet as CSV"},
      {"year,catch\n\0\0\0"s, "this is not text"},
  };
  for (const auto& [text, message] : cases)
    EXPECT_THAT(refusal([&text = text] { catches_in(text); }), HasSubstr(message));
}

TEST(Tables, AnIndexOfZeroIsRefusedOnlyInAFit) {
  const Files files{
      {"indices.csv", "year,index,value,log_sd\n2018,survey,5,0.1\n2019,survey,0,0.1\n"}};
  EXPECT_THAT(refusal_of("conditioning.method = \"sra\"", files),
              HasSubstr("indices.csv:3: the index 'survey' is 0"));
  EXPECT_EQ(small_study("", files).models[0].spec.data->indices[0].at(2019).value, 0);
}

TEST(Tables, StudiesTakeWindowsEncodingsAccentsAndPaths) {
  const Folder folder;
  const Files files = small_files();
  folder.write("données/new/catch.csv", "year;chalut à panneaux\n2019;1,5\n2020;2\n");
  std::string text = files.at("study.toml");
  text = text.substr(0, text.find("[index")) +
         "[conditioning]\nmethod = \"depletion\"\n[om.a]\nstock.depletion = 0.9\n";
  text.replace(text.find("catch = "), text.find("[stock]") - text.find("catch = "),
               "catch = \"donn\xE9"
               "es\\new\\catch.csv\"\n");
  text.replace(text.find("fleet.trawl"), 11, "fleet.\"chalut \xE0 panneaux\"");
  text = join(split(text, '\n'), "\r\n");
  for (const std::string& saved : {text, utf16(text, "\xFF\xFE", true)}) {
    const Study study = load_study(Inputs::from_disk(folder.write("study.toml", saved)));
    EXPECT_EQ(study.models[0].spec.fleets[0].name, "chalut à panneaux");
    EXPECT_EQ(study.models[0].spec.data->catches[0].at(2019).value, 1.5);
  }
}

TEST(Tables, AFilePastItsLimitIsRefusedUnread) {
  const Folder folder;
  const std::string study = folder.write_small_study("");
  fs::resize_file(folder / "catch.csv", size_caps::kTableBytes + 1);
  EXPECT_THAT(refusal([&] { load_study(Inputs::from_disk(study)); }),
              HasSubstr("larger than the limit of 32 MiB"));
  EXPECT_THAT(
      refusal([] { catches_in("year,catch\n1996" + std::string(size_caps::kTableCells, ',')); }),
      HasSubstr("more than 4,000,000 cells"));
}

TEST(Tables, ARowOfUnitsGetsANoteAndAMistypedRowAnError) {
  EXPECT_THAT(Table("year,catch\nyears,1000 t\n1996,87\n", {}, "year").note(),
              HasSubstr("Nothing is converted"));
  EXPECT_EQ(Table("m,k\n1/yr,1/yr\n0.2,0.3\n", {}, "m").rows(), 1);
  EXPECT_EQ(Table("curve\nricker\nsegmented\n", {}, "curve").rows(), 2);
  EXPECT_THAT(refusal([] { catches_in("year,catch\n199G,8T\n1997,1234\n"); }),
              HasSubstr("catch.csv:2"));
}

}  // namespace
}  // namespace shoal::test
