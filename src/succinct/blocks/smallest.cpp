#include "src/succinct/blocks/smallest.hpp"

namespace calzone {
namespace {

std::optional<Coding> smallest_coding(const Summary& summary, unsigned row_bits) {
  if (summary.tallies().size() == 1)
    return Coding{Form::kOneSymbol, Block::header_size(1, row_bits)};
  const auto runs = summary.as_runs(row_bits);
  // A tree needs at least one bit per row.
  if (runs &&
      runs->size <= Block::header_size(summary.tallies().size(), row_bits) + summary.rows() / 8)
    return runs;
  const auto tree = summary.as_tree<1>(row_bits);
  return runs && (!tree || runs->size <= tree->size) ? runs : tree;
}

}  // namespace

std::optional<Coding> best_coding(const Summary& summary, unsigned row_bits) {
  const auto coding = smallest_coding(summary, row_bits);
  if (!coding || coding->form != Form::kBinaryTree) return coding;
  // Halving the number of levels is worth one sixteenth more bytes.
  const auto wide = summary.as_tree<2>(row_bits);
  return wide && wide->size <= coding->size + coding->size / 16 ? wide : coding;
}

}  // namespace calzone
