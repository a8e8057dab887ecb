/* The units that column names carry. */
#ifndef SPD_UNITS_H
#define SPD_UNITS_H

#include <stdbool.h>

/** SI value = factor value + offset */
typedef struct {
    double factor, offset;
} spd_conversion;

/** Reads units such as "mm", "J/kg", "m^2 s^-3", "/s" or "degC". False if `unit` is unknown or
 *  measures something else than `si_unit` does. An empty unit is taken to be SI. */
bool spd_unit_convert(const char *unit, const char *si_unit, spd_conversion *conversion);

/** Cuts a unit in brackets off a name such as "X (mm)" or "u [m/s]" and returns it, or "".
 *  The component in "Velocity[i]" or "U (0)" is no unit. */
const char *spd_unit_split(char *name);

#endif
