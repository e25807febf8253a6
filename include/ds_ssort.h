/* The interface of ds_ssort.a, the suffix sorter that came with the first FM-index of Pizza&Chili.
 * Every Calzone index library defines both functions as weak symbols. If a program has its own
 * definitions, the linker uses those instead. */
#ifndef CALZONE_DS_SSORT_H
#define CALZONE_DS_SSORT_H

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the number of extra bytes that the caller should allocate after the text. The result is
 * never 0, because clients treat 0 as a failure. Both arguments tuned the original sorter, and are
 * ignored. */
int init_ds_ssort(int anchor_distance, int blind_sort_ratio);

/* Computes the suffix array of text[0..length). Writes the start position of each suffix to
 * suffixes[0..length), in the sorted order of the suffixes. The caller allocates both arrays. They
 * must not be NULL unless `length` is 0.
 *
 * The call does not modify the text, and does not read the extra bytes after it. It cannot fail: if
 * memory is short, it uses a slower algorithm. */
void ds_ssort(unsigned char* text, int* suffixes, int length);

#ifdef __cplusplus
}
#endif

#endif
