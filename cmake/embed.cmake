# Writes OUTPUT, the source behind host/common/embedded.hpp.
#   FILES     name=path pairs to embed, joined by |
#   NUMERICS  the sources that decide the numbers in a result, joined by |
string(REPLACE "|" ";" FILES "${FILES}")
string(REPLACE "|" ";" NUMERICS "${NUMERICS}")

set(entries "")
foreach(pair IN LISTS FILES)
  string(REGEX MATCH "^([^=]+)=(.*)$" matched "${pair}")
  file(READ "${CMAKE_MATCH_2}" content)
  string(APPEND entries "      {\"${CMAKE_MATCH_1}\", R\"shoal_embedded(${content})shoal_embedded\"},\n")
endforeach()

set(hashes "")
foreach(source IN LISTS NUMERICS)
  file(SHA256 "${source}" hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 digest "${hashes}")
string(SUBSTRING ${digest} 0 16 digest)

file(WRITE ${OUTPUT} "#include \"host/common/embedded.hpp\"

namespace shoal {

const std::map<std::string_view, std::string_view>& embedded_files() {
  static const std::map<std::string_view, std::string_view> files{
${entries}  };
  return files;
}

std::string_view program_version() { return \"${VERSION}\"; }
std::string_view numerics_digest() { return \"${digest}\"; }

}  // namespace shoal
")
