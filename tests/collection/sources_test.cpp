// Sources and locks, through the C interface.
#include <sys/wait.h>
#include <unistd.h>

#include "src/file/places.hpp"
#include "tests/support/shards.hpp"
#include "tests/support/shell.hpp"

namespace calzone::test {
namespace {

void add_source(Writing& writing, const char* path, const Texts& ids) {
  const calzone_source source = {sizeof source, path, nullptr, nullptr, CALZONE_NAMES_IDS};
  tools::check(calzone_writer_begin_source(writing.get(), &source));
  for (const std::string& id : ids) writing.add(id, concat(id, " of ", path));
  tools::check(calzone_writer_end_source(writing.get(), nullptr, 0));
}

std::string sources_in(const Handle& index, const char* options = "") {
  std::string listed;
  EXPECT_OK(calzone_list_sources(
      index.get(), options,
      [](void* list, const calzone_source* source) {
        *static_cast<std::string*>(list) +=
            concat(source->path, ":", source->first_document, "+", source->documents, " ");
        return int{CALZONE_GO_ON};
      },
      &listed));
  return listed;
}

std::string numbers_named(const Handle& index, const char* name, const char* options) {
  std::string numbers;
  const size_t length = std::strlen(name);
  const auto receive = [](void* list, size_t, uint64_t which) {
    *static_cast<std::string*>(list) += concat(which, " ");
    return int{CALZONE_GO_ON};
  };
  tools::check(calzone_find_documents(index.get(), &name, &length, 1, options, receive, &numbers));
  return numbers;
}

TEST_EACH(every_mode_keeps_sources_through_joins_and_changes, modes().size()) {
  Texts ids;
  for (int id = 0; id < 130; ++id) ids.push_back(concat("id/", id));
  Writing first(calzone_writer_create, "first", modes()[run]);
  add_source(first, "a", ids);
  add_source(first, "b", {"id/7"});
  first.add("loose", "text").commit();
  EXPECT_EQ(sources_in(open("first", "map")), "a:0+130 b:130+1 ");

  const char* const input = "first";
  EXPECT_OK(calzone_join(&input, 1, "folder", nullptr, nullptr, nullptr));
  Writing change(calzone_writer_open, "folder", "replace compact");
  add_source(change, "./b", {"id/7", "id/8"});
  change.remove(0).commit();
  const Handle index = open("folder");
  EXPECT_EQ(sources_in(index), "a:1+129 ./b:132+2 ");
  EXPECT_EQ(sources_in(index, "source=b"), "./b:132+2 ");
  EXPECT_EQ(numbers_named(index, "id/7", "names=any source=a"), "7 ");
  EXPECT_THROWS("in 2 sources", numbers_named(index, "id/7", "names=any to_remove"));
  EXPECT_THROWS("no document", numbers_named(index, "id", "names=any"));
  calzone_source source = {sizeof source};
  EXPECT_OK(calzone_document_source(index.get(), 133, &source));
  EXPECT_EQ(std::string(source.place), working_folder() + "/b");
  EXPECT_OK(calzone_document_source(index.get(), 131, &source));
  EXPECT_EQ(std::string(source.path), "");
  EXPECT_FAILS(calzone_document_source(index.get(), 130, &source), CALZONE_ERROR_ARGUMENT,
               "removed");
}

TEST_EACH(a_wait_for_the_lock_can_be_cancelled_and_a_child_does_not_keep_it, 2) {
  finish_within(20);
  Writing(calzone_writer_create, "i", run == 0 ? "shard_size=1M" : "index=dyn")
      .add("a", "text")
      .commit();
  Writing first(calzone_writer_open, "i");
  calzone_set_poll_callback([](void*) { return int{CALZONE_STOP}; }, nullptr);
  EXPECT_THROWS("cancelled", Writing(calzone_writer_open, "i"));
  calzone_set_poll_callback(nullptr, nullptr);

  std::array<int, 2> ends{};
  EXPECT_EQ(pipe(ends.data()), 0);
  const pid_t child = fork();
  if (char byte = 0; child == 0) {
    close(ends[1]);
    const bool has_waited = read(ends[0], &byte, 1) == 0;
    _exit(has_waited && calzone_writer_commit(first.get()) != CALZONE_OK ? 0 : 1);
  }
  first.add("b", "text").commit();
  Writing(calzone_writer_open, "i").add("c", "text").commit();
  close(ends[1]);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  EXPECT_EQ(count_of(open("i"), "text"), 3);
}

}  // namespace
}  // namespace calzone::test
