#include "solver/text/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum {
    LONGEST_WORD = 63 // the rest of a longer one is not looked at
};

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

int kc_edit_distance(const char *a, const char *b) {
    const int length_a = (int)strnlen(a, LONGEST_WORD);
    const int length_b = (int)strnlen(b, LONGEST_WORD);
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= length_a; i++) {
        for (int j = 0; j <= length_b; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            int best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = smaller(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                best = smaller(best, cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = best;
        }
    }
    return cost[length_a][length_b];
}

static bool one_begins_the_other(const char *a, const char *b) {
    const int shared = smaller((int)strnlen(a, LONGEST_WORD), (int)strnlen(b, LONGEST_WORD));
    return shared >= 2 && strncasecmp(a, b, (size_t)shared) == 0;
}

const char *kc_nearest_word(const char *word, const char *const *candidates, size_t count) {
    const int tolerated = 1 + (int)strnlen(word, LONGEST_WORD) / 4;
    const char *nearest = NULL;
    int least = 0;
    for (size_t k = 0; k < count; k++) {
        const int distance = kc_edit_distance(word, candidates[k]);
        const bool close = distance <= tolerated || one_begins_the_other(word, candidates[k]);
        if (close && (!nearest || distance < least)) {
            nearest = candidates[k];
            least = distance;
        }
    }
    return nearest;
}
