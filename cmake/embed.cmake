# Writes OUTPUT, the source behind embedded_files() in host/common/embedded.hpp.
#   FILES  name=path pairs to embed, joined by |
string(REPLACE "|" ";" FILES "${FILES}")

set(entries "")
foreach(pair IN LISTS FILES)
  string(REGEX MATCH "^([^=]+)=(.*)$" matched "${pair}")
  file(READ "${CMAKE_MATCH_2}" content)
  string(APPEND entries "      {\"${CMAKE_MATCH_1}\", R\"shoal_embedded(${content})shoal_embedded\"},\n")
endforeach()

file(WRITE ${OUTPUT} "#include \"host/common/embedded.hpp\"

namespace shoal {

const std::map<std::string_view, std::string_view>& embedded_files() {
  static const std::map<std::string_view, std::string_view> files{
${entries}  };
  return files;
}

}  // namespace shoal
")
