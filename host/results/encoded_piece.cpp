#include "host/results/encoded_piece.hpp"

#include <cstring>

#include "host/results/chunks.hpp"

namespace shoal {
namespace {

template <class Container>
void append(std::string& bytes, const Container& values) {
  const std::uint64_t size = values.size() * sizeof(values[0]);
  bytes.append(reinterpret_cast<const char*>(&size), sizeof size);
  if (size > 0) bytes.append(reinterpret_cast<const char*>(values.data()), size);
}

template <class Container>
void extract(std::string_view& bytes, Container& values) {
  std::uint64_t size = bytes.size();
  if (bytes.size() >= sizeof size) std::memcpy(&size, bytes.data(), sizeof size);
  if (bytes.size() < sizeof size || size > bytes.size() - sizeof size)
    throw InputError("a stored piece of the run is damaged.");
  values.resize(size / sizeof(values[0]));
  if (!values.empty())
    std::memcpy(static_cast<void*>(values.data()), bytes.data() + sizeof size,
                values.size() * sizeof(values[0]));
  bytes.remove_prefix(sizeof size + size);
}

// Chunks at the edges of an array are padded to the full size.
class Packer {
 public:
  Packer(const Plan& plan, const Piece& piece, EncodedPiece& encoded)
      : plan_(plan), piece_(piece), encoded_(encoded) {}

  // `value(replicate, i)` fills an array of (om, replicate, i).
  template <class T, class Value>
  void add_by_replicate(const std::string& path, int width, const Value& value) {
    std::vector<T> chunk(static_cast<std::size_t>(plan_.replicates_per_piece) * std::max(width, 1));
    for (int r = 0; r < piece_.replicates.count; ++r) {
      for (int i = 0; i < std::max(width, 1); ++i)
        chunk[static_cast<std::size_t>(r) * std::max(width, 1) + i] = value(r, i);
    }
    h5::Extent offset = h5::extent(piece_.model, piece_.replicates.first);
    if (width > 0) offset.push_back(0);
    encoded_.chunks.push_back(
        {path, offset, encode_chunk(std::as_bytes(std::span(chunk)), plan_.compression)});
  }

  // Some columns of values laid out as [procedure][replicate][stride].
  struct Columns {
    int replicates, stride, first, width;
  };

  template <class T>
  void add_by_trajectory(const std::string& path, const std::vector<T>& values, Columns columns,
                         int chunk_replicates) {
    const std::size_t size =
        static_cast<std::size_t>(plan_.procedures_per_piece) * chunk_replicates * columns.width;
    std::vector<T> padded;
    if (values.size() != size || columns.width != columns.stride) {
      padded.resize(size);
      for (std::ptrdiff_t p = 0; p < piece_.procedures.count; ++p) {
        for (std::ptrdiff_t r = 0; r < columns.replicates; ++r) {
          std::copy_n(&values[(p * columns.replicates + r) * columns.stride + columns.first],
                      columns.width, &padded[(p * chunk_replicates + r) * columns.width]);
        }
      }
    }
    const h5::Extent offset =
        h5::extent(piece_.model, piece_.procedures.first, piece_.replicates.first, 0);
    encoded_.chunks.push_back(
        {path, offset,
         encode_chunk(std::as_bytes(std::span(padded.empty() ? values : padded)),
                      plan_.compression)});
  }

 private:
  const Plan& plan_;
  const Piece& piece_;
  EncodedPiece& encoded_;
};

void pack_history(Packer& packer, const Schema& schema, const OperatingModel& model,
                  const OmRows& om) {
  constexpr auto kNone = static_cast<float>(kMissing);
  const auto add_series = [&](const char* group, const Names& names, int years) {
    for (const std::string& name : names) {
      const Series* series = model.layout.find(name);
      packer.add_by_replicate<float>(group + name, years, [&](int r, int year) {
        const float value = series == nullptr || om.status[r] != FitStatus::kKept
                                ? kNone
                                : om.at(series->row + year, r);
        return std::isnan(value) ? kNone : value;
      });
    }
  };
  add_series("/history/", schema.history, model.spec.time.history_years);
  add_series("/reference/", schema.reference, model.spec.time.years);
  const auto add_named = [&](const char* path, const Names& all, const Names& own,
                             const std::vector<float>& values) {
    std::vector<int> places;
    for (const std::string& name : all) places.push_back(position(own, name));
    if (!all.empty())
      packer.add_by_replicate<float>(path, count_of(all), [&](int r, int i) {
        return places[i] < 0 ? kNone : values[r * own.size() + places[i]];
      });
  };
  add_named("/parameters/value", schema.parameters, parameter_names(model.spec), om.parameters);
  add_named("/fit/value", schema.derived_quantities, derived_quantity_names(model.spec),
            om.derived_quantities);
  packer.add_by_replicate<int>("/fit/status", 0,
                               [&](int r, int /*i*/) { return static_cast<int>(om.status[r]); });
}

}  // namespace

std::string EncodedPiece::serialise() const {
  std::string bytes;
  bytes.reserve(std::accumulate(chunks.begin(), chunks.end(), 8 * event_totals.size() + 64,
                                [](std::size_t size, const Chunk& chunk) {
                                  return size + chunk.path.size() + chunk.bytes.size() + 64;
                                }));
  append(bytes, event_totals);
  std::vector<int> counts;
  for (const auto& warning : warnings) counts.push_back(warning.second);
  append(bytes, counts);
  for (const auto& warning : warnings) append(bytes, warning.first);
  for (const Chunk& chunk : chunks) {
    append(bytes, chunk.path);
    append(bytes, chunk.offset);
    append(bytes, chunk.bytes);
  }
  return bytes;
}

EncodedPiece EncodedPiece::parse(std::string_view bytes) {
  EncodedPiece encoded;
  extract(bytes, encoded.event_totals);
  std::vector<int> counts;
  extract(bytes, counts);
  for (const int count : counts) {
    std::string warning;
    extract(bytes, warning);
    encoded.warnings[warning] = count;
  }
  while (!bytes.empty()) {
    Chunk& chunk = encoded.chunks.emplace_back();
    extract(bytes, chunk.path);
    extract(bytes, chunk.offset);
    extract(bytes, chunk.bytes);
  }
  return encoded;
}

namespace {

EncodedPiece encode(const Study& study, const Plan& plan, const Schema& schema, const Piece& piece,
                    Outcome outcome) {
  EncodedPiece encoded;
  Packer packer(plan, piece, encoded);
  if (piece.procedures.first == 0) {
    pack_history(packer, schema, study.models[piece.model], *outcome.om);
    encoded.warnings = outcome.om->warnings;
  }
  if (piece.procedures.count == 0) return encoded;

  const int replicates = piece.replicates.count, stored = plan.stored_in(piece.replicates);
  encoded.event_totals = outcome.event_totals;
  std::vector<int> events(outcome.events.size());
  std::transform(outcome.events.begin(), outcome.events.end(), events.begin(),
                 [](float count) { return static_cast<int>(count > 0 ? count : 0); });
  packer.add_by_trajectory("/events/count", events,
                           {replicates, kernel::kEventCount, 0, kernel::kEventCount},
                           plan.replicates_per_piece);

  const MetricSet& set = study.metrics;
  if (!set.metrics.empty())
    packer.add_by_trajectory("/metrics/value", outcome.columns,
                             {replicates, set.columns(), 0, count_of(set.metrics)},
                             plan.replicates_per_piece);
  for (int m = 0; m < count_of(set.metrics); ++m) {
    const Packer::Columns yearly{replicates, set.columns(), set.first_yearly_column(m),
                                 set.metrics[m].yearly_values()};
    if (yearly.width > 0)
      packer.add_by_trajectory(yearly_path(set.metrics[m]), outcome.columns, yearly,
                               plan.replicates_per_piece);
  }
  const int years = study.time().future_years();
  for (std::size_t i = 0; i < plan.series.size() && stored > 0; ++i) {
    packer.add_by_trajectory("/projection/" + plan.series[i], outcome.series[i],
                             {stored, years, 0, years}, plan.stored_in(plan.range(0)));
  }
  encoded.columns = std::move(outcome.columns);
  return encoded;
}

}  // namespace

std::vector<EncodedPiece> encode_pieces(Projector& projector, const Plan& plan,
                                        const Schema& schema, std::span<const Piece> pieces,
                                        int threads) {
  std::vector<Outcome> outcomes(pieces.size());
  if (plan.pieces_are_projected() && !pieces.empty())
    outcomes = projector.project(pieces, plan, threads);
  std::vector<EncodedPiece> encoded(pieces.size());
  parallel_for(threads, pieces.size(), [&](std::size_t i) {
    if (!outcomes[i].om) outcomes[i].om = projector.om(pieces[i].model, pieces[i].replicates);
    encoded[i] = encode(projector.study(), plan, schema, pieces[i], std::move(outcomes[i]));
  });
  return encoded;
}

void unpack_columns(const EncodedPiece& encoded, const Study& study, const Plan& plan,
                    const Piece& piece, std::vector<float>& columns) {
  const MetricSet& set = study.metrics;
  const auto place = [&](const std::string& path, int first, int width) {
    std::vector<float> values(static_cast<std::size_t>(plan.procedures_per_piece) *
                              plan.replicates_per_piece * width);
    const auto chunk = std::find_if(encoded.chunks.begin(), encoded.chunks.end(),
                                    [&](const Chunk& one) { return one.path == path; });
    if (chunk == encoded.chunks.end() || !decode_chunk(chunk->bytes, plan.compression > 0,
                                                       std::as_writable_bytes(std::span(values))))
      throw InputError("a stored piece of the run is damaged.");
    for (std::ptrdiff_t p = 0; p < piece.procedures.count; ++p) {
      for (std::ptrdiff_t r = 0; r < piece.replicates.count; ++r) {
        std::copy_n(
            &values[(p * plan.replicates_per_piece + r) * width], width,
            &columns[(p * plan.replicates + piece.replicates.first + r) * set.columns() + first]);
      }
    }
  };
  place("/metrics/value", 0, count_of(set.metrics));
  for (int m = 0; m < count_of(set.metrics); ++m) {
    if (const int width = set.metrics[m].yearly_values(); width > 0)
      place(yearly_path(set.metrics[m]), set.first_yearly_column(m), width);
  }
}

std::string serialise(const Summary& summary) {
  std::string bytes;
  for (const auto* estimates : {&summary.by_model, &summary.mean, &summary.worst})
    append(bytes, *estimates);
  append(bytes, summary.satisfactory);
  append(bytes, summary.lacking);
  append(bytes, summary.unexplained);
  append(bytes, summary.events);
  return bytes;
}

Summary parse_summary(std::string_view bytes, const Study& study, int procedures) {
  Summary summary(count_of(study.models), procedures, count_of(study.metrics.metrics));
  for (auto* estimates : {&summary.by_model, &summary.mean, &summary.worst})
    extract(bytes, *estimates);
  extract(bytes, summary.satisfactory);
  extract(bytes, summary.lacking);
  extract(bytes, summary.unexplained);
  extract(bytes, summary.events);
  return summary;
}

}  // namespace shoal
