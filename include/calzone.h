/* Calzone: compressed full-text indexes. An index replaces a text. It can count and locate the
 * occurrences of any pattern, and extract any part of the text.
 *
 * Each subject has a header of its own. Read calzone_core.h first, for the conventions. These
 * headers are not included here:
 *
 *   calzone_batch.h     searches of any kind, for one pattern or many
 *   calzone_writer.h    building and changing an index on disk
 *   calzone_input.h     reading files, folders, FASTA and JSON
 *   calzone_sources.h   the files that documents came from
 *   calzone_spans.h     the parts of a query that occur in the text
 *   calzone_genome.h    SAM, BED and FASTA output
 *   calzone_succinct.h  sequences with rank and select */
#ifndef CALZONE_H
#define CALZONE_H

#include "calzone_build.h"     /* building in memory */
#include "calzone_core.h"      /* conventions, errors and callbacks */
#include "calzone_cursor.h"    /* extending a match byte by byte */
#include "calzone_documents.h" /* documents, their names and their lines */
#include "calzone_index.h"     /* opening, saving and describing an index */
#include "calzone_query.h"     /* counting, locating and extracting */
#include "calzone_rows.h"      /* the BWT and the suffix array */
#include "calzone_search.h"    /* grep, and shorthands for approximate and regular search */
#include "calzone_tree.h"      /* the suffix tree and maximal repeats */

#endif
