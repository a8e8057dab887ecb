/* One fiber's journey. It depends on the world, the group's options and the fiber's id alone, so
 * fibers may be dealt to threads and ranks in any order, and saved and restored on the way. */
#ifndef SPD_FIBER_H
#define SPD_FIBER_H

#include "core/air.h"
#include "fibers/options.h"

typedef enum {
    SPD_FIBER_ACTIVE,    /**< still under way, or so at the run's end */
    SPD_FIBER_STUCK,     /**< a filament with a node on a sticky wall, or a reduced jet there */
    SPD_FIBER_ESCAPED,   /**< left the flow */
    SPD_FIBER_FAILED,    /**< the solver could not carry on */
    SPD_FIBER_COLLECTED, /**< a reduced jet that reached its collector */
    SPD_FIBER_BROKEN     /**< a melt that broke before its wheel, or at the nozzle */
} spd_fiber_fate;

typedef struct {
    spd_vec3 position;  /**< [m], not wrapped at periodic faces */
    spd_vec3 velocity;  /**< [m/s] */
    double diameter;    /**< [m] */
    double temperature; /**< [K]; the air's, unless the fiber is a melt */
    double tension;     /**< [N] */
    double length;      /**< [m] of fiber up to the next node: 0 at the end, and across a cut */
} spd_fiber_node;

/** The regularisations of a melt. */
typedef enum {
    SPD_BY_HARDENING,
    SPD_BY_FREEZING_RANGE,
    SPD_BY_SOLID_RATIO,
    SPD_BY_BREAK_DIAMETER,
    SPD_BY_CROWDING,
    SPD_BY_GUIDE,
    SPD_REGULARISATIONS
} spd_regularisation;

/** A piece that reached the collector or the take-up wheel. */
typedef struct {
    double time;        /**< [s] */
    spd_vec3 position;  /**< [m] */
    double speed;       /**< [m/s] */
    double diameter;    /**< [m] */
    double temperature; /**< [K] */
    double mass;        /**< [kg]; 0 for a reduced jet */
    /* Of a melt: */
    double mass_ahead;    /**< [kg] of the jet that left the nozzle before this piece */
    bool is_torn;         /**< the jet broke behind it */
    unsigned regularised; /**< bit r is set if regularisation r touched the diameter */
} spd_fiber_landing;

/** Receives what a fiber produces, as it goes. */
typedef struct {
    void *context;
    /** The nodes in flight at the world's output number `output`. */
    spd_status (*frame)(void *context, size_t output, const spd_fiber_node *nodes, size_t count,
                        spd_error *error);
    spd_status (*landing)(void *context, const spd_fiber_landing *landing, spd_error *error);
} spd_fiber_sink;

/** [kg] of a melt: initial + extruded = in_flight + collected + lost. */
typedef struct {
    double initial, extruded, in_flight, collected;
    double lost; /**< to walls and open boundaries, or as too thin */
} spd_fiber_mass;

typedef struct {
    bool finished;
    spd_fiber_fate fate;
    double time;       /**< [s] reached */
    spd_vec3 position; /**< [m] where the fate was met */
    int patch;         /**< -1 unless stuck or escaped */
    spd_fiber_mass mass;
    double melt_strength; /**< [Pa] as given or chosen; 0 for none */
    uint64_t breaks;      /**< of a melt that went on after them */
    spd_work work;
    spd_error cause; /**< time, place and cause, if failed or broken */
} spd_fiber_progress;

/** Work that needs no air. */
typedef struct {
    void (*run)(void *context);
    void *context;
} spd_chore;

/** Reading the air in parts that are independent, so that any reader may do any of them. */
typedef struct {
    void (*read)(void *context, spd_air_reader *reader, size_t part);
    void *context;
    size_t part_count;
    spd_chore meanwhile; /**< for the fiber's own thread, once helpers are at work */
} spd_air_job;

/** Threads that have nothing else to do. They change a fiber's speed, and none of its bits. */
typedef struct spd_helpers {
    /** Does all of the job, with `reader` and with others that it starts on `realization`. Adds the
     *  others' work to `work`. */
    void (*share)(struct spd_helpers *helpers, const spd_air_job *job, spd_air_reader *reader,
                  uint64_t realization, spd_work *work);
} spd_helpers;

typedef struct spd_fiber spd_fiber;

/** Refuses a group that cannot start in this world. */
spd_status spd_fiber_check(const spd_fiber_options *options, const spd_world *world,
                           spd_error *error);

/** Fiber `id` of its group at time 0. It borrows the options and one thread's reader. A fiber that
 * cannot start is returned finished, as failed. */
spd_status spd_fiber_create(const spd_fiber_options *options, spd_air_reader *reader, uint64_t id,
                            spd_fiber **fiber, spd_error *error);
void spd_fiber_free(spd_fiber *fiber);

/** The fiber borrows them. */
void spd_fiber_take_help(spd_fiber *fiber, spd_helpers *helpers);

/** Carries the fiber to CVODE's next restart, at most a few thousand steps on. A break or a solver
 *  failure is a fate; only a lack of memory or the sink's failure is an error. */
spd_status spd_fiber_advance(spd_fiber *fiber, const spd_fiber_sink *sink, spd_error *error);

const spd_fiber_progress *spd_fiber_look(const spd_fiber *fiber);

/** The state between two advances, in memory from malloc. */
spd_status spd_fiber_save(spd_fiber *fiber, void **bytes, size_t *size, spd_error *error);

/** Moves a newly created fiber to a saved state of itself. It then goes on bit for bit alike. */
spd_status spd_fiber_restore(spd_fiber *fiber, const void *bytes, size_t size, spd_error *error);

#endif
