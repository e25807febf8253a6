// Counts the probes of a structure, which are its reads of up to a cache line from any of its
// arrays.
#pragma once

#include <utility>

#include "src/file/fields.hpp"

namespace calzone::test {

class ProbeCounter {
 public:
  // Loads the structure again, with a counting guard on each section.
  template <class Structure>
  void watch(Structure& structure) {
    Fields saving;
    structure.fields(saving);
    std::vector<Field> list = std::move(saving).list();
    for (Field& field : list) {
      if (!field.is_section) continue;
      const auto guard = std::make_shared<const Counting>(field.section, probes_);
      field.section = {{}, guard, guard.get()};
    }
    Fields loading(std::move(list), 3);
    structure.fields(loading);
  }

  // Returns the probes since the last call.
  uint64_t take() { return probes_.exchange(0); }

 private:
  class Counting final : public Guard {
   public:
    Counting(Section section, std::atomic<uint64_t>& probes)
        : Guard({0, section.size()}, nullptr, nullptr),
          section_(std::move(section)),
          probes_(probes) {}

    const uint8_t* view(Range bytes, Room& /*room*/) const override { return keep(bytes); }
    const uint8_t* keep(Range bytes) const override {
      probes_ += divide_up(bytes.size(), kCacheLine);
      return ask(bytes);
    }
    const uint8_t* ask(Range bytes) const noexcept override {
      return section_.bytes.data() + bytes.begin;
    }

   private:
    const uint8_t* fetch(Range bytes, uint8_t* /*room*/) const override { return keep(bytes); }

    Section section_;
    std::atomic<uint64_t>& probes_;
  };

  std::atomic<uint64_t> probes_ = 0;
};

}  // namespace calzone::test
