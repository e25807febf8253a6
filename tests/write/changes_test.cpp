// Changes to a sharded index.
#include <sys/wait.h>
#include <unistd.h>

#include <map>
#include <set>

#include "src/collection/manifest.hpp"
#include "src/write/merge_plan.hpp"
#include "tests/support/fault_sweeps.hpp"
#include "tests/support/faults.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

// A plain list of named strings beside the index "folder".
class Model {
 public:
  explicit Model(uint64_t seed) : random_(seed) {}

  void change() {
    Writing writer(calzone_writer_open, "folder",
                   concat("replace threads=1", random_.below(12) == 0 ? " compact" : ""));
    for (uint64_t steps = 1 + random_.below(3); steps > 0; --steps) {
      if (kept_.empty() || random_.below(5) < 3) {
        add(writer);
        continue;
      }
      const auto chosen =
          std::next(kept_.begin(), static_cast<int64_t>(random_.below(kept_.size())));
      writer.remove(chosen->first);
      kept_.erase(chosen);
    }
    writer.commit();
  }

  void add(Writing& writer) {
    constexpr std::string_view kAlphabets[] = {"ab", "abAB\n", {"ab\0\1", 4}};
    const std::string name = concat("name ", random_.below(40));
    std::string text =
        random_text(kAlphabets[random_.below(3)], random_.below(random_.below(8) == 0 ? 500 : 40),
                    random_.below(1000));
    if (random_.below(20) == 0) text += all_bytes();
    writer.add(name, text);
    std::erase_if(kept_, [&](const auto& document) { return document.second.first == name; });
    kept_[next_++] = {name, text};
  }

  void check_against_strings() const {
    const Handle index = open("folder", "map");
    EXPECT_EQ(calzone_documents(index.get()), next_);
    Texts texts;
    for (uint64_t number = 0; number < next_; ++number) {
      calzone_document document{};
      EXPECT_OK(calzone_document_info(index.get(), number, &document));
      EXPECT_EQ(document.is_removed == 0, kept_.contains(number));
      if (document.is_removed != 0) continue;
      const auto& [name, text] = kept_.at(number);
      std::string bytes(document.to - document.from, ' ');
      EXPECT_OK(calzone_extract(index.get(), document.from, document.to, classic(bytes)));
      EXPECT(bytes == text && std::string_view(document.name, document.name_length) == name);
      texts.push_back(text);
    }
    for (const std::string& pattern : patterns_) {
      EXPECT_EQ(positions_of(index, pattern), scan_each(texts, pattern));
      EXPECT_EQ(count_of(index, pattern), scan_each(texts, pattern).size());
    }
  }

  void check_against_one_index() const {
    if (kept_.empty()) return;
    Writing one(calzone_writer_create, "one", "samplerate=4");
    for (const auto& [number, document] : kept_) one.add(document.first, document.second);
    one.commit();
    expect_same_lines(answers_of(open("folder"), patterns_), answers_of(open("one"), patterns_));
  }

 private:
  Random random_;
  Texts patterns_ = {"abbabb", "aBAb", std::string("a\0b", 3), "\1\1", "b\n"};
  std::map<uint64_t, std::pair<std::string, std::string>> kept_;
  uint64_t next_ = 0;
};

void expect_no_stray_files() {
  const Manifest manifest = Manifest::read("folder");
  std::set<std::string> names = {"calzone.lock", "calzone.manifest"};
  for (const auto* list : {&manifest.shards, &manifest.removals}) {
    for (const Manifest::Entry& entry : *list) names.insert(shard_file_name(entry.id));
  }
  EXPECT_EQ(files_in("folder"), join(names, " "));
}

TEST_EACH(seeded_changes_follow_a_list_of_strings, modes().size()) {
  Model model(run);
  Writing first(calzone_writer_create, "folder", modes()[run] + " samplerate=4 shard_size=400");
  model.add(first);
  first.commit();
  const int changes = (run == 0 ? 400 : 30) / (is_sampling() ? 3 : 1);
  for (int change = 1; change <= changes; ++change) {
    note(concat(modes()[run], ", change ", change));
    model.change();
    model.check_against_strings();
    if (change % 10 == 0) model.check_against_one_index();
  }
  expect_no_stray_files();
}

TEST(a_small_change_leaves_the_other_shards_alone) {
  Texts texts;
  for (uint64_t seed = 0; seed < 12; ++seed) texts.push_back(prose(999, seed));
  build_shards("folder", texts, "shard_size=4000");
  const Manifest built = Manifest::read("folder");
  Writing(calzone_writer_open, "folder").remove(5).add("new", "text").commit();
  const Manifest changed = Manifest::read("folder");
  EXPECT(changed.shards.size() == 4 && changed.removals.size() == 1);
  for (size_t at = 0; at < 3; ++at) EXPECT_EQ(changed.shards[at].id, built.shards[at].id);

  Writing(calzone_writer_open, "folder", "compact").commit();
  const Manifest compacted = Manifest::read("folder");
  EXPECT(compacted.removals.empty() && compacted.shards[0].id == built.shards[0].id &&
         compacted.shards[1].numbering.size() == 3);
  Writing(calzone_writer_open, "folder", "compact shard_size=1M").commit();
  EXPECT_EQ(calzone_shards(open("folder").get()), 1);
  expect_no_stray_files();
}

TEST(merges_keep_shards_few_and_work_in_proportion) {
  constexpr uint64_t kShardSize = 64 * kMiB;
  Random random(1);
  for (const uint64_t most : {100 * kKiB, 2 * kMiB, 20 * kMiB}) {
    std::vector<ShardState> shards;
    uint64_t added = 0;
    uint64_t rebuilt = 0;
    for (int change = 0; change < 3000; ++change) {
      added += shards.emplace_back(ShardState{1 + random.below(most), 0, true}).kept_bytes;
      std::vector<Range> merges = merges_after_change(shards, kShardSize);
      for (; !merges.empty(); merges.pop_back()) {
        const auto [begin, end] = merges.back();
        for (size_t at = begin + 1; at < end; ++at)
          shards[begin].kept_bytes += shards[at].kept_bytes;
        shards.erase(shards.begin() + static_cast<int64_t>(begin) + 1,
                     shards.begin() + static_cast<int64_t>(end));
        EXPECT(shards[begin].kept_bytes <= kShardSize);
        rebuilt += shards[begin].kept_bytes;
      }
      EXPECT(shards.size() <= 3 * added / kShardSize + 36);
    }
    EXPECT(rebuilt <= 5 * added);
  }
}

TEST(an_index_may_lose_every_document_and_grow_again) {
  build_shards("folder", {"one", "two"}, "shard_size=4 index=csa");
  Writing(calzone_writer_open, "folder").remove(0).remove(1).commit();
  const Handle empty = open("folder");
  EXPECT(calzone_shards(empty.get()) == 0 && calzone_backend(empty.get()) == std::string("none"));
  EXPECT_EQ(answers_of(empty, {"word"}), "length 0\ncounts 0\n'word' 0 at \n");
  EXPECT_THROWS("removed already", Writing(calzone_writer_open, "folder").remove(1));
  EXPECT_THROWS("no document 2", Writing(calzone_writer_open, "folder").remove(2));
  Writing(calzone_writer_open, "folder").add("doc 0", "three").commit();
  EXPECT_EQ(hits_of(open("folder"), {"ee"}), HitList{{0, 2, 3, 5, 0}});
  EXPECT_EQ(calzone_backend(open("folder").get()), std::string("csa"));
  EXPECT_THROWS("`replace`", Writing(calzone_writer_open, "folder").add("doc 0", "four"));
}

TEST(a_single_text_becomes_the_first_document) {
  for (const std::string text : {"text", ""}) {
    const Writing writer(calzone_writer_create, "folder", "shard_size=100");
    EXPECT_OK(calzone_writer_append(writer.get(), classic(text), text.size()));
    writer.commit();
    Writing(calzone_writer_open, "folder").add("next", "next").commit();
    EXPECT_EQ(hits_of(open("folder"), {"ext"}),
              text.empty() ? HitList{{0, 0, 1, 4, 0}} : HitList{{0, 0, 1, 4, 0}, {0, 1, 1, 4, 0}});
  }
}

TEST(shards_that_only_count_take_additions_and_go_only_whole) {
  build_shards("folder", {"aa", "aa", "aaaaa"}, "shard_size=6 samplerate=0");
  Writing(calzone_writer_open, "folder").add("new", "a").remove(2).commit();
  EXPECT_THROWS("samplerate=0", Writing(calzone_writer_open, "folder").remove(0).commit());
  EXPECT_HAS(warnings_of([] { Writing(calzone_writer_open, "folder", "compact").commit(); }),
             "not merged");
  EXPECT_EQ(count_of(open("folder"), "a"), 5);
}

// It adds a shard, rebuilds one, and makes a removal shard.
void change_all_kinds() {
  Writing(calzone_writer_open, "folder", "threads=1")
      .add("new", "a new needle")
      .remove(0)
      .remove(3)
      .commit();
}

TEST_EACH(a_kill_or_a_full_disk_leaves_the_old_index_or_the_new, 4) {
  const bool kills = run % 2 == 0;
  faults.no_unnamed_files = run >= 2;
  const Texts texts = {"a long first needle", "short", "a long third needle", "needle"};
  build_shards("folder", texts, "shard_size=27");
  change_all_kinds();
  const std::string after = answers_of(open("folder"), {"needle"});
  build_shards("folder", texts, "shard_size=27");
  const auto state = [&] {
    EXPECT_OK(calzone_verify("folder"));
    if (!kills) expect_no_stray_files();
    return answers_of(open("folder"), {"needle"});
  };
  EXPECT(interrupt_each_write(kills ? Interruption::kKill : Interruption::kFullDisk,
                              change_all_kinds, state, after) > 20);
  Writing(calzone_writer_open, "folder").commit();
  expect_no_stray_files();
}

TEST(changes_at_once_lose_nothing_and_queries_see_whole_states) {
  constexpr int kWriters = 3;
  constexpr int kChanges = 12;
  const Handle before = build_shards("folder", {"old"}, "shard_size=64");
  for (int writer = 0; writer < kWriters; ++writer) {
    if (fork() != 0) continue;
    for (int change = 0; change < kChanges; ++change) {
      Writing(calzone_writer_open, "folder", change % 4 == 3 ? "replace compact" : "replace")
          .add(concat("left ", writer, " ", change), "left")
          .add(concat("right ", writer, " ", change), "right")
          .add("latest", "latest")
          .commit();
    }
    _exit(0);
  }
  for (int running = kWriters, status = 0; running > 0;
       running -= waitpid(-1, &status, WNOHANG) > 0 ? 1 : 0) {
    const std::vector<uint64_t> counts =
        counts_of(open("folder", "map"), {"left", "right", "latest"});
    EXPECT(status == 0 && counts[0] == counts[1] && counts[2] == std::min<uint64_t>(1, counts[0]));
  }
  EXPECT_EQ(count_of(open("folder"), "left"), kWriters * kChanges);
  EXPECT_EQ(text_of(before, 0, 2), "old");
}

}  // namespace
}  // namespace calzone::test
