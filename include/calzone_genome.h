/* Output in the file formats of genomics: SAM, BED, and regions as FASTA. The conventions of
 * calzone_core.h apply.
 *
 * These calls are for an index of FASTA records. The name of a record is the first word of its
 * header. For an index of a single text, every call returns CALZONE_ERROR_UNSUPPORTED. */
#ifndef CALZONE_GENOME_H
#define CALZONE_GENOME_H

#include "calzone.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Receives the next piece of output, text[0..length), which is not zero-terminated. */
typedef int (*calzone_on_text)(void* context, const char* text, size_t length);

/* A batch of sequencing reads. Each array has `number` entries. calzone_patterns_read and
 * calzone_patterns_field return arrays in this form. */
typedef struct calzone_reads {
  size_t size;                     /* the caller sets this to sizeof(calzone_reads) */
  size_t number;                   /* the number of reads */
  const uint8_t* const* sequences; /* the bases of each read */
  const size_t* lengths;           /* the length of each sequence */
  const uint8_t* const* names;     /* the name of each read, or NULL to use the sequences */
  const size_t* name_lengths;      /* the length of each name; ignored if `names` is NULL */
  const uint8_t* const* qualities; /* quality strings as long as the sequences, or NULL */
} calzone_reads;

/* Passes the header of a SAM file to `receive`. The header consists of an @HD line, an @SQ line for
 * each non-empty record, and a @PG line. `command_line` is the zero-terminated value of the CL tag
 * in the @PG line, or NULL to leave out that tag. Characters that SAM forbids in a record's name
 * become underscores, with a warning.
 *
 * Errors: CALZONE_ERROR_UNSUPPORTED if a record has no name, if two have the same, or if the index
 * contains proteins. CALZONE_ERROR_LIMIT if a record has over 2^31 - 1 bases. */
int calzone_write_sam_header(const calzone_index* index, const char* command_line,
                             calzone_on_text receive, void* context);

/* Searches for `reads` as calzone_locate_many does, and passes one line of output per hit to
 * `receive`. Sets *done to the number of reads whose output is complete, unless `done` is NULL. The
 * call accepts the options of calzone_locate_many, and these:
 *
 *   format=sam  Write SAM lines, without a header. This is the default, and cannot be combined with
 *               "regex". A read's best hit is its primary alignment, and its MAPQ is decided before
 *               "max" applies. A read without a hit is written as unmapped.
 *   format=bed  Write BED lines with six columns. The score is the distance.
 *
 * Errors: the errors of calzone_locate_many. CALZONE_ERROR_ARGUMENT if reads->size is too small.
 * CALZONE_ERROR_UNSUPPORTED if a hit lies in a record that has no name. */
int calzone_write_hits(const calzone_index* index, const calzone_reads* reads, const char* options,
                       calzone_on_text receive, void* context, size_t* done);

/* Extracts `number` regions, and passes them to `receive` as FASTA. The output has the soft-masking
 * and each U of the indexed files. Sets *done to the number of regions written, unless `done` is
 * NULL.
 *
 * Region i is the string regions[i][0..lengths[i]), of the form NAME, NAME:FROM or NAME:FROM-TO. As
 * in samtools, FROM and TO count from 1, and TO is inclusive. A region that extends past the end of
 * its record is truncated, with a warning. The options are:
 *
 *   width=N      The number of letters per line (default 60).
 *   reverse      Write the reverse complement, and append /rc to the region's name.
 *   source=PATH  Look for the records only in this source, as in calzone_list_sources.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a region is malformed, or if its name does not identify exactly
 * one record. */
int calzone_write_regions(const calzone_index* index, const char* const* regions,
                          const size_t* lengths, size_t number, const char* options,
                          calzone_on_text receive, void* context, size_t* done);

/* Passes the `number` documents with the numbers in `documents` to `receive` as FASTA. Each record
 * has its whole header, and the letters and the line length that it had in its file. The option
 * "width=N" sets another line length.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if a document does not exist. CALZONE_ERROR_UNSUPPORTED unless the
 * index contains sequences. */
int calzone_write_records(const calzone_index* index, const uint64_t* documents, size_t number,
                          const char* options, calzone_on_text receive, void* context);

#ifdef __cplusplus
}
#endif

#endif
