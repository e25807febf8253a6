#include "tests/support/shell.hpp"

#include <dlfcn.h>

#include "src/engine/backend.hpp"
#include "tests/support/indexes.hpp"

namespace calzone::test {
namespace {

constexpr std::string_view kClient =
    R"("$CALZONE_SOURCE/tests/clients/client.c" -I"$CALZONE_SOURCE/include" )";
constexpr std::string_view kAnswers = "11 2 4 abra acada\n";

TEST(headers_compile_in_every_dialect_and_order) {
  const char* const preludes[] = {
      "", "#include <stdio.h>\n#include <sys/types.h>\n",
      "#define uchar unsigned char\n#define uint unsigned int\n#define ulong unsigned long\n"};
  for (const char* prelude : preludes) {
    write_file(
        "use.c",
        concat(
            prelude,
            output_of(
                R"(cd "$CALZONE_SOURCE/include"; printf '#include <%s>\n' interface.h *.h string.h)"),
            "#include <sys/types.h>\nint use(uchar* text, uint size, ulong* out) {\n"
            "  return count(malloc(1), text, size, out) + length(0, out) + "
            "calzone_verify(\"\");\n}\n"));
    EXPECT_EQ(
        output_of(
            R"(flags=(-fsyntax-only -Wall -Wextra -pedantic -Werror -I"$CALZONE_SOURCE/include")
        for std in c89 gnu89 c99 gnu99 c11 c17 gnu17; do cc -std=$std "${flags[@]}" use.c; done
        for std in c++98 c++11 c++17 c++20; do c++ -std=$std "${flags[@]}" -x c++ use.c; done)"),
        "");
  }
}

TEST(old_and_new_clients_link_with_a_classic_archive_alone) {
  for (const char* compiler : {"cc -std=c89 ", "c++ -std=c++98 -x c++ "}) {
    for (const char* header : {"", "-DOLD_HEADER "}) {
      const std::string compile = concat(compiler, header, kClient, "-x none ");
      EXPECT_EQ(output_of(concat(R"(cp "$CALZONE_BUILD/lib/classic/SSA.a" .; )", compile,
                                 "SSA.a; ./a.out")),
                kAnswers);
      EXPECT_EQ(
          output_of(
              compile +
              R"(-L"$CALZONE_BUILD/lib" -lcalzone; LD_LIBRARY_PATH="$CALZONE_BUILD/lib" ./a.out saved)"),
          kAnswers);
    }
  }
}

TEST(the_archive_alone_chooses_the_backend) {
  const std::string link = concat("cc ", kClient, R"("$CALZONE_BUILD"/lib/classic/)");
  for (const char* archive : {"SAu.a", "af-index.a", "RLFM.a", "SA_BPE.a", "fm_index.a", "csa.a",
                              "lzindex.a", "RPSA.a", "SAc.a", "CCSA.a"}) {
    EXPECT_EQ(output_of(link + archive + "; ./a.out"), kAnswers);
  }
  EXPECT_EQ(files_in(),
            "a.out saved.af saved.ccsa saved.csa saved.fmi saved.lcsa saved.lz saved.rl saved.sa "
            "saved.sac");
  EXPECT_HAS(shell(link + "SSA.a; ./a.out saved.sa").out, "built with the backend 'sa'");
}

TEST(shared_libraries_export_the_headers_and_the_forwarders_alone) {
  EXPECT_EQ(output_of(R"(cd "$CALZONE_BUILD/lib"
      declared() { (cd "$CALZONE_SOURCE/include"; cat "$@") | cc -E -P - -fpreprocessed -w | grep -oP '^(int|unsigned|void|char|const|uint64_t|size_t)[a-z_ *]* \K\w+(?=\()' | sort; }
      for library in libcalzone*.so; do
        readelf -d "$library" | grep -F "soname: [$library.1]" >/dev/null
        exported=$(nm -DC --defined-only "$library" | cut -d' ' -f3- | sed '/^CALZONE_/d; s/[(@].*//' | sort)
        if [ "$library" = libcalzone-input.so ]; then diff <(echo "$exported") <(declared calzone_input.h); continue; fi
        diff <(echo "$exported") <(declared interface.h interface.h ds_ssort.h ds_ssort.h $(cd "$CALZONE_SOURCE/include"; ls calzone*.h | grep -v _input))
        nm -D "$library" | grep ' W length@' >/dev/null
        readelf -d "$library" | grep -E 'libz\.|lzma|bz2' || :
      done)"),
            "");
}

TEST(the_command_runs_on_the_shared_libraries) {
  EXPECT_EQ(
      output_of(
          R"(ln -s "$CALZONE_BUILD/tests/calzone-shared" shared; export LD_LIBRARY_PATH=$CALZONE_BUILD/lib
      echo banana | gzip >text.gz; ./shared build text.gz -o index; ./shared count index an
      ./shared build absent -o index 2>&1 || tar c text.gz | ./shared build - -o index 2>&1; ./shared count index an)"),
      "2\ncalzone: cannot open 'absent': No such file or directory\n"
      "2\n");
}

TEST(every_library_defines_the_released_symbols) {
  EXPECT_EQ(output_of(R"(cd "$CALZONE_BUILD/lib"; export LC_ALL=C
      missing() { nm --defined-only "$@" | cut -d' ' -f3 | sed 's/@@CALZONE_1\.0$//' | sort | comm -13 - "$CALZONE_SOURCE/tests/released/symbols.txt"; }
      for name in "" _{ssa,sa,af,rlfm,lcsa,fmlz,gn,fmi,csa,lz,dyn}; do
        missing -D "libcalzone$name.so.1"; missing -g "libcalzone$name.a"
      done)"),
            "");
}

TEST(later_symbols_keep_their_versions) {
  EXPECT_EQ(output_of(R"(cd "$CALZONE_BUILD/lib"; export LC_ALL=C
      nm -D --defined-only libcalzone.so libcalzone-input.so | grep -o '[^ ]*@@.*_1\.1$' | sort)"),
            read_file(in_source("tests/released/symbols-1.1.txt")));
}

// Release 1.0 had no symbol versions, so the program is linked with a library that has none.
TEST(a_program_linked_with_release_1_0_runs) {
  EXPECT_EQ(output_of(concat(R"(mkdir old
      sed 's/.*/void &(void) {}/' "$CALZONE_SOURCE/tests/released/symbols.txt" |
        cc -shared -fPIC -w -x c - -Wl,-soname,libcalzone.so.1 -o old/libcalzone.so
      for compiler in cc 'c++ -x c++'; do $compiler -DOLD_HEADER )",
                             kClient, R"(-x none -Lold -lcalzone
        LD_BIND_NOW=1 LD_LIBRARY_PATH="$CALZONE_BUILD/lib" ./a.out
      done)")),
            concat(kAnswers, kAnswers));
}

TEST(all_backends_load_into_one_process) {
  std::vector<void*> libraries;
  for (const Backend* backend : linked_backends()) {
    libraries.push_back(dlopen(in_build(concat("lib/libcalzone_", backend->name, ".so")).c_str(),
                               RTLD_NOW | RTLD_LOCAL));
    EXPECT(libraries.back() != nullptr);
  }
  for (size_t which = 0; which < libraries.size(); ++which) {
    const auto function = [&]<class Call>(Call*, const char* name) {
      return reinterpret_cast<Call*>(dlsym(libraries[which], name));
    };
    void* index = nullptr;
    ulong found = 0;
    EXPECT_EQ(function(build_index, "build_index")(classic("banana"), 6, nullptr, &index), 0);
    EXPECT_EQ(std::string(
                  function(calzone_backend, "calzone_backend")(static_cast<calzone_index*>(index))),
              linked_backends()[which]->name);
    EXPECT(function(count, "count")(index, classic("ana"), 3, &found) == 0 && found == 2);
    EXPECT_EQ(function(free_index, "free_index")(index), 0);
  }
}

}  // namespace
}  // namespace calzone::test
