// Every kind of query on a Calzone index, as a client of the public headers makes it.
#include <calzone_genome.h>
#include <calzone_spans.h>
#include <interface.h>

#include <array>

#include "tools/bench/library.hpp"
#include "tools/common/handle.hpp"

namespace calzone::bench {
namespace {

// The number of positions or documents that a call with a capacity asks for.
constexpr size_t kCapacity = 100;

uint64_t value_of(const calzone_match& match) { return match.from + match.distance; }
uint64_t value_of(const calzone_line& line) { return line.from + line.number + line.length; }
uint64_t value_of(const calzone_hit& hit) { return hit.document + hit.offset + hit.distance; }
uint64_t value_of(const calzone_tally& tally) { return tally.document * tally.count; }
uint64_t value_of(const calzone_span& span) { return span.from + span.to + span.count; }
uint64_t value_of(const calzone_repeat& repeat) { return repeat.length; }

template <class Result>
int receive(void* outcome, const Result* result) {
  static_cast<Outcome*>(outcome)->add(value_of(*result));
  return CALZONE_GO_ON;
}

int receive_positions(void* outcome, const uint64_t* positions, size_t number) {
  static_cast<Outcome*>(outcome)->add_all({positions, number});
  return CALZONE_GO_ON;
}

int receive_text(void* outcome, const char* /*text*/, size_t length) {
  static_cast<Outcome*>(outcome)->sum += length;
  return CALZONE_GO_ON;
}

int receive_word(void* outcome, const uint8_t* /*word*/, size_t length, uint64_t count) {
  static_cast<Outcome*>(outcome)->add(length * count);
  return CALZONE_GO_ON;
}

// One turn. Its constructor prepares the arrays of a batch, which is not timed.
class Turn {
 public:
  Turn(calzone_index* index, const Work& work, Outcome& outcome)
      : index_(index), work_(work), outcome_(outcome), batch_(work.patterns), numbers_(size()) {
    // An index of documents can be shorter than the text from which the starts were drawn.
    const uint64_t length = LOADED(calzone_length)(index);
    for (size_t at = 0; at < size() && length >= batch_.lengths[at]; ++at) {
      from_.push_back(work.starts[at] % (length - batch_.lengths[at] + 1));
      to_.push_back(from_.back() + batch_.lengths[at]);
    }
    outcome.watch = {};
  }

  void count() {
    for (const std::string& pattern : work_.patterns)
      outcome_.add(ask<uint64_t>(LOADED(calzone_count), data(pattern), pattern.size()));
  }

  void count_batch() {
    on_batch(LOADED(calzone_count_batch), numbers_.data());
    outcome_.add_all(numbers_);
  }

  void count_many() {
    on_batch(LOADED(calzone_count_many), options(), numbers_.data(), nullptr);
    outcome_.add_all(numbers_);
  }

  // The classic call allocates its result, as the peers do.
  void locate() {
    for (const std::string& pattern : work_.patterns) {
      ulong* positions = nullptr;
      const auto found =
          ask<ulong>(LOADED(locate), const_cast<uchar*>(data(pattern)), pattern.size(), &positions);
      outcome_.add_all({positions, found});
      std::free(positions);
    }
  }

  // Which occurrences are chosen is unspecified, so only their number is compared.
  void locate_some() {
    std::array<uint64_t, kCapacity> positions;
    for (const std::string& pattern : work_.patterns) {
      outcome_.results += ask<size_t>(LOADED(calzone_locate), data(pattern), pattern.size(),
                                      positions.data(), kCapacity);
    }
  }

  void count_documents() {
    std::array<uint64_t, kCapacity> documents;
    std::array<uint64_t, kCapacity> counts;
    for (const std::string& pattern : work_.patterns) {
      outcome_.add_all(
          {counts.data(), ask<size_t>(LOADED(calzone_count_documents), data(pattern),
                                      pattern.size(), documents.data(), counts.data(), kCapacity)});
    }
  }

  void locate_each() { on_each(LOADED(calzone_locate_each), receive_positions); }
  void next_words() { on_each(LOADED(calzone_next_words), options(), receive_word); }
  void regex() { on_each(LOADED(calzone_locate_regex), options(), receive<calzone_match>); }
  void grep() { on_each(LOADED(calzone_grep), options(), receive<calzone_line>); }
  void approximate() {
    on_each(LOADED(calzone_locate_approximate), options(), receive<calzone_match>);
  }

  void locate_many() { stream(LOADED(calzone_locate_many), receive<calzone_hit>); }
  void tally_many() { stream(LOADED(calzone_tally_many), receive<calzone_tally>); }
  void spans() { stream(LOADED(calzone_find_spans), receive<calzone_span>); }

  void overlap() {
    on_batch(LOADED(calzone_measure_overlap), options(), numbers_.data());
    outcome_.add_all(numbers_);
  }

  void matching_statistics() {
    for (const std::string& pattern : work_.patterns) {
      numbers_.resize(pattern.size());
      require(LOADED(calzone_matching_statistics)(index_, data(pattern), pattern.size(), options(),
                                                  numbers_.data()));
      outcome_.add_all(numbers_);
    }
  }

  void write_hits() {
    const calzone_reads reads = {sizeof reads, size(), batch_.starts.data(), batch_.lengths.data()};
    require(
        LOADED(calzone_write_hits)(index_, &reads, options(), receive_text, &outcome_, nullptr));
  }

  void duplicates() {
    require(LOADED(calzone_find_duplicates)(index_, options(), receive<calzone_hit>, &outcome_));
  }

  void extract() {
    uint8_t* out = extracted();
    for (size_t at = 0; at < from_.size(); out += batch_.lengths[at++])
      require(LOADED(calzone_extract)(index_, from_[at], to_[at], out));
  }

  void extract_many() {
    require(LOADED(calzone_extract_many)(index_, from_.data(), to_.data(), from_.size(), options(),
                                         extracted()));
  }

  void longest() {
    on_cursors([&](calzone_cursor* cursor) { outcome_.add(LOADED(calzone_cursor_count)(cursor)); });
  }

  void extensions() {
    on_cursors([&](calzone_cursor* cursor) {
      std::array<uint64_t, 256> counts;
      require(LOADED(calzone_cursor_extensions)(cursor, side(), counts.data()));
      outcome_.add_all(counts);
    });
  }

  void cursor_locate() {
    on_cursors([&](calzone_cursor* cursor) {
      require(LOADED(calzone_cursor_locate)(cursor, receive_positions, &outcome_));
    });
  }

  // Adds 1 for each leaf. With the option "depths", it adds the string depth of each inner node.
  void traverse() {
    const bool with_depths = work_.options == "depths";
    std::vector<calzone_node> above;
    auto node = ask<calzone_node>(LOADED(calzone_node_root));
    while (true) {
      while (node.to - node.from > 1) {
        outcome_.add(with_depths ? ask<uint64_t>(LOADED(calzone_node_depth), node) : 0);
        above.push_back(node);
        node = ask<calzone_node>(LOADED(calzone_node_first_child), node);
      }
      outcome_.add(1);
      for (; !above.empty() && above.back().to == node.to; above.pop_back()) node = above.back();
      if (above.empty()) return;
      node = ask<calzone_node>(LOADED(calzone_node_next_sibling), node);
    }
  }

  void links() {
    for (const uint64_t start : from_) {
      auto node =
          ask<calzone_node>(LOADED(calzone_node_parent), calzone_node{start + 1, start + 2});
      for (uint64_t step = 0; step < kMostLinks && node.from > 0; ++step) {
        node = ask<calzone_node>(LOADED(calzone_node_suffix_link), node);
        outcome_.add(node.from);
      }
    }
  }

  void repeats() {
    const uint64_t min_length = tools::number_argument("the length", work_.options);
    require(LOADED(calzone_find_repeats)(index_, min_length, receive<calzone_repeat>, &outcome_));
  }

  void add() {
    for (const std::string& pattern : work_.patterns) {
      const std::string name = concat(LOADED(calzone_documents)(index_));
      ask<uint64_t>(LOADED(calzone_add_document), name.data(), name.size(), data(pattern),
                    pattern.size());
    }
  }

  // For each pattern, it removes the document at a random position.
  void remove() {
    for (const uint64_t start : work_.starts) {
      uint64_t document = 0;
      ask<uint64_t>(LOADED(calzone_document_at), start % LOADED(calzone_length)(index_), &document);
      require(LOADED(calzone_remove_document)(index_, document));
    }
  }

  // It removes every second document and adds its text again. The result is the size in memory.
  void replace_half() {
    std::vector<uint8_t> text;
    for (uint64_t number = 0, end = LOADED(calzone_documents)(index_); number < end; number += 2) {
      const auto document = ask<calzone_document>(LOADED(calzone_document_info), number);
      const std::string name(document.name, document.name_length);
      text.resize(document.to - document.from);
      require(LOADED(calzone_extract)(index_, document.from, document.to, text.data()));
      require(LOADED(calzone_remove_document)(index_, number));
      ask<uint64_t>(LOADED(calzone_add_document), name.data(), name.size(), text.data(),
                    text.size());
    }
    outcome_.results = LOADED(calzone_size)(index_);
  }

 private:
  static const uint8_t* data(const std::string& pattern) { return bytes_of(pattern).data(); }
  size_t size() const { return work_.patterns.size(); }
  const char* options() const { return work_.options.c_str(); }
  uint8_t* extracted() { return reinterpret_cast<uint8_t*>(outcome_.extracted.data()); }
  int side() const { return work_.options == "right" ? CALZONE_RIGHT : CALZONE_LEFT; }

  // Returns what the call stores through its last argument.
  template <class Result, class Call, class... Arguments>
  Result ask(Call call, Arguments... arguments) {
    Result result{};
    require(call(index_, arguments..., &result));
    return result;
  }

  template <class Call, class... Arguments>
  void on_each(Call call, Arguments... arguments) {
    for (const std::string& pattern : work_.patterns)
      require(call(index_, data(pattern), pattern.size(), arguments..., &outcome_));
  }

  template <class Call, class... Arguments>
  void on_batch(Call call, Arguments... arguments) {
    require(call(index_, batch_.starts.data(), batch_.lengths.data(), size(), arguments...));
  }

  template <class Call, class Receive>
  void stream(Call call, Receive callback) {
    on_batch(call, options(), callback, &outcome_, nullptr);
  }

  // Calls `use` with a cursor that has taken as much of each pattern as occurs.
  template <class Use>
  void on_cursors(Use use) {
    for (const std::string& pattern : work_.patterns) {
      const std::unique_ptr<calzone_cursor, void (*)(calzone_cursor*)> cursor(
          ask<calzone_cursor*>(LOADED(calzone_cursor_open)), LOADED(calzone_cursor_close));
      size_t taken = 0;
      require(LOADED(calzone_cursor_extend)(cursor.get(), side(), data(pattern), pattern.size(),
                                            &taken));
      if (taken > 0) use(cursor.get());
    }
  }

  calzone_index* index_;
  const Work& work_;
  Outcome& outcome_;
  tools::StringArrays<uint8_t> batch_;
  std::vector<uint64_t> numbers_;
  std::vector<uint64_t> from_;
  std::vector<uint64_t> to_;
};

}  // namespace

void run_query(calzone_index* index, const Work& work, Outcome& outcome) {
  static const std::map<std::string, void (Turn::*)()> queries = {
      {"count", &Turn::count},
      {"count_batch", &Turn::count_batch},
      {"count_many", &Turn::count_many},
      {"locate", &Turn::locate},
      {"locate_some", &Turn::locate_some},
      {"count_documents", &Turn::count_documents},
      {"locate_each", &Turn::locate_each},
      {"next_words", &Turn::next_words},
      {"regex", &Turn::regex},
      {"grep", &Turn::grep},
      {"approximate", &Turn::approximate},
      {"locate_many", &Turn::locate_many},
      {"tally_many", &Turn::tally_many},
      {"spans", &Turn::spans},
      {"overlap", &Turn::overlap},
      {"matching_statistics", &Turn::matching_statistics},
      {"write_hits", &Turn::write_hits},
      {"duplicates", &Turn::duplicates},
      {"extract", &Turn::extract},
      {"extract_many", &Turn::extract_many},
      {"longest", &Turn::longest},
      {"extensions", &Turn::extensions},
      {"cursor_locate", &Turn::cursor_locate},
      {"replace_half", &Turn::replace_half},
      {"traverse", &Turn::traverse},
      {"links", &Turn::links},
      {"repeats", &Turn::repeats},
      {"add", &Turn::add},
      {"remove", &Turn::remove}};
  const auto query = queries.find(work.query);
  if (query == queries.end()) fail(CALZONE_ERROR_ARGUMENT, "there is no query ", work.query);
  Turn turn(index, work, outcome);
  (turn.*query->second)();
}

}  // namespace calzone::bench
