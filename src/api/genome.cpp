// The calls of calzone_genome.h.
#include "src/api/query_options.hpp"
#include "src/collection/names.hpp"
#include "src/query/formats/hit_formats.hpp"

using namespace calzone;

namespace {

ReceiveText text_receiver(calzone_on_text receive, void* context) {
  return [receive = required(receive, "receive"), context](std::string_view text) {
    return receive(context, text.data(), text.size()) == CALZONE_GO_ON;
  };
}

}  // namespace

int calzone_write_sam_header(const calzone_index* index, const char* command_line,
                             calzone_on_text receive, void* context) {
  return guarded([&] {
    write_sam_header(index_of(index), or_empty(command_line), text_receiver(receive, context));
  });
}

int calzone_write_hits(const calzone_index* index, const calzone_reads* reads, const char* options,
                       calzone_on_text receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    const calzone_reads own = read_struct(reads, "reads");
    const Options given =
        batch_options(options, "calzone_write_hits", {{choice_option("format", "sam|bed")}});
    const bool as_bed = given.text("format") == "bed";
    if (!as_bed && given.flag("regex"))
      fail(CALZONE_ERROR_OPTION, "SAM needs sequences, so it cannot be used with `regex`");
    const Batch sequences = batch_of(own.sequences, own.lengths, own.number);
    const Batch names =
        own.names == nullptr ? sequences : batch_of(own.names, own.name_lengths, own.number);
    write_hits(index_of(index), {sequences, names, own.qualities}, batch_query(index, given),
               as_bed, text_receiver(receive, context), finished);
  });
}

int calzone_write_regions(const calzone_index* index, const char* const* regions,
                          const size_t* lengths, size_t number, const char* options,
                          calzone_on_text receive, void* context, size_t* done) {
  static constexpr OptionSpec kOptions[] = {number_option("width", 1), flag_option("reverse"),
                                            kSourceOption};
  return with_done(done, [&](size_t& finished) {
    const Options given = Options::all_known(or_empty(options), kOptions, "calzone_write_regions");
    std::vector<std::string_view> all(number);
    for (size_t at = 0; at < number; ++at)
      all[at] = name_from(required(regions, "regions")[at], required(lengths, "lengths")[at]);
    write_regions(
        index_of(index), all,
        {given.number("width", 60), given.flag("reverse"), given.list(kSourceOption.name)},
        text_receiver(receive, context), finished);
  });
}

int calzone_write_records(const calzone_index* index, const uint64_t* documents, size_t number,
                          const char* options, calzone_on_text receive, void* context) {
  return guarded([&] {
    const Options given = Options::all_known(or_empty(options), {{number_option("width", 1)}},
                                             "calzone_write_records");
    write_records(index_of(index), span_of(documents, number, "documents"),
                  given.number("width", 0), text_receiver(receive, context));
  });
}
