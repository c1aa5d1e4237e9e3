// A finished piece, as the chunks that it adds to the results file. A checkpoint or a shard holds
// these same bytes, so assembling a file computes nothing.
#pragma once

#include "host/projection/projector.hpp"
#include "host/projection/summary.hpp"
#include "host/results/schema.hpp"

namespace shoal {

struct Chunk {
  std::string path;
  h5::Extent offset;
  std::string bytes;
};

struct EncodedPiece {
  std::vector<Chunk> chunks;
  std::vector<std::int64_t> event_totals;
  WarningCounts warnings;
  std::vector<float> columns;  // the metrics as they were projected, which `serialise` leaves out

  std::string serialise() const;
  // The bytes must be those that `serialise` gave.
  static EncodedPiece parse(std::string_view bytes);
};

// The first piece of some replicates carries their history too.
std::vector<EncodedPiece> encode_pieces(Projector& projector, const Plan& plan,
                                        const Schema& schema, std::span<const Piece> pieces,
                                        int threads);

// Copies a piece's metrics to their place among the columns of all of its model's replicates.
void unpack_columns(const EncodedPiece& encoded, const Study& study, const Plan& plan,
                    const Piece& piece, std::vector<float>& columns);

// What a results file keeps of a summary.
std::string serialise(const Summary& summary);
Summary parse_summary(std::string_view bytes, const Study& study, int procedures);

}  // namespace shoal
