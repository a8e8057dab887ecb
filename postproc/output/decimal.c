#include "output/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide_integer;

/* The fast path needs powers of ten that are exact in a double. */
enum { LEAST_EXPONENT = -8, MOST_EXPONENT = 13 };

static const double POWERS_OF_TEN[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static const uint64_t POWERS_OF_FIVE[] = {1,
                                          5,
                                          25,
                                          125,
                                          625,
                                          3125,
                                          15625,
                                          78125,
                                          390625,
                                          1953125,
                                          9765625,
                                          48828125,
                                          244140625,
                                          1220703125,
                                          6103515625,
                                          30517578125,
                                          152587890625,
                                          762939453125,
                                          3814697265625,
                                          19073486328125,
                                          95367431640625,
                                          476837158203125,
                                          2384185791015625,
                                          11920928955078125,
                                          59604644775390625};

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

/* The double of these bits times 10^power, rounded to a whole number. */
static uint64_t scaled(uint64_t bits, int power)
{
    const uint64_t hidden_bit = (uint64_t)1 << 52, significand = bits % hidden_bit + hidden_bit;
    const int shift = 1075 - (int)(bits >> 52) - power;
    const wide_integer product = (wide_integer)significand * POWERS_OF_FIVE[power];
    return ((uint64_t)(product >> (shift - 1)) + 1) / 2;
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
    if (*exponent < LEAST_EXPONENT || *exponent >= MOST_EXPONENT) {
        return false;
    }
    *exponent += scaled(bits, 16 - *exponent) >= 100000000000000000U;
    *digits = scaled(bits, 16 - *exponent);
    const uint64_t fifteen = (*digits + 50) / 100;
    if ((double)(int64_t)fifteen / POWERS_OF_TEN[14 - *exponent] == value) {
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
    char figures[32] = ""; // copied in pieces of fixed size, which is fastest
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
        memcpy(text + 1 - exponent, figures, 17);
        return text + 1 - exponent + count;
    }
    const int whole = exponent < 0 ? 1 : exponent + 1;
    memcpy(text, figures, 17);
    text += whole;
    if (count > whole) {
        *text++ = '.';
        memcpy(text, figures + whole, 16);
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
    if (value > 0 && value < 1e9 && value == (double)(int32_t)value) {
        return spd_decimal_put_count(text, (uint64_t)value);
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
