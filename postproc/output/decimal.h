/* Fast decimal text for doubles that reads back to the same bits. */
#ifndef SPD_DECIMAL_H
#define SPD_DECIMAL_H

#include <stdint.h>

/** Room that either function may need. */
enum { SPD_DECIMAL_BYTES = 32 };

/** Writes up to 15 digits where those give the value back and 17 otherwise, in the manner of %g,
 *  or nan, inf or -inf. Returns the end of the text, which is not terminated. */
char *spd_decimal_put(char *text, double value);

char *spd_decimal_put_count(char *text, uint64_t count);

/** A terminated text, for use in one expression: spd_decimal_of(x).text */
typedef struct {
    char text[SPD_DECIMAL_BYTES];
} spd_decimal;

spd_decimal spd_decimal_of(double value);

#endif
