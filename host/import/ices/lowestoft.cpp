#include "host/import/ices/lowestoft.hpp"

#include "host/common/size_caps.hpp"
#include "host/import/ices/lowestoft_file.hpp"

namespace shoal {
namespace {

// Files often run on past the last year that they state. But if the first row counts up by ones, it
// may be a heading, which has pushed every year's values into the next.
void account_for_surplus(const Place& surplus, const std::vector<double>& first_row, Names& notes) {
  const auto is_no_count = [](double a, double b) { return b != a + 1; };
  if (first_row.size() > 1 && std::ranges::adjacent_find(first_row, is_no_count) == first_row.end())
    throw InputError(
        surplus.say("the file has more rows than its years need, and the first looks like a "
                    "heading of other ages than it states. Mend the ages, or remove that row."));
  notes.push_back(
      surplus.say("the rows from here on are left out, since they lie beyond the years and the "
                  "layout at the top of the file."));
}

// The layouts are 1 for years by ages, 2 for one row of ages, 3 for one value, and 5 for one a
// year.
IcesStock::Slot read_slot(LowestoftFile& file, Names& notes) {
  file.name();
  const YearSpan years = file.span(size_caps::kLatestYear), ages = file.span(size_caps::kAges);
  const double layout = file.settings(1)[0];
  if (layout != 1 && layout != 2 && layout != 3 && layout != 5)
    file.fail("the layout should be 1, 2, 3 or 5.");
  const int width = layout <= 2 ? ages.last - ages.first + 1 : 1;
  const auto rows =
      file.table({years.first, layout == 1 || layout == 5 ? years.last : years.first}, ages, width);
  if (const std::optional<Place> surplus = file.more(false))
    account_for_surplus(*surplus, rows[0], notes);
  IcesStock::Slot slot;
  for (int year = years.first; year <= years.last; ++year) {
    for (int age = ages.first; age <= ages.last; ++age)
      slot[{year, age}] = rows[std::min(year - years.first, count_of(rows) - 1)]
                              [std::min(age - ages.first, width - 1)];
  }
  return slot;
}

// Each row is an effort, and then the numbers at age.
LowestoftSurvey read_survey(LowestoftFile& file) {
  LowestoftSurvey survey;
  survey.name = file.name();
  const YearSpan years = file.span(size_caps::kLatestYear);
  const std::vector<double> timing = file.settings(4);
  survey.time = std::fmin(std::fmax(0.5 * (timing[2] + timing[3]), 0), 1);
  survey.ages = file.span(size_caps::kAges);
  int year = years.first;
  for (const std::vector<double>& row :
       file.table(years, survey.ages, survey.ages.last - survey.ages.first + 2)) {
    for (int age = survey.ages.first; age <= survey.ages.last; ++age) {
      const double seen = row[age - survey.ages.first + 1];
      if (row[0] > 0 && seen >= 0) survey.numbers[{year, age}] = seen / row[0];
    }
    ++year;
  }
  return survey;
}

void read_surveys(LowestoftFile& file, LowestoftSet& set) {
  const int count = file.type() - 100;
  file.name();
  for (int i = 0; i < count; ++i) set.surveys.push_back(read_survey(file));
  if (const std::optional<Place> rest = file.more(true))
    set.notes.push_back(
        rest->say(fmt::format("the rest from here is left out, since it lies beyond the {} that "
                              "the file says it has, and their years.",
                              counted(count, "survey"))));
}

// Null for a type of file that the import has no use for.
const char* slot_of(int type) {
  static const std::map<int, const char*> slots{
      {1, "landings"},  {2, "landings.n"},   {3, "landings.wt"},  {4, "stock.wt"}, {5, "m"},
      {6, "mat"},       {7, "harvest.spwn"}, {8, "m.spwn"},       {12, "harvest"}, {13, "stock.n"},
      {21, "discards"}, {22, "discards.n"},  {23, "discards.wt"}, {24, "catch"},   {25, "catch.n"},
      {26, "catch.wt"}, {27, "harvest"},     {28, "stock.n"}};
  return slots.contains(type) ? slots.at(type) : nullptr;
}

// A file that the index does not name is taken only if the set lacks its kind.
void take_file(const Source& source, bool is_named, LowestoftSet& set) {
  LowestoftFile file(source);
  const std::string name = source.path.filename();
  const char* slot = slot_of(file.type());
  const bool of_surveys = file.type() > 100;
  if (of_surveys && (is_named || set.surveys.empty())) {
    read_surveys(file, set);
  } else if (slot != nullptr && !set.stock.slots.contains(slot)) {
    set.stock.slots[slot] = read_slot(file, set.notes);
  } else {
    if (is_named || of_surveys)
      set.notes.push_back(fmt::format("{} is not used, since {}.", name,
                                      of_surveys ? "the index does not name it"
                                      : slot != nullptr
                                          ? fmt::format("an earlier file gives {}", slot)
                                          : "it is of no type that the import reads"));
    return;
  }
  if (!is_named) set.notes.push_back(name + " is used, though the index does not name it.");
}

}  // namespace

LowestoftSet read_lowestoft_files(const Source& index) {
  LowestoftSet set;
  set.stock.place = index.place();
  const auto is_new = [&](const Source& file) {
    const auto is_it = [&](const std::filesystem::path& other) {
      return other.filename() == file.path.filename();
    };
    if (std::ranges::any_of(set.files, is_it)) return false;
    set.files.push_back(file.path);
    return true;
  };
  const std::vector<std::string_view> lines = lines_of(index.text);
  for (int i = 2; i < count_of(lines); ++i) {
    const std::string_view name = trim(lines[i]);
    if (name.empty() || name.starts_with('*') || name.starts_with('#')) continue;
    const std::optional<Source> file = index.beside(name.substr(name.find_last_of("/\\") + 1));
    if (!file)
      throw InputError(index.place().at(i + 1).say(fmt::format(
          "{} is not beside this index. Put it there, or remove the line.", quote(name))));
    if (is_new(*file)) take_file(*file, true, set);
  }
  for (const Source& other : index.neighbours(size_caps::kTableBytes)) {
    if (LowestoftFile(other).type() > 0 && is_new(other)) take_file(other, false, set);
  }
  return set;
}

}  // namespace shoal
