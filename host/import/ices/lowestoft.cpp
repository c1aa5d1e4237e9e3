#include "host/import/ices/lowestoft.hpp"

#include "host/common/size_caps.hpp"

namespace shoal {
namespace {

// The lines after the title, without comments or blanks.
class LowestoftFile {
 public:
  explicit LowestoftFile(const Source& source) : place_(source.place()), text_(source.text) {
    std::ranges::replace(text_, ',', ' ');
    int number = 0;
    for (const std::string_view line : lines_of(text_)) {
      const std::vector<std::string_view> words = words_of(line.substr(0, line.find('#')));
      if (++number > 1 && !words.empty()) lines_.push_back({number, words});
    }
  }
  LowestoftFile(const LowestoftFile&) = delete;
  LowestoftFile& operator=(const LowestoftFile&) = delete;

  // Over 100 for a file of surveys, and 0 for one that is of no set.
  int type() const {
    if (lines_.size() < 4) return 0;
    const std::vector<std::string_view>& words = lines_[0].words;
    const double first = to_number(words[0]).value_or(0),
                 second = words.size() > 1 ? to_number(words[1]).value_or(0) : 0;
    return first > 100 && first < 200                 ? static_cast<int>(first)
           : first == 1 && second > 0 && second < 100 ? static_cast<int>(second)
                                                      : 0;
  }

  // The next values, which start on a new line and may run over several. The rest of that last line
  // is skipped.
  std::vector<double> values(int count) {
    std::vector<double> found;
    while (count_of(found) < count) {
      for (const std::string_view word : next().words) {
        if (count_of(found) == count) break;
        if (word != "NA" && !to_number(word))
          fail(fmt::format("{} should be a number.", quote(word)));
        found.push_back(to_number(word).value_or(kMissing));
      }
    }
    return found;
  }

  YearSpan span(int most) {
    const std::vector<double> ends = values(2);
    if (!(ends[0] >= 0 && ends[1] >= ends[0] && ends[1] <= most))
      fail(fmt::format("this should be a first and a last, from 0 to {}.", most));
    return {static_cast<int>(ends[0]), static_cast<int>(ends[1])};
  }

  std::string_view name() { return next().words[0]; }
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(place_.at(lines_[std::max<std::size_t>(at_, 1) - 1].number).say(message));
  }

 private:
  struct Line {
    int number;
    std::vector<std::string_view> words;
  };

  const Line& next() {
    if (at_ == lines_.size())
      fail("the file is cut off here: it has fewer values than its years and ages need.");
    return lines_[at_++];
  }

  Place place_;
  std::string text_;
  std::vector<Line> lines_;
  std::size_t at_ = 0;
};

IcesStock::Slot read_slot(LowestoftFile& file) {
  file.name();
  const YearSpan years = file.span(size_caps::kLatestYear), ages = file.span(size_caps::kAges);
  const double layout = file.values(1)[0];
  if (layout != 1 && layout != 2 && layout != 3 && layout != 5)
    file.fail("the layout should be 1, 2, 3 or 5.");
  const int width = layout <= 2 ? ages.last - ages.first + 1 : 1;
  IcesStock::Slot slot;
  std::vector<double> row;
  for (int year = years.first; year <= years.last; ++year) {
    if (row.empty() || layout == 1 || layout == 5) row = file.values(width);
    for (int age = ages.first; age <= ages.last; ++age)
      slot[{year, age}] = row[std::min(age - ages.first, width - 1)];
  }
  return slot;
}

std::vector<LowestoftSurvey> read_surveys(LowestoftFile& file) {
  std::vector<LowestoftSurvey> surveys(file.type() - 100);
  file.name();
  for (LowestoftSurvey& survey : surveys) {
    survey.name = file.name();
    const YearSpan years = file.span(size_caps::kLatestYear);
    const std::vector<double> timing = file.values(4);
    survey.time = std::fmin(std::fmax(0.5 * (timing[2] + timing[3]), 0), 1);
    survey.ages = file.span(size_caps::kAges);
    for (int year = years.first; year <= years.last; ++year) {
      const std::vector<double> row = file.values(survey.ages.last - survey.ages.first + 2);
      for (int age = survey.ages.first; age <= survey.ages.last; ++age) {
        const double seen = row[age - survey.ages.first + 1];
        if (row[0] > 0 && seen >= 0) survey.numbers[{year, age}] = seen / row[0];
      }
    }
  }
  return surveys;
}

// False if the set already has a file of its type, or has no use for it.
bool take_file(const Source& source, LowestoftSet& set) {
  static const std::map<int, const char*> slots{
      {1, "landings"},  {2, "landings.n"},   {3, "landings.wt"},  {4, "stock.wt"}, {5, "m"},
      {6, "mat"},       {7, "harvest.spwn"}, {8, "m.spwn"},       {12, "harvest"}, {13, "stock.n"},
      {21, "discards"}, {22, "discards.n"},  {23, "discards.wt"}, {24, "catch"},   {25, "catch.n"},
      {26, "catch.wt"}, {27, "harvest"},     {28, "stock.n"}};
  LowestoftFile file(source);
  if (file.type() > 100 && set.surveys.empty()) {
    set.surveys = read_surveys(file);
    return true;
  }
  const auto slot = slots.find(file.type());
  if (slot == slots.end() || set.stock.slots.contains(slot->second)) return false;
  set.stock.slots[slot->second] = read_slot(file);
  return true;
}

}  // namespace

LowestoftSet read_lowestoft_files(const Source& index) {
  LowestoftSet set;
  set.stock.place = index.place();
  const std::vector<std::string_view> lines = lines_of(index.text);
  for (int i = 2; i < count_of(lines); ++i) {
    const std::string_view name = trim(lines[i]);
    if (name.empty() || name.starts_with('*') || name.starts_with('#')) continue;
    const std::optional<Source> file = index.beside(name.substr(name.find_last_of("/\\") + 1));
    if (!file)
      throw InputError(index.place().at(i + 1).say(fmt::format(
          "{} is not beside this index. Put it there, or remove the line.", quote(name))));
    take_file(*file, set);
  }
  for (const Source& other : index.neighbours(size_caps::kTableBytes)) {
    if (take_file(other, set))
      set.notes.push_back(fmt::format("{} is used, though the index does not name it.",
                                      other.path.filename().string()));
  }
  return set;
}

}  // namespace shoal
