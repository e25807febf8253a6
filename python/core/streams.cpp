// The searches whose results are passed to a Python function in chunks. A chunk has an array of
// 64-bit numbers, and strings. The strings of lines have their lengths among the numbers. Those of
// hits are labels: a document's number and two lengths, followed by its name and its source.
#include <calzone_spans.h>

#include <deque>
#include <span>

#include "python/core/handle.hpp"

namespace calzone::python {
namespace {

struct Stop {
  std::atomic<bool> is_set = false;
};

struct Chunks {
  Call& call;
  const calzone_index* index;
  const py::function& take;
  bool has_labels;
  std::vector<uint64_t> numbers = {};
  std::string strings = {};
  size_t room = 1;                 // it grows, so that the first results come soon
  uint64_t document = UINT64_MAX;  // of the last result
  calzone_document described = {};
  std::string source = {};
  int status = CALZONE_OK;  // of describing the documents

  // Returns whether the document differs from that of the last result.
  bool move_to(uint64_t number) {
    if (std::exchange(document, number) == number || calzone_documents(index) == 0) return false;
    calzone_source found = {sizeof found};
    if (status == CALZONE_OK) status = calzone_document_info(index, number, &described);
    if (status == CALZONE_OK) status = calzone_document_source(index, number, &found);
    if (status != CALZONE_OK) return false;
    source = found.path;
    return true;
  }

  void put_name_and_source() {
    strings.append(std::string_view(described.name, described.name_length)).append(source);
  }

  int flush() {
    const int answer = numbers.empty() ? CALZONE_GO_ON : call.with_gil([&] {
      const py::bytes packed(reinterpret_cast<const char*>(numbers.data()),
                             numbers.size() * sizeof(uint64_t));
      return call_back(take, py::make_tuple(packed, py::bytes(strings))).cast<bool>();
    });
    numbers.clear();
    strings.clear();
    document = UINT64_MAX;
    return answer;
  }

  void put(std::initializer_list<uint64_t> some) { numbers.insert(numbers.end(), some); }
  void put(const calzone_hit& hit) {
    put({hit.pattern, hit.document, hit.offset, hit.end, hit.position, hit.distance,
         hit.reverse_strand != 0 ? 1U : 0U});
    if (!has_labels || !move_to(hit.document)) return;
    const std::array<uint64_t, 3> start = {document, described.name_length, source.size()};
    strings.append(reinterpret_cast<const char*>(start.data()), sizeof start);
    put_name_and_source();
  }

  void put(const calzone_span& span) {
    put({span.query, span.from, span.to, span.count, span.place_count, span.newly_covered});
    for (const calzone_hit& place : std::span(span.places, span.place_count)) put(place);
  }

  void put(const calzone_line& line) {
    move_to(line.document);
    put({line.document, described.name_length, source.size(), line.number,
         line.from - described.from, line.length, line.is_context != 0 ? 1U : 0U,
         line.match_count});
    for (const calzone_match& match : std::span(line.matches, line.match_count))
      put({match.from - line.from, match.to - line.from});
    put_name_and_source();
    strings.append(reinterpret_cast<const char*>(line.bytes), line.length);
  }

  template <class Item>
  static int receive(void* chunks, const Item* item) {
    constexpr size_t kMostRoom = size_t{256} << 10;
    Chunks& own = *static_cast<Chunks*>(chunks);
    own.put(*item);
    if (own.status != CALZONE_OK) return CALZONE_STOP;
    if (own.numbers.size() * sizeof(uint64_t) + own.strings.size() < own.room) return CALZONE_GO_ON;
    own.room = std::min(kMostRoom, 32 * own.room);
    return own.flush();
  }
};

// Runs search(index, chunks).
template <class Search>
void stream(Handle& handle, const py::function& take, const Stop& stop, Search search,
            bool has_labels = true) {
  handle.use(
      [&](calzone_index* index, Call& call) {
        Chunks chunks = {call, index, take, has_labels};
        const int status = search(index, &chunks);
        if (chunks.status != CALZONE_OK) return chunks.status;
        if (status == CALZONE_OK) chunks.flush();
        return status;
      },
      false, &stop.is_set);
}

// The spans of some chunks, as calzone_merge_spans takes them.
class SpanList {
 public:
  // Each item has the numbers of a chunk, and the position at which its shard starts.
  explicit SpanList(const py::list& chunks) {
    for (const py::handle item : chunks) {
      const Bytes packed(item.cast<py::tuple>()[0]);
      std::vector<uint64_t> numbers(packed.size() / sizeof(uint64_t));
      std::copy_n(packed.data(), numbers.size() * sizeof(uint64_t),
                  reinterpret_cast<uint8_t*>(numbers.data()));
      add(numbers, item.cast<py::tuple>()[1].cast<uint64_t>());
    }
  }

  std::vector<const calzone_span*> spans;

 private:
  void add(const std::vector<uint64_t>& numbers, uint64_t start) {
    for (size_t at = 0; at < numbers.size();) {
      const auto next = [&] { return numbers.at(at++); };
      auto& [span, places] = held_.emplace_back();
      span = {sizeof span, next(), next(), next(), next(), nullptr, next(), next()};
      while (places.size() < span.place_count)
        places.push_back({sizeof(calzone_hit), next(), next(), next(), next(), start + next(),
                          static_cast<unsigned>(next()), static_cast<int>(next())});
      span.places = places.data();
      spans.push_back(&span);
    }
  }

  std::deque<std::pair<calzone_span, std::vector<calzone_hit>>> held_;
};

}  // namespace

void bind_streams(py::module_& module, HandleClass& handle) {
  py::class_<Stop>(module, "Stop").def(py::init<>()).def("set", [](Stop& stop) {
    stop.is_set = true;
  });
  handle
      .def("locate_many",
           [](Handle& own, const Batch& batch, const std::string& options, bool has_labels,
              const py::function& take, const Stop& stop) {
             stream(
                 own, take, stop,
                 [&](calzone_index* index, Chunks* chunks) {
                   return calzone_locate_many(index, batch.starts.data(), batch.lengths.data(),
                                              batch.starts.size(), c_string(options),
                                              Chunks::receive<calzone_hit>, chunks, nullptr);
                 },
                 has_labels);
           })
      .def("spans",
           [](Handle& own, const Batch& batch, const std::string& options, const py::function& take,
              const Stop& stop) {
             stream(own, take, stop, [&](calzone_index* index, Chunks* chunks) {
               return calzone_find_spans(index, batch.starts.data(), batch.lengths.data(),
                                         batch.starts.size(), c_string(options),
                                         Chunks::receive<calzone_span>, chunks, nullptr);
             });
           })
      .def("merge_spans",
           [](Handle& own, const py::list& found, const std::string& options,
              const py::function& take, const Stop& stop) {
             const SpanList list(found);
             stream(own, take, stop, [&](calzone_index* /*index*/, Chunks* chunks) {
               return calzone_merge_spans(list.spans.data(), list.spans.size(), c_string(options),
                                          Chunks::receive<calzone_span>, chunks);
             });
           })
      .def("duplicates",
           [](Handle& own, const std::string& options, const py::function& take, const Stop& stop) {
             stream(own, take, stop, [&](calzone_index* index, Chunks* chunks) {
               return calzone_find_duplicates(index, c_string(options),
                                              Chunks::receive<calzone_hit>, chunks);
             });
           })
      .def("grep", [](Handle& own, const py::handle& expression, const std::string& options,
                      const py::function& take, const Stop& stop) {
        const Bytes bytes(expression);
        stream(own, take, stop, [&](calzone_index* index, Chunks* chunks) {
          return calzone_grep(index, bytes.data(), bytes.size(), c_string(options),
                              Chunks::receive<calzone_line>, chunks);
        });
      });
}

}  // namespace calzone::python
