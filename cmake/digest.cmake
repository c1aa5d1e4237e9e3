# Writes OUTPUT, the source behind program_version() and numerics_digest().
#   LIST  a file that names, one on each line, the sources that decide the numbers in a result
file(STRINGS ${LIST} sources ENCODING UTF-8)
set(hashes "")
foreach(source IN LISTS sources)
  file(SHA256 "${source}" hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 digest "${hashes}")
string(SUBSTRING ${digest} 0 16 digest)

file(WRITE ${OUTPUT} "#include <string_view>

namespace shoal {

std::string_view program_version() { return \"${VERSION}\"; }
std::string_view numerics_digest() { return \"${digest}\"; }

}  // namespace shoal
")
