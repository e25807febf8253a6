/* A Pizza&Chili library that scans its text, for `calzone validate --library`. Its options name a
 * fault to show. As C++ it has the mangled names. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "old_interface.h"

static uchar* held;
static ulong text_length;
static char fault[16];

static int has_fault(const char* name) { return strcmp(fault, name) == 0; }

char* error_index(int e) {
  static char message[] = "out of luck";
  return e == 0 ? NULL : message;
}

int build_index(uchar* text, ulong length, char* build_options, void** index) {
  snprintf(fault, sizeof fault, "%s", build_options == NULL ? "" : build_options);
  puts("building");
  held = text;
  text_length = length;
  *index = fault;
  return has_fault("build") ? 7 : 0;
}

int get_length(void* index, ulong* length) {
  *length = text_length;
  return index == NULL;
}

int locate(void* index, uchar* pattern, ulong length, ulong** occ, ulong* numocc) {
  *occ = (ulong*)malloc((text_length + 1) * sizeof(ulong));
  *numocc = 0;
  for (ulong at = 0; at + length <= text_length; ++at) {
    if (memcmp(held + at, pattern, length) == 0) (*occ)[(*numocc)++] = at + has_fault("position");
  }
  if (has_fault("crash") && length > 40) abort();
  if (has_fault("exit") && length > 40) exit(0);
  return index == NULL;
}

int count(void* index, uchar* pattern, ulong length, ulong* numocc) {
  ulong* positions = NULL;
  const int status = locate(index, pattern, length, &positions, numocc);
  free(positions);
  return status;
}

int extract(void* index, ulong from, ulong to, uchar** snippet, ulong* snippet_length) {
  *snippet_length = to + 1 - from;
  *snippet = (uchar*)malloc(*snippet_length);
  memcpy(*snippet, held + from, *snippet_length);
  return index == NULL;
}

int display(void* index, uchar* pattern, ulong length, ulong numc, ulong* numocc,
            uchar** snippet_text, ulong** snippet_lengths) {
  const int status = locate(index, pattern, length, snippet_lengths, numocc);
  *snippet_text = (uchar*)malloc(*numocc * (length + 2 * numc) + 1);
  for (ulong i = 0; i < *numocc; ++i) {
    const ulong at = (*snippet_lengths)[i];
    const ulong from = at < numc ? 0 : at - numc;
    const ulong end = at + length + numc < text_length ? at + length + numc : text_length;
    memcpy(*snippet_text + i * (length + 2 * numc), held + from, end - from);
    (*snippet_lengths)[i] = end - from;
  }
  return status;
}
