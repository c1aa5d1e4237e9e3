// Small helpers for the words and figures in messages and tables.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "shoal/errors.hpp"
#include "shoal/frame.hpp"

namespace shoal {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
Names split(std::string_view text, char separator);
std::string join(const Names& parts, std::string_view separator = ", ");
// The position of a name, or -1.
int position(const Names& names, std::string_view name);
void add_once(Names& names, const std::string& name);

// A whole text that is one finite number, written with a decimal point.
std::optional<double> to_number(std::string_view text);

std::string with_commas(double count);
// "1 draw", "2,000 draws", "2 trajectories".
std::string counted(double count, std::string_view thing);

std::string as_bytes(double bytes);
std::string as_duration(double seconds);
// Three or four significant figures, for a table.
std::string as_figure(double value);
// One CSV field. Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_text(std::string_view text);
// The shortest text that reads back as the same number, or nothing for a missing one.
std::string csv_number(double value);
std::string csv_number(float value);

std::uint64_t hash_of(std::string_view bytes);
std::string digest_of(std::string_view bytes);
// What differs between two lists of "name = value" lines.
Names changed_lines(std::string_view before, std::string_view after);

}  // namespace shoal
