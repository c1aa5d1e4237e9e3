#include "host/run/sweep_work.hpp"

#include <fmt/core.h>

#include "host/projection/summariser.hpp"

namespace shoal {

std::optional<std::string> SweepWork::finished(const std::string& name) {
  Checkpoints::Found found = checkpoints_.load(name);
  if (found.damaged)
    monitor_.note(fmt::format("The checkpoint {} is damaged, so it is being redone.", name));
  return std::move(found.bytes);
}

void SweepWork::save(WriterThread& writer, const std::string& name, std::string bytes) const {
  writer.push([this, name, bytes = std::make_shared<std::string>(std::move(bytes))] {
    checkpoints_.save(name, std::move(*bytes));
  });
}

std::vector<EncodedPiece> SweepWork::compute(Bundle numbers, int threads_per_task,
                                             WriterThread& writer) {
  std::vector<Piece> wanted;
  for (const std::size_t number : numbers) wanted.push_back(plan_.piece(number));
  std::vector<EncodedPiece> made =
      encode_pieces(projector_, plan_, schema_, wanted, threads_per_task);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (saving_) save(writer, piece_name(numbers[i]), made[i].serialise());
    projected_ = true;
  }
  return made;
}

std::vector<EncodedPiece> SweepWork::pieces(Bundle numbers, int threads_per_task,
                                            WriterThread& writer) {
  monitor_.stop_if_asked();
  std::vector<EncodedPiece> all(numbers.size());
  std::vector<std::size_t> lacking, places;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (const std::optional<std::string> saved = finished(piece_name(numbers[i]))) {
      all[i] = EncodedPiece::parse(*saved);
      monitor_.advance(work_in(plan_.piece(numbers[i])), saved_is_);
    } else {
      lacking.push_back(numbers[i]);
      places.push_back(i);
    }
  }
  std::vector<EncodedPiece> made = compute(lacking, threads_per_task, writer);
  for (std::size_t i = 0; i < made.size(); ++i) {
    all[places[i]] = std::move(made[i]);
    monitor_.advance(work_in(plan_.piece(lacking[i])));
  }
  return all;
}

std::optional<Summary> SweepWork::saved_summary(int group) {
  const std::optional<std::string> saved = finished(summary_name(group));
  if (!saved) return std::nullopt;
  return parse_summary(*saved, study_, plan_.group(group).count);
}

std::vector<Summary> SweepWork::projected_summaries(Bundle groups, int threads_per_task,
                                                    WriterThread& writer) {
  std::vector<std::optional<Summary>> saved;
  std::vector<int> lacking;
  for (const std::size_t group : groups) {
    if (saved.emplace_back(saved_summary(static_cast<int>(group)))) continue;
    for (const int p : plan_.group(static_cast<int>(group)).members()) lacking.push_back(p);
  }
  std::optional<Summary> made;
  if (!lacking.empty()) {
    made = project_summary(projector_, study_.procedures.only(lacking),
                           {.set = ModelSet::reference(study_),
                            .threads = threads_per_task,
                            .between_steps = [this] { monitor_.stop_if_asked(); }});
    projected_ = true;
  }
  std::vector<Summary> all;
  for (int first = 0; const std::size_t group : groups) {
    std::optional<Summary>& earlier = saved[all.size()];
    const int count = plan_.group(static_cast<int>(group)).count;
    all.push_back(earlier ? std::move(*earlier) : made.value().part(first, count));
    first += earlier ? 0 : count;
    if (saving_ && !earlier) save(writer, summary_name(group), serialise(all.back()));
    monitor_.advance(work_in_group(plan_, group), earlier ? saved_is_ : Monitor::Work::kFresh);
  }
  return all;
}

void SweepWork::summarise_pieces(int group, const std::vector<std::vector<bool>>& kept,
                                 WriterThread& writer) {
  const int count = plan_.group(group).count;
  const ColumnSource columns = [&](int model) {
    std::vector<float> values(static_cast<std::size_t>(count) * plan_.replicates *
                              study_.metrics.columns());
    for (int range = 0; range < plan_.ranges(); ++range) {
      const std::size_t number = plan_.first_piece(model, range) + group;
      const std::optional<std::string> saved = finished(piece_name(number));
      unpack_columns(saved ? EncodedPiece::parse(*saved) : compute({&number, 1}, 1, writer)[0],
                     study_, plan_, plan_.piece(number), values);
    }
    return ModelColumns{std::move(values), kept[model]};
  };
  save(writer, summary_name(group),
       serialise(
           summarise(study_, columns, count, ModelSet::reference(study_), Coverage::kEveryModel)));
}

}  // namespace shoal
