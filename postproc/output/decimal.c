#include "output/decimal.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ten to these powers is exact in a double, and in a 64-bit significand. */
enum { EXACT_IN_DOUBLE = 22, EXACT_IN_LONG_DOUBLE = 27 };

static const long double POWERS_OF_TEN[EXACT_IN_LONG_DOUBLE + 1] = {
    1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
    1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
    1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};

static const char PAIRS[] = "00010203040506070809101112131415161718192021222324"
                            "25262728293031323334353637383940414243444546474849"
                            "50515253545556575859606162636465666768697071727374"
                            "75767778798081828384858687888990919293949596979899";

static char *put_by_libc(char *text, double value)
{
    int length = snprintf(text, SPD_DECIMAL_BYTES - 1, "%.15g", value);
    if (strtod(text, NULL) != value) {
        length = snprintf(text, SPD_DECIMAL_BYTES - 1, "%.17g", value);
    }
    return text + length;
}

/* Rounds by way of the significand's last bit, as a cast would switch the rounding mode twice. */
static uint64_t nearest_integer(long double value)
{
    const double high = (double)value;
    const double low = (double)(value - high) + 0x1.8p52 - 0x1.8p52;
    return (uint64_t)((int64_t)high + (int64_t)low);
}

static void put_eight_digits(char *text, uint32_t value)
{
    const size_t high = value / 10000, low = value % 10000;
    memcpy(text, PAIRS + 2 * (high / 100), 2);
    memcpy(text + 2, PAIRS + 2 * (high % 100), 2);
    memcpy(text + 4, PAIRS + 2 * (low / 100), 2);
    memcpy(text + 6, PAIRS + 2 * (low % 100), 2);
}

/* value = digits 10^(exponent - 16), with 17 digits. False where the powers are not exact. */
static bool split(double value, uint64_t *digits, int *exponent)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int binary = (int)(bits >> 52) - 1023;
    *exponent = (binary * 1233 + 4096 * 400) / 4096 - 400; // 1233/4096 is log10(2)
    if (LDBL_MANT_DIG < 64 || *exponent > 13 || 16 - *exponent > EXACT_IN_LONG_DOUBLE) {
        return false;
    }
    long double scaled = value * POWERS_OF_TEN[16 - *exponent];
    if (scaled >= 1e17L) {
        ++*exponent;
        scaled = value * POWERS_OF_TEN[16 - *exponent];
    }
    *digits = nearest_integer(scaled);
    const uint64_t fifteen = (*digits + 50) / 100;
    if (14 - *exponent > EXACT_IN_DOUBLE) {
        return false;
    }
    if ((double)(int64_t)fifteen / (double)POWERS_OF_TEN[14 - *exponent] == value) {
        *digits = fifteen * 100;
    }
    if (*digits == 100000000000000000U) {
        *digits /= 10;
        ++*exponent;
    }
    return true;
}

static char *put_digits(char *text, uint64_t digits, int exponent)
{
    char figures[17];
    figures[0] = (char)('0' + digits / 10000000000000000U);
    put_eight_digits(figures + 1, (uint32_t)(digits / 100000000 % 100000000));
    put_eight_digits(figures + 9, (uint32_t)(digits % 100000000));
    int count = 17;
    while (count > 1 && figures[count - 1] == '0') {
        count--;
    }
    if (exponent < 0 && exponent >= -4) {
        memset(text, '0', 5);
        text[1] = '.';
        memcpy(text + 1 - exponent, figures, sizeof figures);
        return text + 1 - exponent + count;
    }
    const int whole = exponent < 0 ? 1 : exponent + 1;
    memcpy(text, figures, sizeof figures);
    text += whole;
    if (count > whole) {
        *text++ = '.';
        memcpy(text, figures + whole, (size_t)(count - whole));
        text += count - whole;
    }
    if (exponent < 0) {
        *text++ = 'e';
        *text++ = '-';
        memcpy(text, PAIRS + 2 * (size_t)-exponent, 2);
        text += 2;
    }
    return text;
}

char *spd_decimal_put(char *text, double value)
{
    if (isnan(value)) {
        return stpcpy(text, "nan");
    }
    if (value == 0) {
        *text = '0';
        return text + 1;
    }
    *text = '-';
    text += value < 0;
    uint64_t digits;
    int exponent;
    return split(fabs(value), &digits, &exponent) ? put_digits(text, digits, exponent)
                                                  : put_by_libc(text, fabs(value));
}

char *spd_decimal_put_count(char *text, uint64_t count)
{
    char reversed[20];
    int length = 0;
    do {
        reversed[length++] = (char)('0' + count % 10);
        count /= 10;
    } while (count > 0);
    while (length > 0) {
        *text++ = reversed[--length];
    }
    return text;
}

spd_decimal spd_decimal_of(double value)
{
    spd_decimal decimal;
    *spd_decimal_put(decimal.text, value) = '\0';
    return decimal;
}
