// tests/saved/2/full has a file of each layout of format version 2, with every section filled. A
// file that is missing is written to the build folder, to be copied.
#include <calzone_input.h>

#include <filesystem>

#include "src/file/index_file.hpp"
#include "tests/released/pinned.hpp"
#include "tests/support/sequences.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Each indexes a prefix of the pinned mixture that is long enough to fill every section.
constexpr std::pair<std::string_view, size_t> kFullIndexes[] = {
    {"index=af", 60'000},
    {"index=af lcp bidirectional", 60'000},
    {"index=af store=zstd", 140'000},
    {"index=af store=ebds order=2", 60'000},
    {"index=af store=packed", 60'000},
    {"index=ccsa", 20'000},
    {"index=csa -D2 1024", 60'000},
    {"index=fmlz optimal", 60'000},
    {"index=lz startrate=4", 20'000},
    {"index=rlfm layout=move sampling=runs", 20'000},
    {"index=rlfm subsample=64 sampling=runs", 20'000}};

std::string full_file(std::string name, const std::function<void(const char* path)>& save) {
  std::ranges::replace(name, ' ', '_');
  name.insert(0, "saved/2/full/");
  if (!std::filesystem::exists(in_source("tests/" + name))) {
    std::filesystem::create_directories(in_build("saved/2/full"));
    save(in_build(name).c_str());
  }
  return in_source("tests/" + name);
}

void expect_every_section_filled(const std::string& path) {
  const Container container = IndexFile(path).load();
  EXPECT_EQ(container.version, path.find("/saved/3/") == std::string::npos ? 2 : 3);
  for (const Field& field : container.fields) {
    note(concat(path, ", section ", field.name));
    EXPECT(!field.is_section || field.size() > 0);
  }
}

TEST_EACH(a_full_index_opens_whole, std::size(kFullIndexes)) {
  const std::string options(kFullIndexes[run].first);
  const std::string text = pinned_mixture().substr(0, kFullIndexes[run].second);
  const std::string path = full_file(options.substr(options.find('=') + 1), [&](const char* to) {
    EXPECT_OK(calzone_save(build(text, options).get(), to));
  });
  expect_every_section_filled(path);
  const Handle index = open(path, "map");
  Expected(text, 10).check(index, 20);
  check_pinned_additions(index, options, text);
  EXPECT(text_of(open(path), 0, text.size()) == text);
}

// The small saved sequences of the other kinds have every section filled already.
TEST_EACH(a_full_sequence_opens_whole, kSequenceKinds.size()) {
  const std::string_view kind = kSequenceKinds[run];
  if (kind != "static" && kind != "ebds")
    return expect_every_section_filled(in_source("tests/" + saved_sequence(kind)));
  // Only a large wavelet tree has hints, so its file is kept compressed.
  const std::string symbols =
      kind == "static" ? repeated("AACAGATT", 9'000'000) + "N" : pinned_mixture().substr(0, 20'000);
  const std::string packed = full_file(concat(kind, ".sequence.xz"), [&](const char* to) {
    const size_t appended = kind == "ebds" ? 100 : 0;
    const SequenceHandle made = make_sequence(kind, symbols.substr(0, symbols.size() - appended));
    if (appended > 0) {
      EXPECT_OK(calzone_sequence_insert(made.get(), symbols.size() - appended,
                                        classic(symbols) + symbols.size() - appended, appended));
    }
    EXPECT_OK(calzone_sequence_save(made.get(), "made"));
    write_file(to, output_of({"xz", "-c", "made"}));
  });
  write_file("sequence", output_of({"xz", "-dc", packed}));
  expect_every_section_filled("sequence");
  const SequenceHandle sequence = open_sequence("sequence", nullptr);
  EXPECT_EQ(calzone_sequence_length(sequence.get()), symbols.size());
  for (size_t from = 0; from <= symbols.size() - 200; from += (symbols.size() - 200) / 10) {
    std::string piece(200, '\0');
    EXPECT_OK(calzone_sequence_access(sequence.get(), from, from + piece.size(), classic(piece)));
    EXPECT_EQ(piece, symbols.substr(from, piece.size()));
    uint64_t number = 0;
    if (kind == "ebds") continue;
    EXPECT_OK(calzone_sequence_rank(sequence.get(), 'C', from / 8 * 8, &number));
    EXPECT_EQ(number, from / 8);
    EXPECT_OK(calzone_sequence_select(sequence.get(), 'G', from / 8, &number));
    EXPECT_EQ(number, from / 8 * 8 + 4);
  }
}

// Its manifest has notes and a removal shard, and its documents have every kind of note.
TEST(a_full_folder_opens_whole_and_follows_its_files) {
  const std::string first = pinned_letters("ACGT", 3000).substr(0, 1000);
  std::filesystem::create_directory("genomes");
  write_file("genomes/a.fa", concat(">long\n", first, "\n"));
  write_file("genomes/b.fa", ">short one\nGATtacaGG\n>gone\nCCCC\n");
  write_file("records.jsonl", R"({"id":"record","text":"some words","year":2001})"
                              "\n");
  const std::string path = full_file("tracked.shards", [](const char* to) {
    std::filesystem::create_directory("elsewhere");
    std::filesystem::copy("genomes", "elsewhere/genomes");
    std::filesystem::current_path("elsewhere");
    output_of({"calzone", "build", "--fasta", "genomes", "--shard-size=1M", "-o", to});
    output_of({"calzone", "remove", to, "gone"});
    output_of({"calzone", "add", to, "--jsonl", "--name-field=id", "../records.jsonl"});
    std::filesystem::current_path("..");
  });
  std::filesystem::copy(path, "folder");
  EXPECT_OK(calzone_verify("folder"));
  EXPECT_EQ(count_of(open("folder"), "CCCCC"), scan(first, "CCCCC").size());
  EXPECT_EQ(output_of({"calzone", "faidx", "folder", "short:2-8"}), ">short:2-8\nATtacaG\n");
  EXPECT_HAS(output_of({"calzone", "grep", "folder", "--json", "words"}), R"("year":2001)");
  // The record that was removed from b.fa stays removed.
  write_file("genomes/c.fa", ">new\n");
  EXPECT_EQ(output_of({"calzone", "status", "folder", "--root=."}), "new\tgenomes/c.fa\n");
}

}  // namespace
}  // namespace calzone::test
