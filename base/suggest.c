#include "suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 64, LISTED_NAMES = 40 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/** Letters inserted, dropped, changed or swapped; case is free. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_NAME), columns = strnlen(b, LONGEST_NAME);
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

const char *spd_suggest(const char *typed, const char *const *names, size_t count)
{
    const size_t length = strlen(typed);
    const char *nearest = NULL, *same_start = NULL;
    size_t best = (length + 1) / 3 + 1;
    for (size_t i = 0; i < count; i++) {
        const size_t distance = edit_distance(typed, names[i]);
        if (distance < best) {
            best = distance;
            nearest = names[i];
        }
        const size_t shared = least(length, strlen(names[i]));
        if (!same_start && shared >= 3 && strncasecmp(typed, names[i], shared) == 0) {
            same_start = names[i];
        }
    }
    return nearest ? nearest : same_start;
}

static void append(spd_error *error, const char *before, const char *name, const char *after)
{
    const size_t used = strlen(error->message);
    snprintf(error->message + used, sizeof error->message - used, "%s%.80s%s", before, name, after);
}

void spd_error_list(spd_error *error, const char *const *names, size_t count)
{
    for (size_t i = 0; i < least(count, LISTED_NAMES); i++) {
        append(error, i > 0 ? ", " : "", names[i], "");
    }
    append(error, count == 0 ? "none" : "", "", count > LISTED_NAMES ? " and more" : "");
}

void spd_error_suggest(spd_error *error, const char *typed, const char *const *names, size_t count)
{
    const char *nearest = spd_suggest(typed, names, count);
    if (nearest) {
        append(error, "; did you mean '", nearest, "'?");
    } else if (count > 0) {
        append(error, "; the choices are ", "", "");
        spd_error_list(error, names, count);
    }
}
