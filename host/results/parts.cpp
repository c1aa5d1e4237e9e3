#include "host/results/parts.hpp"

#include <fmt/core.h>

namespace shoal {

void begin_part(h5::File& file, const Study& study, const Provenance& provenance,
                const PartLabel& label) {
  write_provenance(file, study, provenance);
  file.set("/", "part", std::vector{label.part});
  file.set("/", "parts", std::vector{label.parts});
  file.set("/", "manifest", label.manifest);
}

void add_blob(h5::File& file, const std::string& name, std::string_view bytes) {
  file.add_dimension("/work/bytes_" + name, bytes.size());
  file.add_array("/work/" + name, {h5::Type::kByte, {"bytes_" + name}, {}, 0});
  file.write("/work/" + name, {0}, {bytes.size()}, bytes.data());
}

PartLabel read_part_label(const h5::File& file) {
  read_provenance(file);
  PartLabel label{file.number("/", "part").value_or(0), file.number("/", "parts").value_or(0),
                  file.text("/", "manifest").value_or("")};
  if (label.part < 1 || label.part > label.parts)
    throw InputError(fmt::format(
        "{}: this is a whole results file, not the part that a run with --shard writes.",
        file.name()));
  return label;
}

std::optional<std::string> read_blob(const h5::File& file, const std::string& name) {
  if (!file.has("/work/" + name)) return std::nullopt;
  const std::vector<char> bytes =
      file.read<char>("/work/" + name, {0}, file.shape("/work/" + name));
  return std::string(bytes.begin(), bytes.end());
}

}  // namespace shoal
