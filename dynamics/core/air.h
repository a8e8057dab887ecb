/* The air as bodies meet it: the mean flow plus the eddies of their realization. Positions and
 * vectors are not wrapped. Beyond a periodic face the mean flow is read at the body's image, and
 * the eddies where the body really is, so that they have no seam. In a turning zone velocities are
 * relative to the frame: see turning.h. */
#ifndef SPD_CORE_AIR_H
#define SPD_CORE_AIR_H

#include "core/limiter.h"
#include "core/moisture.h"
#include "flow/near_wall.h"
#include "flow/zones.h"

/** What a reading holds beyond the mean air and the velocity. */
enum {
    SPD_AIR_MEAN_ONLY = 1, /**< and less: no eddies */
    SPD_AIR_VORTICITY = 2,
    SPD_AIR_ACCELERATION = 4,
    SPD_AIR_TEMPERATURE_SLOPE = 8,
    SPD_AIR_MOISTURE = 16
};

/** The eddies at a place; all zero where there are none. */
typedef struct {
    double k;          /**< [m^2/s^2] */
    double undamped_k; /**< [m^2/s^2] without the wall layer's factor */
    double time;       /**< [s] the integral time of a tracer's velocity */
    double length;     /**< [m] k^1.5/epsilon */
} spd_eddy_scales;

typedef struct {
    spd_air mean;
    spd_vec3 velocity; /**< mean plus fluctuation [m/s] */
    spd_eddy_scales eddies;
    bool is_inside, is_near_wall;
    spd_near_wall wall;         /**< if is_near_wall, which needs eddies and the wall layer */
    spd_vec3 vorticity;         /**< [1/s] absolute */
    spd_vec3 acceleration;      /**< of the fluid [m/s^2], absolute */
    spd_vec3 temperature_slope; /**< [K/m] */
    spd_moisture moisture;      /**< its pressure is always set */
} spd_local_air;

/** One thread's, for one body at a time. */
typedef struct {
    const spd_world *world;
    spd_probe *probe, *plain; /**< of the carrying flow, and of the file's own */
    spd_sampler *sampler;     /**< NULL without eddies */
    spd_limiter *limiter;
    spd_hygrometer hygrometer;
    bool has_periodic_patches;
    double top_spin;                   /**< [rad/s] of the flow's turning zones; 0 without any */
    double zeta_limit, integral_share; /**< of this field: see spd_eddy_scales */
    bool is_personal;                  /**< the body's view has left the field itself */
    uint64_t evaluations;
    spd_sampler_counters counted;
    spd_error refusal; /**< why air was last unusable; or empty */
    double refused_at; /**< [s] */
} spd_air_reader;

/** Release it even after a failure. */
spd_status spd_air_reader_init(spd_air_reader *reader, const spd_world *world, spd_error *error);
void spd_air_reader_release(spd_air_reader *reader);

/** For a new body, which sees the field as it is. */
void spd_air_reader_start(spd_air_reader *reader, uint64_t realization);

/** Adds the work since the start or the last call. */
void spd_air_reader_count(spd_air_reader *reader, spd_work *work);

/** A body that has reached `time` [s] has got past the air that was refused before then. */
static inline void spd_air_reader_forgive(spd_air_reader *reader, double time)
{
    if (time >= reader->refused_at) {
        reader->refusal.message[0] = '\0';
    }
}

/** The reason for a failed step: the air's fault if it had one, and else the solver's `trouble`. */
static inline const char *spd_air_reader_blame(const spd_air_reader *reader, const char *trouble)
{
    return reader->refusal.message[0] ? reader->refusal.message : trouble;
}

typedef struct {
    const spd_motion *image; /**< carries the body into the flow; NULL if it is there */
    spd_vec3 position;       /**< [m] */
    double time;             /**< [s] */
    const spd_moment *from;  /**< NULL, or the start of the step that would end here */
    unsigned wants;          /**< SPD_AIR_... */
} spd_air_query;

/** False if the step from `from` is too long, or if the air is unusable, as `refusal` then says. */
bool spd_air_read(spd_air_reader *reader, const spd_air_query *query, spd_local_air *air);

/** As spd_probe_trace, for a body with that image. */
bool spd_air_trace(spd_air_reader *reader, const spd_motion *image, spd_vec3 from, spd_vec3 to,
                   const double *standoff, spd_hit *hit);

/** As spd_probe_is_clear, likewise. */
bool spd_air_is_clear(spd_air_reader *reader, const spd_motion *image, spd_vec3 from, spd_vec3 to,
                      double radius);

/** Follows a segment through periodic faces, and through symmetry planes if `mirrors`, updating
 *  `image` on the way. Returns whether it meets another patch; `hit` is then in the segment's own
 *  coordinates. */
bool spd_air_follow(spd_air_reader *reader, spd_motion *image, bool mirrors, spd_vec3 from,
                    spd_vec3 to, spd_hit *hit);

/** As spd_mixing_steer and spd_mixing_push, at the query's place. */
void spd_air_steer(spd_air_reader *reader, double now, double strength, const spd_air_query *query);
void spd_air_push(spd_air_reader *reader, const spd_air_query *query, spd_vec3 normal,
                  double change);

#endif
