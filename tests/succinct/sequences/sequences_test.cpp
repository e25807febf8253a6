#include "tests/support/sequences.hpp"

#include <cmath>
#include <filesystem>

#include "src/base/cpu.hpp"
#include "src/file/container.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// Rank and select are checked at one position in `step`, and at each rare symbol.
void check_sequence(const SequenceHandle& handle, std::string_view symbols, size_t step = 1) {
  const calzone_sequence* const sequence = handle.get();
  EXPECT_EQ(calzone_sequence_length(sequence), symbols.size());
  for (const size_t from : {size_t{0}, symbols.size() / 3, symbols.size()}) {
    std::string got(std::min<size_t>(symbols.size() - from, 700'000), '?');
    EXPECT_OK(calzone_sequence_access(sequence, from, from + got.size(), classic(got)));
    EXPECT_EQ(got, symbols.substr(from, got.size()));
  }
  if (calzone_sequence_kind(sequence) == std::string_view("ebds")) return;
  std::array<uint64_t, 256> ranks{};
  uint64_t got = 0;
  for (size_t at = 0; at < symbols.size(); ++at) {
    const auto symbol = static_cast<uint8_t>(symbols[at]);
    const uint64_t rank = ranks[symbol]++;
    if (at % step != 0 && rank > 3000) continue;
    uint8_t read = 0;
    EXPECT(calzone_sequence_access(sequence, at, at + 1, &read) == 0 && read == symbol);
    EXPECT(calzone_sequence_rank(sequence, symbol, at, &got) == 0 && got == rank);
    EXPECT(calzone_sequence_select(sequence, symbol, rank, &got) == 0 && got == at);
  }
  for (const uint8_t symbol : std::array<uint8_t, 5>{0, 1, 2, 'A', 255}) {
    EXPECT(calzone_sequence_rank(sequence, symbol, symbols.size(), &got) == 0 &&
           got == ranks[symbol]);
    for (const uint64_t rank : {ranks[symbol], UINT64_MAX})
      EXPECT(calzone_sequence_select(sequence, symbol, rank, &got) == 0 && got == symbols.size());
  }
}

std::string bits_with_one_in(size_t gap, size_t length) {
  return random_text(std::string(gap - 1, '\0') + '\1', length, length);
}

std::string symbols_for(std::string_view kind, size_t length) {
  return is_of_bits(kind) ? bits_with_one_in(5, length) : prose(length);
}

TEST_EACH(bits_of_every_length_and_density, 3 * cpu_level_names().size()) {
  setenv("CALZONE_CPU", std::string(cpu_level_names()[run / 3]).c_str(), 1);
  const std::string_view kind = kSequenceKinds[run % 3];
  for (size_t length = 0; length < 1400; ++length) {
    if (skips_case()) continue;
    const std::string bits = bits_with_one_in(1 + length % 9, length);
    check_sequence(make_sequence(kind, bits), bits);
  }
  const std::string zeros(100'000, '\0');
  for (const std::string& bits :
       {zeros, bits_with_one_in(2, 100'000), bits_with_one_in(3000, 300'000),
        concat(zeros, std::string(5000, '\1'), zeros, bits_with_one_in(2, 9000), zeros)})
    check_sequence(make_sequence(kind, bits), bits, 7);
}

TEST(a_sparse_sequence_may_be_very_long) {
  const std::array<uint64_t, 3> ones = {0, 5'000'000'000, kMaxTextLength - 1};
  const SequenceHandle bits = sequence_from([&](auto made) {
    return calzone_sequence_of_ones(ones.data(), 3, kMaxTextLength, nullptr, made);
  });
  uint64_t got = 0;
  EXPECT(calzone_sequence_rank(bits.get(), 1, ones[1] + 1, &got) == 0 && got == 2);
  EXPECT(calzone_sequence_select(bits.get(), 0, ones[1], &got) == 0 && got == ones[1] + 2);
  EXPECT(calzone_sequence_size(bits.get()) < 200);
  for (const char* options : {"kind=plain", "kind=rrr"}) {
    check_sequence(sequence_from([&](auto made) {
                     return calzone_sequence_of_ones(ones.data(), 1, 2, options, made);
                   }),
                   {"\1\0", 2});
  }
}

TEST_EACH(bytes_of_every_shape, 3) {
  const std::string_view kind = kSequenceKinds[3 + run];
  for (const std::string& text :
       {std::string(), std::string("a"), repeated("a", 70'000), prose(100'000), genome(200'000),
        fibonacci_frequencies(22), random_text(all_bytes(), 224 * 128 * 2)})
    check_sequence(make_sequence(kind, text), text, 3);
  // Only a long wavelet tree has hints.
  if (run == 0) check_sequence(make_sequence(kind, genome(8'000'000)), genome(8'000'000), 401);
}

double entropy_of(std::string_view symbols) {
  std::array<double, 256> counts{};
  for (const uint8_t symbol : bytes_of(symbols)) ++counts[symbol];
  double bits = 0;
  for (const double count : counts) {
    const double share = count / static_cast<double>(symbols.size());
    if (count > 0) bits -= share * std::log2(share);
  }
  return bits;
}

void expect_bits_per_symbol(const SequenceHandle& sequence, double most) {
  const double bits = 8 * static_cast<double>(calzone_sequence_size(sequence.get())) /
                      static_cast<double>(calzone_sequence_length(sequence.get()));
  note(concat(calzone_sequence_kind(sequence.get()), " takes ", std::to_string(bits), " of ",
              std::to_string(most)));
  EXPECT(bits <= most);
}

TEST_EACH(bits_have_the_sizes_that_the_header_states, is_sampling() ? 1 : 8) {
  const size_t gap = std::array{2, 3, 5, 17, 100, 165, 256, 2000}[run];
  const std::string bits = bits_with_one_in(gap, 1'000'000);
  const double share = static_cast<double>(std::ranges::count(bits, 1)) / 1e6;
  expect_bits_per_symbol(make_sequence("plain", bits), gap <= 100 ? 1.18 : 1.30);
  expect_bits_per_symbol(make_sequence("sparse", bits),
                         share * (2.6 - std::log2(share)) + 8 * 200 / 1e6);
  expect_bits_per_symbol(make_sequence("rrr", bits), entropy_of(bits) + 0.12);
}

TEST_EACH(bytes_have_the_sizes_that_the_header_states, is_sampling() ? 1 : 2) {
  const std::string text = run == 0 ? genome(1'000'000) : prose(1'000'000);
  expect_bits_per_symbol(make_sequence("static", text), 1.2 * entropy_of(text) + 0.2);
  const std::string skewed =
      run == 0 ? repeated("a", 999'999) + "b" : random_text(all_bytes(), 1'000'000);
  expect_bits_per_symbol(make_sequence("static", skewed), 1.2 * (entropy_of(skewed) + 2));
  const SequenceHandle changing = make_sequence("dynamic", text);
  expect_bits_per_symbol(changing, 1.25 * entropy_of(text) + 0.5);
  Random random(run);
  for (size_t piece = 0; piece < 125; ++piece) {
    const uint64_t from = random.below(text.size() - 4000);
    EXPECT_OK(calzone_sequence_erase(changing.get(), from, from + 4000));
    EXPECT_OK(
        calzone_sequence_insert(changing.get(), text.size() - 4000, classic(text) + from, 4000));
  }
  expect_bits_per_symbol(changing, 1.25 * entropy_of(text) + 0.5);
  if (run == 1) expect_bits_per_symbol(make_sequence("ebds", text), entropy_of(text));
}

TEST(appends_cost_ebds_what_the_header_states) {
  const std::string text = genome(2'100'000);
  const SequenceHandle grown = make_sequence("ebds", text.substr(0, 1'000'000));
  for (const size_t length : {1'060'000, 1'500'000, 1'990'000, 2'100'000}) {
    const uint64_t before = calzone_sequence_length(grown.get());
    EXPECT_OK(
        calzone_sequence_insert(grown.get(), before, classic(text) + before, length - before));
    const uint64_t whole =
        calzone_sequence_size(make_sequence("ebds", text.substr(0, length)).get());
    EXPECT(calzone_sequence_size(grown.get()) <= (length < 2'000'000 ? whole * 14 / 10 : whole));
  }
}

TEST(a_dynamic_sequence_follows_a_string) {
  Random random(1);
  std::string model = prose(20'000);
  const SequenceHandle sequence = make_sequence("dynamic", model);
  for (int round = 0; round < 600; ++round) {
    const size_t at = random.below(model.size() + 1);
    if (random.below(600) > static_cast<uint64_t>(round)) {
      const std::string piece =
          random_text(round % 3 == 0 ? all_bytes() : "ab", random.below(900), round);
      EXPECT_OK(calzone_sequence_insert(sequence.get(), at, classic(piece), piece.size()));
      model.insert(at, piece);
    } else {
      const size_t size = random.below(std::min<size_t>(model.size() - at, 1500) + 1);
      EXPECT_OK(calzone_sequence_erase(sequence.get(), at, at + size));
      model.erase(at, size);
    }
    if (round % 60 == 0) check_sequence(sequence, model, 11);
  }
  EXPECT_OK(calzone_sequence_erase(sequence.get(), 0, model.size()));
  check_sequence(sequence, "");
}

TEST(ebds_takes_appends_and_stays_compressed) {
  const std::string text = prose(1'200'000);
  SequenceHandle sequence = make_sequence("ebds", "");
  Random random(1);
  for (size_t length = 0, round = 0; length < text.size(); ++round) {
    const size_t size =
        std::min(text.size() - length, random.below(round % 50 == 49 ? 200'000 : 4000));
    EXPECT_OK(calzone_sequence_insert(sequence.get(), length, classic(text) + length, size));
    length += size;
    if (round % 40 != 0) continue;
    EXPECT_OK(calzone_sequence_save(sequence.get(), "saved"));
    sequence = open_sequence("saved", "map");
    check_sequence(sequence, text.substr(0, length));
  }
  check_sequence(sequence, text);
  EXPECT(calzone_sequence_size(sequence.get()) < text.size() * 6 / 10);
}

TEST_EACH(a_failed_insert_changes_nothing, 2) {
  const std::string text = prose(60'000);
  const SequenceHandle sequence = make_sequence(kSequenceKinds[4 + run], text);
  for (int64_t passes = 0;; passes += 1 + passes / 2) {
    faults.allocation.arm(passes);
    const int status =
        calzone_sequence_insert(sequence.get(), text.size(), classic(text), text.size());
    faults.allocation.fired();
    if (status == CALZONE_OK) break;
    EXPECT_EQ(status, CALZONE_ERROR_MEMORY);
    check_sequence(sequence, text, 997);
  }
  check_sequence(sequence, text + text, 997);
}

// It must never change, since the saved sequences hold it.
std::string saved_symbols(size_t kind) {
  std::string symbols(6000, '\0');
  for (size_t at = 0; at < symbols.size(); ++at)
    symbols[at] = static_cast<char>(kind < 3         ? at * at % 7 == 1
                                    : at % 1500 == 9 ? '\n'
                                                     : "ACGT"[at * at % 13 % 4]);
  return symbols;
}

TEST_EACH(a_sequence_that_a_release_saved_opens_whole, kSequenceKinds.size()) {
  const std::string name = saved_sequence(kSequenceKinds[run]);
  if (!std::filesystem::exists(in_source("tests/" + name))) {
    std::filesystem::create_directories(std::filesystem::path(in_build(name)).parent_path());
    EXPECT_OK(calzone_sequence_save(make_sequence(kSequenceKinds[run], saved_symbols(run)).get(),
                                    in_build(name).c_str()));
  }
  for (const char* options : {"", "map"})
    check_sequence(open_sequence(in_source("tests/" + name), options), saved_symbols(run));
}

// The sequence is so large that a few calls leave it guarded.
TEST_EACH(a_flipped_bit_of_a_mapped_sequence_gives_no_other_answer, kSequenceKinds.size()) {
  const std::string symbols = symbols_for(kSequenceKinds[run], 1'000'000);
  EXPECT_OK(calzone_sequence_save(make_sequence(kSequenceKinds[run], symbols).get(), "saved"));
  const auto answers = [&](const char* options) {
    const SequenceHandle sequence = open_sequence("saved", options);
    std::string all(3, '\0');
    tools::check(calzone_sequence_access(sequence.get(), 500'000, 500'003, classic(all)));
    for (uint64_t at = 1, got = 0; at < 4 && std::string(kSequenceKinds[run]) != "ebds"; ++at) {
      tools::check(calzone_sequence_rank(sequence.get(), symbols[0], 300'000 * at, &got));
      tools::check(calzone_sequence_select(sequence.get(), symbols[0], got / 2, &got));
      all += concat(" ", got);
    }
    return all;
  };
  const std::string sound = answers(nullptr);
  EXPECT(sweep_flips("saved", 500, [&] { EXPECT_EQ(answers("map"), sound); }).refused > 0);
}

TEST_EACH(a_damaged_file_is_refused_or_answers_safely, kSequenceKinds.size()) {
  const std::string symbols = symbols_for(kSequenceKinds[run], 3000);
  EXPECT_OK(calzone_sequence_save(make_sequence(kSequenceKinds[run], symbols).get(), "saved"));
  check_sequence(open_sequence("saved", nullptr), symbols);
  const std::string bytes = read_file("saved");
  for (size_t at = 0; at < bytes.size(); at += 13) {
    if (skips_case()) continue;
    write_file("cut", bytes.substr(0, at));
    EXPECT(error_of([] { open_sequence("cut", "map"); }) != "no error");
    write_file("changed", std::string(bytes).replace(at, 1, 1, static_cast<char>(~bytes[at])));
    EXPECT(error_of([] { open_sequence("changed", nullptr); }) != "no error");
    error_of([&] {
      const SequenceHandle mapped = open_sequence("changed", "map");
      std::string out(symbols.size(), '\0');
      calzone_sequence_access(mapped.get(), 0, out.size(), classic(out));
      for (uint64_t position = 0, got = 0; position < symbols.size(); position += 37) {
        calzone_sequence_rank(mapped.get(), symbols[position], position, &got);
        calzone_sequence_select(mapped.get(), symbols[position], position / 8, &got);
      }
      EXPECT(calzone_sequence_save(mapped.get(), "again") == CALZONE_ERROR_DAMAGED ||
             read_file("again") == bytes);
    });
  }
}

TEST_EACH(a_sequence_survives_failed_allocations_and_interrupted_saves, kSequenceKinds.size()) {
  const std::string symbols = symbols_for(kSequenceKinds[run], 3000);
  const std::string options = concat("kind=", kSequenceKinds[run]);
  const std::array<uint64_t, 2> words = {5, 6};
  fail_each_allocation([&] {
    calzone_sequence* made = nullptr;
    calzone_sequence* opened = nullptr;
    int status = run < 3 ? calzone_sequence_of_bits(words.data(), 128, options.c_str(), &made)
                         : calzone_sequence_of_bytes(classic(symbols), symbols.size(),
                                                     options.c_str(), &made);
    if (status == CALZONE_OK) status = calzone_sequence_save(made, "new");
    if (status == CALZONE_OK) status = calzone_sequence_open("new", nullptr, &opened);
    calzone_sequence_close(made);
    calzone_sequence_close(opened);
    return status;
  });
  const SequenceHandle sequence = open_sequence("new", nullptr);
  for (const Interruption how : {Interruption::kKill, Interruption::kFullDisk}) {
    write_file("saved", "old");
    EXPECT(interrupt_each_write(
               how, [&] { tools::check(calzone_sequence_save(sequence.get(), "saved")); },
               [] { return files_in() + read_file("saved"); }, "new saved" + read_file("new")) > 2);
  }
}

TEST(misuse_names_its_cause) {
  const SequenceHandle fixed = make_sequence("static", "abc");
  const SequenceHandle coded = make_sequence("ebds", "abc");
  const std::array<uint64_t, 2> ones = {3, 3};
  calzone_sequence* none = nullptr;
  uint64_t got = 0;
  EXPECT_FAILS(calzone_sequence_rank(fixed.get(), 'a', 4, &got), CALZONE_ERROR_ARGUMENT,
               "3 symbols");
  EXPECT_FAILS(calzone_sequence_erase(fixed.get(), 0, 1), CALZONE_ERROR_UNSUPPORTED,
               "static does not support erase");
  EXPECT_FAILS(calzone_sequence_rank(coded.get(), 'a', 1, &got), CALZONE_ERROR_UNSUPPORTED,
               "not support rank");
  EXPECT_FAILS(calzone_sequence_insert(coded.get(), 1, classic("a"), 1), CALZONE_ERROR_UNSUPPORTED,
               "at its end");
  EXPECT_FAILS(calzone_sequence_of_ones(ones.data(), 2, 9, nullptr, &none), CALZONE_ERROR_ARGUMENT,
               "must ascend");
  EXPECT_FAILS(calzone_sequence_of_ones(nullptr, 0, UINT64_MAX, nullptr, &none),
               CALZONE_ERROR_LIMIT, "limit");
  EXPECT_FAILS(calzone_sequence_of_bytes(nullptr, 0, "kind=sparse", &none), CALZONE_ERROR_OPTION,
               "static|");
  EXPECT_OK(calzone_sequence_save(fixed.get(), "sequence"));
  EXPECT_OK(calzone_save(build("text").get(), "index"));
  EXPECT_THROWS("is a saved sequence", open("sequence"));
  EXPECT_THROWS("is an index", open_sequence("index", nullptr));
  save_container({kSequenceBackend, 0, {}, 2}, "bare");
  EXPECT_THROWS("'bare' is damaged: its field mode", open_sequence("bare", nullptr));
}

}  // namespace
}  // namespace calzone::test
