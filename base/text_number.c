/* Numbers, read quickly, correctly rounded, and the same in every locale. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "text.h"

enum { KEPT_DIGITS = 40, EXACT_DIGITS = 15, EXACT_POWER = 22, HUGE_POWER = 100000 };

/** digits 10^power */
typedef struct {
    char digits[KEPT_DIGITS + 24];
    int count;
    long power;
} decimal;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *scan_digits(const char *at, bool is_fraction, decimal *number)
{
    for (; is_digit(*at); at++) {
        if (number->count == KEPT_DIGITS) {
            number->power += !is_fraction;
            continue;
        }
        number->digits[number->count] = *at;
        number->count += number->count > 0 || *at != '0';
        number->power -= is_fraction;
    }
    return at;
}

static const char *scan_exponent(const char *at, decimal *number)
{
    if (*at != 'e' && *at != 'E' && *at != 'd' && *at != 'D') {
        return at;
    }
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digit)) {
        return at;
    }
    long power = 0;
    for (; is_digit(*digit); digit++) {
        power = power < HUGE_POWER ? 10 * power + (*digit - '0') : power;
    }
    number->power += at[1] == '-' ? -power : power;
    return digit;
}

static double round_to_double(decimal *number)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0) {
        return 0;
    }
    if (number->count > EXACT_DIGITS || labs(number->power) > EXACT_POWER) {
        // Without a decimal point, strtod does not depend on the locale.
        snprintf(number->digits + number->count, sizeof number->digits - KEPT_DIGITS, "e%ld",
                 number->power);
        return strtod(number->digits, NULL);
    }
    int64_t whole = 0;
    for (int i = 0; i < number->count; i++) {
        whole = 10 * whole + (number->digits[i] - '0');
    }
    // Both operands are exact, so the one operation rounds correctly.
    return number->power < 0 ? (double)whole / powers[-number->power]
                             : (double)whole * powers[number->power];
}

static const char *scan_special(const char *at, double sign, double *value)
{
    const bool is_nan = strncasecmp(at, "nan", 3) == 0;
    if (!is_nan && strncasecmp(at, "inf", 3) != 0) {
        return NULL;
    }
    at += strncasecmp(at, "infinity", 8) == 0 ? 8 : 3;
    if ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z') {
        return NULL;
    }
    *value = is_nan ? NAN : sign * INFINITY;
    return at;
}

const char *spd_number_scan(const char *text, double *value)
{
    const bool is_typeset_minus = text[0] == '\xE2' && text[1] == '\x88' && text[2] == '\x92';
    const double sign = *text == '-' || is_typeset_minus ? -1 : 1;
    const char *at = text + (is_typeset_minus ? 3 : *text == '-' || *text == '+');
    if (!is_digit(at[*at == '.'])) {
        return scan_special(at, sign, value);
    }
    decimal number = {0};
    at = scan_digits(at, false, &number);
    if (*at == '.') {
        at = scan_digits(at + 1, true, &number);
    }
    at = scan_exponent(at, &number);
    *value = sign * round_to_double(&number);
    return at;
}

bool spd_number_parse(const char *text, double *value)
{
    const char *end = spd_number_scan(text + strspn(text, " \t\n"), value);
    return end && end[strspn(end, " \t\n")] == '\0' && isfinite(*value);
}
