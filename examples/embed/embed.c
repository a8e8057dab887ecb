/* Spindrift's turbulence inside another solver, which here is an Euler loop that carries tracers.
 * Each tracer reads a realization of its own. Their mean energy comes out near k.
 *
 *     cc embed.c $(pkg-config --cflags --libs spindrift) -o embed
 */
#include <spindrift/field.h>
#include <stdio.h>

enum { TRACERS = 2000, STEPS = 20 };
static const double TIME_STEP = 1e-3; // [s]

/* A solver with a mean flow of its own would fill `air` itself instead of asking the probe. */
static double carry(spd_probe *probe, spd_sampler *sampler)
{
    spd_vec3 position = {{0, 0, 0}};
    double energy = 0;
    for (int step = 0; step < STEPS; step++) {
        const double time = step * TIME_STEP;
        spd_air air;
        spd_probe_air(probe, position, time, &air);
        const spd_vec3 eddy = spd_sampler_velocity(sampler, &air, position, time);
        for (int i = 0; i < 3; i++) {
            position.at[i] += TIME_STEP * (air.velocity.at[i] + eddy.at[i]);
            energy += eddy.at[i] * eddy.at[i] / (2 * STEPS);
        }
    }
    return energy;
}

int main(void)
{
    spd_flow_options flow_options = spd_flow_options_default();
    flow_options.velocity[0] = "10 + 2*y"; // or flow_options.file = "path/to/openfoam-case"
    flow_options.k = "1.5";
    flow_options.epsilon = "20";
    const spd_field_options field_options = spd_field_options_default();

    spd_flow *flow = NULL; // threads may share the flow and the field
    spd_field *field = NULL;
    spd_probe *probe = NULL; // but each needs a probe and a sampler of its own
    spd_sampler *sampler = NULL;
    spd_error error;
    const bool ready = spd_flow_create(&flow_options, &flow, &error) == SPD_OK &&
                       spd_field_create(flow, &field_options, &field, &error) == SPD_OK &&
                       spd_probe_create(flow, &probe, &error) == SPD_OK &&
                       spd_sampler_create(field, &sampler, &error) == SPD_OK;
    if (ready) {
        double energy = 0;
        for (uint64_t tracer = 0; tracer < TRACERS; tracer++) {
            spd_sampler_select(sampler, tracer);
            energy += carry(probe, sampler) / TRACERS;
        }
        printf("energy seen: %.3f m^2/s^2\n", energy);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    spd_sampler_free(sampler);
    spd_probe_free(probe);
    spd_field_free(field);
    spd_flow_free(flow);
    return ready ? 0 : 1;
}
