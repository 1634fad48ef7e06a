# Warnings, sanitizers and the compiler's cache.

find_program(CCACHE ccache)
if(CCACHE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 raises them falsely inside std::string and Boost's small_vector.
  add_compile_options(-Wno-restrict -Wno-stringop-overread)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CROSSCHECK_UNIT STREQUAL file)
  add_compile_options(-Wno-subobject-linkage)  # it takes a unit's sources for headers
endif()
if(NOT CROSSCHECK_UNIT STREQUAL file)
  add_compile_options(-Wno-shadow)  # the local names of one file are then in sight of the next
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  add_compile_options(-mpopcnt)  # the readers count bits; every such processor since 2008 can
endif()
if(CROSSCHECK_WERROR)
  add_compile_options(-Werror)
endif()

if(CROSSCHECK_SANITIZE MATCHES "^(address|fuzzer)$")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
elseif(CROSSCHECK_SANITIZE STREQUAL thread)
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
elseif(CROSSCHECK_SANITIZE)
  message(FATAL_ERROR "CROSSCHECK_SANITIZE takes address, thread or fuzzer")
endif()
if(CROSSCHECK_SANITIZE STREQUAL fuzzer)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()
