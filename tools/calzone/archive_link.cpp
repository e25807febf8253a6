#include "tools/calzone/archive_link.hpp"

#include <unistd.h>

#include <cstdlib>

#include "tools/calzone/client.hpp"

namespace calzone::tools {
namespace {

// Code that was compiled for an executable expects all variables within its own module. So the
// library binds its symbols to itself, and has its own C++ runtime and standard streams.
constexpr const char* kStreams =
    R"(extern void* dlsym(void*, const char*);)"
    R"(__attribute__((visibility("hidden"))) void *stdin, *stdout, *stderr;)"
    R"(__attribute__((constructor(101))) static void copy_streams(void) {)"
    R"(  stdin = *(void**)dlsym(0, "stdin");)"
    R"(  stdout = *(void**)dlsym(0, "stdout");)"
    R"(  stderr = *(void**)dlsym(0, "stderr");)"
    R"(})";
constexpr const char* kLinkCommand =
    "${CXX:-c++} -shared -fPIC -static-libstdc++ -Wl,-Bsymbolic,-z,defs $LDFLAGS -x c - -x none";

}  // namespace

ScratchFile shared_library_from(const std::string& archive, std::span<const std::string> symbols) {
  if (access(archive.c_str(), R_OK) != 0) fail_io("open", archive);
  ScratchFile library;
  std::string command =
      concat("printf %s ", shell_word(kStreams), " | ", kLinkCommand, " -o ", library.path());
  for (const std::string& symbol : symbols) command += " -u " + symbol;
  command +=
      concat(" ", shell_word(archive.starts_with('/') ? archive : "./" + archive), " $LDLIBS >&2");
  // The shell splits the user's flags.
  if (std::system(command.c_str()) != 0) {
    fail(CALZONE_ERROR_ARGUMENT, "cannot link ", in_quotes(archive),
         "; name any other libraries that it needs in LDLIBS, and compile it with -fPIE or -fPIC");
  }
  return library;
}

}  // namespace calzone::tools
