#include "src/engine/stored_text/text_store.hpp"

#include <cmath>
#include <map>

#include "tests/support/budgets.hpp"
#include "tests/support/containers.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

const std::array<std::string, 3> kStores = {"store=zstd", "store=ebds", "store=packed"};

Options store_options(const std::string& options) {
  return {options, std::array{kStoreOption, kOrderOption}};
}

uint64_t store_size(const Handle& index) {
  return part_size(index, "store.model") + part_size(index, "store.blocks");
}

void expect_pieces(const TextStore& store, std::string_view text, size_t number) {
  Random random(text.size());
  std::vector<Range> ranges = {{0, text.size()}};
  std::string expected(text);
  while (ranges.size() < number) {
    const uint64_t from = random.below(text.size() + 1);
    const std::string_view piece =
        text.substr(from, random.below(random.below(4) == 0 ? 9000 : 300));
    expected += piece;
    ranges.push_back({from, from + piece.size()});
  }
  std::vector<uint8_t> bytes(expected.size());
  std::vector<Piece> pieces;
  pieces.reserve(ranges.size());
  for (uint8_t* out = bytes.data(); const Range range : ranges)
    pieces.push_back({range, std::exchange(out, out + range.size())});
  store.extract(pieces);
  EXPECT(chars_of(bytes) == expected);
}

TEST_EACH(any_piece_of_a_hard_text_is_read_back, kStores.size()) {
  std::vector<std::string> texts = {repeated("a", 70'000),
                                    random_text(all_bytes(), 70'000),
                                    random_text(all_bytes(), 5000) + prose(70'000),
                                    repeated(random_text(all_bytes(), 900), 70'000),
                                    fibonacci_frequencies(22),
                                    fibonacci_word(70'000),
                                    genome(150'000),
                                    versions(3000, 30)};
  for (unsigned bits = 1; bits <= 7; ++bits)
    texts.push_back(random_text(all_bytes().substr(0, 1 << bits), 5000) + "\xFF\xFF\xFE");
  for (const size_t edge : {1, 8, 256, 2048, 4096, 8192}) {
    for (const size_t length : {edge - 1, edge, edge + 1}) texts.push_back(prose(length));
  }
  for (const std::string& text : texts) {
    for (const std::string_view level : cpu_level_names()) {
      if (skips_case()) continue;
      note(concat(kStores[run], ", text ", &text - texts.data(), ", ", level));
      setenv("CALZONE_CPU", std::string(level).c_str(), 1);
      expect_pieces(TextStore(Text(bytes_of(text)), store_options(kStores[run]), Job(2)), text, 60);
    }
  }
}

TEST_EACH(every_backend_takes_a_store_or_says_why_not, modes().size()) {
  const Expected expected(prose(9000), 10);
  const std::string options = concat(modes()[run], " ", kStores[run % kStores.size()]);
  if (modes()[run] == "index=dyn") return EXPECT_THROWS("its text changes", build("", options));
  if (modes()[run] == "index=sa" || modes()[run].ends_with("text=plain"))
    return EXPECT_THROWS("stores the plain text", build("", options));
  const Handle built = build(expected.text(), options);
  EXPECT(store_size(built) > 0);
  EXPECT_OK(calzone_save(built.get(), "index"));
  for (const char* how : {"", "map memory=1", "memory=1"}) expected.check(open("index", how), 40);
  EXPECT_OK(calzone_save(build(expected.text(), calzone_options(built.get())).get(), "again"));
  EXPECT(read_file("again") == read_file("index"));
}

TEST(store_none_is_the_default) {
  EXPECT(image_of(build(prose(999), "store=none")) == image_of(build(prose(999))));
  EXPECT_THROWS("order needs store=ebds", build("", "store=zstd order=2"));
  EXPECT_THROWS("zstd", build("", "store=gzip"));
}

TEST(zstd_trains_a_dictionary) {
  const Handle index = build(prose(400'000), "store=zstd");
  EXPECT(part_size(index, "store.model") > 4000 && store_size(index) < 200'000);
}

TEST(packed_takes_the_fewest_bits_with_rare_bytes_apart) {
  constexpr size_t kLength = 400'000;
  const auto bits = [](const std::string& text) {
    return std::lround(80.0 * static_cast<double>(store_size(build(text, "store=packed"))) /
                       kLength);
  };
  std::string bases = random_text("ACGT", kLength).replace(5000, 90'000, 90'000, 'N');
  for (size_t at = 0; at < kLength; at += 9001) bases[at] = "RY\n"[at % 3];
  EXPECT_EQ(bits(bases), 20);
  EXPECT_EQ(bits(random_text("ab", kLength)), 10);
  EXPECT_EQ(bits(random_text("ACDEFGHIKLMNPQRSTVWY", kLength)), 50);
  EXPECT_EQ(bits(random_text(all_bytes(), kLength)), 80);
}

double entropy_bytes(std::string_view text, size_t order) {
  std::map<std::string_view, double> counts;
  for (size_t at = 0; at + order < text.size(); ++at)
    for (const size_t length : {order, order + 1}) ++counts[text.substr(at, length)];
  double bits = 0;
  for (const auto& [string, count] : counts)
    bits += (string.size() == order ? count : -count) * std::log2(count);
  return bits / 8;
}

TEST(ebds_is_near_the_entropy_and_chooses_the_smallest_order) {
  const std::string text = prose(300'000);
  uint64_t least = UINT64_MAX;
  for (size_t order = 0; order <= kOrderOption.most; ++order) {
    note(concat("order ", order));
    const Handle index = build(text, concat("samplerate=0 store=ebds order=", order));
    EXPECT_EQ(text_of(index, 0, text.size()), text);
    least = std::min(least, store_size(index));
    if (order > 3) continue;
    const auto share =
        static_cast<double>(part_size(index, "store.blocks")) / entropy_bytes(text, order);
    EXPECT(share > 1 && share < 1.15);
  }
  EXPECT_EQ(store_size(build(text, "store=ebds")), least);
}

TEST(an_order_whose_model_does_not_fit_is_refused) {
  write_file("text", random_text(all_bytes(), 3'000'000));
  const std::string options = "store=ebds order=3";
  EXPECT_THROWS("give a lower order",
                build_file("text", concat(options, " memory=", least_budget("text", options))));
}

TEST_EACH(the_least_budget_is_kept_and_gives_the_same_store, kStores.size()) {
  const std::string text = run == 2 ? genome(5'000'000) : prose(5'000'000);
  write_file("text", text);
  const uint64_t least = least_budget("text", kStores[run]);
  const uint64_t peak = peak_growth([&] {
    const Handle index = build_file("text", concat(kStores[run], " memory=", least));
    EXPECT_OK(calzone_save(index.get(), "streamed"));
  });
  EXPECT(peak <= least || is_sanitized() || is_emulated());
  EXPECT(read_file("streamed") == image_of(build(text, kStores[run])));
}

// The checksums of the file are forged, and those of the store remain.
TEST_EACH(damage_is_found_as_it_is_read, kStores.size()) {
  const std::string text = prose(100'000) + " the last words";
  const Handle sound = build(text, kStores[run]);
  const std::string file = image_of(sound);
  const auto changed_at = [&](size_t from_end) {
    std::string changed = file;
    changed[Layout(bytes_of(file), file.size(), "").blocks_end - 64 - from_end] ^= 4;
    save_container(unchecked_container(bytes_of(changed)), "damaged");
    return open("damaged", "map");
  };
  const Handle last_block = changed_at(100);
  EXPECT_EQ(text_of(last_block, 0, 90'000), text.substr(0, 90'001));
  uint8_t byte = 0;
  EXPECT_FAILS(calzone_extract(last_block.get(), 99'999, 100'000, &byte), CALZONE_ERROR_DAMAGED,
               "of its stored text does not match");
  EXPECT_THROWS("block", matches_of(calzone_locate_regex, last_block, "the last words", ""));
  const Handle model = changed_at(store_size(sound) + part_size(sound, "store.ends.bits") - 9);
  EXPECT_EQ(count_of(model, "last words"), 1);
  EXPECT_FAILS(calzone_extract(model.get(), 0, 1, &byte), CALZONE_ERROR_DAMAGED, "model");
}

// As if the checksums had been forged.
TEST_EACH(a_decoder_is_safe_with_any_bytes, kStores.size()) {
  const std::string text = prose(70'000);
  const Codec& codec = std::array{&zstd_codec(), &ebds_codec(), &packed_codec()}[run][0];
  const Encoder encoder = codec.train(TextSource::of(bytes_of(text)), {}, Job(1));
  std::vector<uint8_t> code;
  encoder.make()(bytes_of(text).first(codec.block_size), code);
  Random random(run);
  const auto damaged = [&](Bytes sound) {
    std::vector<uint8_t> bytes(sound.begin(), sound.end());
    for (uint64_t left = random.below(2) * random.below(bytes.size() / 4); left > 0; --left)
      bytes[random.below(bytes.size())] = static_cast<uint8_t>(random.below(256));
    if (random.below(4) == 0) bytes.resize(random.below(bytes.size()));
    return Array<uint8_t>::copy_of(bytes);
  };
  size_t sound = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Array<uint8_t> block = damaged(code);
    std::vector<uint8_t> out(1 + random.below(codec.block_size));
    const std::string error = error_of([&] {
      codec.open(damaged(encoder.model.section().bytes))
          ->decode({0, block.section().bytes, codec.block_size}, {0, out.size()}, out.data());
    });
    if (error != "no error") EXPECT_HAS(error, "damaged");
    sound += text.starts_with(chars_of(out)) ? 1 : 0;
  }
  EXPECT(sound > 50 && sound < 500);
}

TEST(without_samples_a_store_still_extracts_and_scans) {
  const Texts texts = {prose(50'000), "one needle\n"};
  const Handle index = build_documents(texts, "samplerate=0 store=packed");
  const Handle usual = build_documents(texts);
  EXPECT_EQ(text_of(index, 0, UINT64_MAX), text_of(usual, 0, UINT64_MAX));
  EXPECT_EQ(matches_of(calzone_locate_regex, index, "ne+dle", ""), Matches{{50'005, 50'011, 0}});
  EXPECT_EQ(matches_of(calzone_locate_approximate, index, "one noodle", "mismatches=2"),
            Matches{{50'001, 50'011, 2}});
  EXPECT_THROWS("only counts and extracts", hits_of(index, {"needle"}));
}

TEST(shards_keep_their_store_through_changes) {
  Texts texts = {prose(9000), prose(7000, 2), genome(6000)};
  build_shards("folder", texts, "shard_size=10000 store=ebds");
  texts.push_back(prose(500, 3));
  Writing(calzone_writer_open, "folder", "compact").add("doc 3", texts[3]).commit();
  const Handle index = open("folder");
  calzone_shard last = {sizeof last};
  EXPECT_OK(calzone_shard_info(index.get(), calzone_shards(index.get()) - 1, &last));
  EXPECT_HAS(calzone_options(last.index), "store=ebds");
  const Texts patterns = {texts[3].substr(9, 7), "GATTA"};
  expect_same_lines(answers_of(index, patterns), answers_of(build_documents(texts), patterns));
}

}  // namespace
}  // namespace calzone::test
