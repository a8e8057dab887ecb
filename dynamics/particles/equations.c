#include "particles/flight.h"
#include "turbulence/scales.h"
#include "vec3.h"

/* Without turbulence to set the scales, errors are relative to the motion itself, by these
 * multiples of the tolerance. Formulas are exact and smooth; a mesh's data is neither. */
static const double FORMULA_SHARE = 1e-7, MESH_SHARE = 1e-4;

/* A particle that follows the air closely cannot be more exact than the single-precision field. */
static const double FIELD_PRECISION = 3e-6;

bool spd_flight_feel(spd_tracker *tracker, const spd_moment *moment)
{
    spd_flight *flight = &tracker->flight;
    // The corrector moves the particle by about the tolerance, so the predictor's air will do.
    if (moment->time != flight->air_time) {
        flight->air_time = NAN;
        tracker->track->work.evaluations++;
        if (!spd_surroundings_read(&tracker->around, &flight->body, moment->position, moment->time,
                                   &flight->air)) {
            (void)spd_air_check(&flight->air.mean, moment->position, moment->time,
                                &flight->refusal);
            return false;
        }
        flight->air_time = moment->time;
    }
    if (!spd_is_tracer(tracker)) {
        flight->response = spd_body_respond(&flight->body, &flight->air, moment->velocity,
                                            tracker->world->gravity);
    }
    return true;
}

static bool slope_of(void *data, double time, const double *state, double *slope)
{
    spd_tracker *tracker = data;
    const spd_flight *flight = &tracker->flight;
    const spd_moment moment = {time, vec3_load(state), vec3_load(state + 3)};
    if (!vec3_is_finite(moment.position) || !spd_flight_feel(tracker, &moment)) {
        return false;
    }
    vec3_store(spd_contacts_allow(&flight->contacts,
                                  spd_is_tracer(tracker) ? flight->air.velocity : moment.velocity),
               slope);
    vec3_store(spd_contacts_allow(&flight->contacts, flight->response.acceleration), slope + 3);
    return vec3_is_finite(flight->response.acceleration);
}

/* The Jacobian holds the drag alone, which is all that is stiff. */
static void solve(void *data, double gamma, double *vector)
{
    const spd_tracker *tracker = data;
    if (spd_is_tracer(tracker)) {
        return;
    }
    const spd_response *response = &tracker->flight.response;
    const double across = 1 + gamma * response->rate,
                 extra = gamma * response->rate * response->power;
    const double slip_squared = vec3_dot(response->slip, response->slip);
    spd_vec3 velocity = vec3_load(vector + 3);
    if (slip_squared > 1e-200) {
        velocity = vec3_add_scaled(velocity,
                                   -extra * vec3_dot(velocity, response->slip) /
                                       ((across + extra) * slip_squared),
                                   response->slip);
    }
    velocity = vec3_scale(velocity, 1 / across);
    vec3_store(vec3_add_scaled(vec3_load(vector), gamma, velocity), vector);
    vec3_store(velocity, vector + 3);
}

static bool is_in_turbulence(const spd_tracker *tracker)
{
    return tracker->around.turbulent && tracker->flight.air.mean.k > 0;
}

double spd_flight_stokes_number(const spd_tracker *tracker)
{
    const spd_flight *flight = &tracker->flight;
    if (spd_is_tracer(tracker) || !is_in_turbulence(tracker)) {
        return 0;
    }
    // Tracers in this field have an integral time of about 0.17 k/epsilon.
    return 1 / (flight->response.rate * 0.17 * spd_scales_of(&flight->air.mean, 0.14).time);
}

double spd_flight_mixing(const spd_tracker *tracker)
{
    if (!tracker->world->well_mixed || !is_in_turbulence(tracker)) {
        return 0;
    }
    const double fade = spd_clamp((10 - spd_flight_stokes_number(tracker)) / 8, 0, 1);
    return fade * fade * (3 - 2 * fade);
}

static void weigh(void *data, const double *state, double *weights)
{
    spd_tracker *tracker = data;
    spd_flight *flight = &tracker->flight;
    const double tolerance = flight->body.options.tolerance;
    const double share = tolerance * (tracker->flow->cell_count > 0 ? MESH_SHARE : FORMULA_SHARE);
    const double speed = spd_max(vec3_norm(vec3_load(state + 3)), vec3_norm(flight->air.velocity));
    double velocity_error = share * (speed + 1e-4);
    double position_error = share * (spd_min(flight->travelled, tracker->flow_size) + 1e-5);
    if (is_in_turbulence(tracker)) {
        // A heavy particle follows only a part of the fluctuation.
        const double shaken = sqrt(flight->air.mean.k / (1 + spd_flight_stokes_number(tracker)));
        const double eddy =
            0.1 * spd_min(spd_scales_of(&flight->air.mean, 0.14).length, tracker->flow_size);
        velocity_error += spd_max(tolerance, FIELD_PRECISION) * shaken;
        position_error += tolerance * spd_min(eddy, shaken * tracker->world->end_time);
    }
    flight->position_error = spd_max(position_error, 1e-13 * vec3_norm(vec3_load(state)));
    weights[0] = weights[1] = weights[2] = 1 / flight->position_error;
    weights[3] = weights[4] = weights[5] = 1 / velocity_error;
}

spd_system spd_equations_of(spd_tracker *tracker)
{
    return (spd_system){tracker, slope_of, solve, weigh};
}
