// "Did you mean ...?"
#ifndef KC_SOLVER_TEXT_SUGGEST_H
#define KC_SOLVER_TEXT_SUGGEST_H

#include <stddef.h>

// Insertions, deletions, changes and swaps of neighbours, ignoring letter case.
int kc_edit_distance(const char *a, const char *b);

// The candidate that `word` most likely stands for, or NULL if none is close.
const char *kc_nearest_word(const char *word, const char *const *candidates, size_t count);

#endif
