// Lays out a results file and fills it, in any order of its pieces.
#pragma once

#include "host/projection/summary.hpp"
#include "host/results/encoded_piece.hpp"

namespace shoal {

class ResultsWriter {
 public:
  ResultsWriter(h5::File& file, const Study& study, const Plan& plan, const Schema& schema,
                const Provenance& provenance);

  void add_fits(DrawSet draw_set, const PackedFits& fits);
  // One at a time.
  void add_piece(const Piece& piece, const EncodedPiece& encoded);
  // Once every piece is in.
  void add_warnings();
  void add_summary(ProcedureGroup group, const Summary& summary);

 private:
  using Labelled = std::vector<std::pair<std::string, h5::Labels>>;

  void add_dimensions(const std::string& group, const Names& shared, const Labelled& own = {});
  void add_array(const std::string& path, h5::Type type, const Names& dimensions,
                 const h5::Extent& chunk = {});
  void lay_out_conditioning(const Schema& schema);
  void lay_out_projections();
  void lay_out_metrics();
  void lay_out_summary();
  void write_summary(ProcedureGroup group, const Summary& summary);

  struct Gathered {
    Summary summary;
    int procedures = 0;  // that have come
  };

  h5::File& file_;
  const Study& study_;
  const Plan& plan_;
  std::map<std::string, std::vector<int>> warnings_;  // replicates, by model
  std::map<int, Gathered> gathered_;                  // by their first procedure
  std::map<std::string, h5::Labels> dimensions_;
  std::map<std::string, Labelled> coordinates_;  // further labels along a dimension
};

}  // namespace shoal
