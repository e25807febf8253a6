/* The suffix tree.
 *
 * A node is represented by the calzone_node of its string (its path label). A leaf has one row, and
 * its string is the whole suffix. If the requested node does not exist, a call returns CALZONE_OK
 * and sets the result to {0, 0}. If a range of rows is valid but is not a node, the result is
 * unspecified.
 *
 * In an index with documents, a string in the tree ends at the end of its document. If the
 * documents contain every byte value other than the newline, the separator is their rarest byte,
 * and strings also end at that byte inside a document.
 *
 * A call that needs a text position walks to a suffix array sample, as locating does. The other
 * calls take a few steps. These errors apply to all calls:
 *
 *   CALZONE_ERROR_ARGUMENT     A node is empty, or a range of rows is out of range.
 *   CALZONE_ERROR_UNSUPPORTED  The index is not one shard that was built with the option "lcp". */
#ifndef CALZONE_TREE_H
#define CALZONE_TREE_H

#include "calzone_rows.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Reads the LCP array. For each row in [from, to), writes to `lengths` the length of the longest
 * common prefix of that row's suffix and the previous row's suffix. The value of row 0 is 0.
 * `lengths` must have space for to - from entries. */
int calzone_lcp(const calzone_index* index, uint64_t from, uint64_t to, uint64_t* lengths);

/* Sets *root to the root, which covers all rows. */
int calzone_node_root(const calzone_index* index, calzone_node* root);

/* Sets *parent to the parent of `node`. The root has no parent. */
int calzone_node_parent(const calzone_index* index, calzone_node node, calzone_node* parent);

/* Sets *child to the first child of `node`, in row order. A leaf has no child. */
int calzone_node_first_child(const calzone_index* index, calzone_node node, calzone_node* child);

/* Sets *sibling to the next sibling of `node`, in row order. A last child has no next sibling. */
int calzone_node_next_sibling(const calzone_index* index, calzone_node node, calzone_node* sibling);

/* Sets *child to the child of `node` whose edge label starts with `byte`, if there is one. The call
 * needs a few text positions. */
int calzone_node_child(const calzone_index* index, calzone_node node, uint8_t byte,
                       calzone_node* child);

/* Sets *depth to the string depth of `node`, which is the length of its string. For a leaf, the
 * call needs one text position. */
int calzone_node_depth(const calzone_index* index, calzone_node node, uint64_t* depth);

/* Follows the suffix link of `node`. Sets *link to the node for the same string without its first
 * byte. A node whose string is empty has no suffix link. */
int calzone_node_suffix_link(const calzone_index* index, calzone_node node, calzone_node* link);

/* Sets *ancestor to the lowest common ancestor of the nodes `one` and `other`. */
int calzone_node_common_ancestor(const calzone_index* index, calzone_node one, calzone_node other,
                                 calzone_node* ancestor);

/* A maximal repeat. A later release may add members at the end. */
typedef struct calzone_repeat {
  calzone_node node; /* one row per occurrence; calzone_suffix_array returns their positions */
  uint64_t length;   /* the length of the repeated string */
} calzone_repeat;

/* Receives one repeat. */
typedef int (*calzone_on_repeat)(void* context, const calzone_repeat* repeat);

/* Finds the maximal repeats of at least `min_length` bytes, and passes them to `receive`. A maximal
 * repeat is a string that occurs more than once, and occurs less often if any byte is added on
 * either side. The repeats are sorted by descending length, and then by first row.
 *
 * The call reads every row before the first callback, and stores 24 bytes per repeat. To save
 * memory, it first finds only the longest 131,072 repeats. Each parallel task then stores at most
 * twice that many. If `receive` accepts all of them, the call searches again with a higher limit.
 *
 * Errors: CALZONE_ERROR_ARGUMENT if `min_length` is 0. */
int calzone_find_repeats(const calzone_index* index, uint64_t min_length, calzone_on_repeat receive,
                         void* context);

#ifdef __cplusplus
}
#endif

#endif
