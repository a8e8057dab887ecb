/* Status codes, errors and the small value types of every spindrift interface. */
#ifndef SPINDRIFT_BASE_H
#define SPINDRIFT_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SPD_API extern "C" __attribute__((visibility("default")))
#else
#define SPD_API __attribute__((visibility("default")))
#endif

typedef enum {
    SPD_OK = 0,
    SPD_FAILED,     /**< the input was sound but the work failed: memory, disk, solver */
    SPD_BAD_INPUT,  /**< the message names the place, the value and the way out */
    SPD_INTERRUPTED /**< stopped on request */
} spd_status;

/** Receives the cause when a call returns anything but SPD_OK. */
typedef struct {
    char message[2048];
} spd_error;

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} spd_vec3;

typedef struct {
    double at[3][3]; /**< [row][column] */
} spd_mat3;

typedef struct {
    spd_vec3 min, max; /**< [m]; infinite where unbounded */
} spd_box;

/** The rigid motion x -> rotation x + shift; the rotation may include a reflection. */
typedef struct {
    spd_mat3 rotation;
    spd_vec3 shift; /**< [m] */
} spd_motion;

/** The library's version, as "major.minor.patch". */
SPD_API const char *spd_version(void);

#endif
