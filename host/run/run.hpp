// A whole run: condition, project, and write the results file, resuming earlier work if there is
// any.
#pragma once

#include "host/run/assemble.hpp"

#include "host/study/study.hpp"
#include "shoal/processes.hpp"
#include "shoal/results.hpp"

namespace shoal {

// Throws InputError for bad input, and Stopped if the same call would carry on where this one
// ended.
void run_study(const Study& study, const std::filesystem::path& output, const RunOptions& options);
void condition_study(Study study, const std::filesystem::path& output, const RunOptions& options);

// Whether a file is the finished results, or the finished part, of the run with this identity.
bool holds_run(const std::filesystem::path& file, const std::string& identity, int shard,
               int shards);

PieceRange shard_of(std::size_t pieces, int shard, int shards);

}  // namespace shoal
