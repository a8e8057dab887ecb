/* Words for messages about a name that is not known. */
#ifndef SPD_SUGGEST_H
#define SPD_SUGGEST_H

#include "spindrift/base.h"

/** The name that `typed` most likely stands for, or NULL if none is near. */
const char *spd_suggest(const char *typed, const char *const *names, size_t count);

/** Appends "a, b, c" to the message, shortened if the names are many. */
void spd_error_list(spd_error *error, const char *const *names, size_t count);

/** Appends "; did you mean 'b'?", or if none is near, "; the choices are a, b, c". */
void spd_error_suggest(spd_error *error, const char *typed, const char *const *names, size_t count);

#endif
