/* The formats of genomics, for an index of FASTA records: SAM, BED, and regions as FASTA. The rules
 * of calzone.h hold here too. A record is named by the first word of its header. */
#ifndef CALZONE_GENOME_H
#define CALZONE_GENOME_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Receives output, a piece at a time. */
typedef int (*calzone_on_text)(void* context, const char* text, size_t length);

/* The arrays have `number` entries, as calzone_patterns_read and calzone_patterns_field give them.
 * The caller sets `size`. */
typedef struct calzone_reads {
  size_t size; /* sizeof(calzone_reads) */
  size_t number;
  const uint8_t* const* sequences;
  const size_t* lengths;
  const uint8_t* const* names; /* or NULL: each read is then named by its sequence */
  const size_t* name_lengths;
  const uint8_t* const* qualities; /* or NULL; each is as long as its sequence */
} calzone_reads;

/* Writes the header of a SAM file: @HD, an @SQ line for each record that is not empty, and @PG with
 * `command_line`, which may be NULL. It fails if two records have one name, or if SAM does not
 * allow a record's name. */
int calzone_write_sam_header(const calzone_index* index, const char* command_line,
                             calzone_on_text receive, void* context);

/* Searches for the reads as calzone_locate_many does, with its options, and writes a line for each
 * hit. It sets *done in the same way. The option "format=sam" is the default: a read with no hit
 * then has a line too, and a read's first hit of the least distance is its primary line. With
 * "format=bed", a line has six columns, and the score is the distance. */
int calzone_write_hits(const calzone_index* index, const calzone_reads* reads, const char* options,
                       calzone_on_text receive, void* context, size_t* done);

/* Writes `number` regions as FASTA, with the soft-masking of the indexed files. A region is NAME,
 * NAME:FROM or NAME:FROM-TO, counted from 1 and inclusive, as in samtools. One that goes past the
 * end of its record is cut, with a warning. It sets *done to the number of regions written, unless
 * `done` is NULL. `options` may be NULL:
 *
 *   width=N  letters on a line (default 60)
 *   reverse  write the reverse complement, and put /rc after the region's name */
int calzone_write_regions(const calzone_index* index, const char* const* regions,
                          const size_t* lengths, size_t number, const char* options,
                          calzone_on_text receive, void* context, size_t* done);

#ifdef __cplusplus
}
#endif

#endif
