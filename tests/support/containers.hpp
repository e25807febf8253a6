// Reads the fields of an index file whose checksums may be wrong.
#pragma once

#include "src/file/layout.hpp"

namespace calzone::test {

// The sections point into `file`. Paged sections have no bytes.
inline Container unchecked_container(Bytes file) {
  Container container = Layout(file, file.size(), "the file").container;
  for (Field& field : container.fields) {
    if (field.is_section && !field.is_paged)
      field.section.bytes = file.subspan(field.extent.offset, field.extent.size);
  }
  return container;
}

}  // namespace calzone::test
