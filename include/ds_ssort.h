/* The suffix sorter that came with the first FM-index of Pizza&Chili, as ds_ssort.a. Every Calzone
 * library defines both functions as weak symbols, so a program's own copy is used if it has one. */
#ifndef CALZONE_DS_SSORT_H
#define CALZONE_DS_SSORT_H

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the number of spare bytes to allocate after a text. It is never 0, which clients take for
 * a failure. Both arguments tuned the original sorter, and are ignored. */
int init_ds_ssort(int anchor_distance, int blind_sort_ratio);

/* Writes the start of each suffix of text[0..length) to suffixes[0..length), in sorted order. It
 * reads none of the spare bytes. It cannot fail: with too little memory it takes longer. */
void ds_ssort(unsigned char* text, int* suffixes, int length);

#ifdef __cplusplus
}
#endif

#endif
