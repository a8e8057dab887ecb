/* Wording errors and passing them on. */
#ifndef SPD_FAIL_H
#define SPD_FAIL_H

#include "spindrift/base.h"

__attribute__((format(printf, 2, 3))) void spd_error_set(spd_error *error, const char *format, ...);

/** Puts words, usually the place, in front of the message already there. */
__attribute__((format(printf, 2, 3))) void spd_error_prefix(spd_error *error, const char *format,
                                                            ...);

/** Words an error and has the value `status`. */
#define SPD_FAIL(status, error, ...) (spd_error_set(error, __VA_ARGS__), (status))

/** Returns a failed call's status to the caller. */
#define SPD_TRY(call)                                                                              \
    do {                                                                                           \
        const spd_status tried_ = (call);                                                          \
        if (tried_ != SPD_OK) {                                                                    \
            return tried_;                                                                         \
        }                                                                                          \
    } while (0)

/** Returns SPD_BAD_INPUT with the message unless the condition holds. */
#define SPD_REQUIRE(condition, error, ...)                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return SPD_FAIL(SPD_BAD_INPUT, error, __VA_ARGS__);                                    \
        }                                                                                          \
    } while (0)

/** Returns SPD_FAILED if an allocation gave NULL. */
#define SPD_ALLOCATED(pointer, error)                                                              \
    do {                                                                                           \
        if (!(pointer)) {                                                                          \
            return SPD_FAIL(SPD_FAILED, error, "out of memory");                                   \
        }                                                                                          \
    } while (0)

#endif
