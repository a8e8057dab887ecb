/* What it costs to ask a mesh for the air and for its walls: build/bench/flow_probe FLOW... */
#include <stdio.h>
#include <time.h>

#include "flow/boundary.h"
#include "flow/summary.h"
#include "vec3.h"

enum { PATH_POINTS = 200000, RUN_POINTS = 100 };

static spd_vec3 path[PATH_POINTS];

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/** Runs of points that follow the mean flow, `stride` cells apart. */
static void lay_path(const spd_flow *flow, spd_probe *probe, double stride)
{
    spd_random random = spd_random_stream(1, "path", 0);
    spd_vec3 next = {0};
    for (int i = 0; i < PATH_POINTS; i++) {
        spd_air air;
        const bool goes_on =
            i % RUN_POINTS > 0 && stride > 0 && spd_probe_air(probe, next, 0, &air);
        path[i] = goes_on ? next : spd_flow_draw_inside(flow, &random);
        spd_probe_air(probe, path[i], 0, &air);
        const spd_vec3 direction = vec3_unit(air.velocity);
        next = vec3_add_scaled(path[i], stride * spd_probe_cell_length(probe, path[i], direction),
                               direction);
    }
}

/** [ns] the best of a few passes */
static double time_path(spd_probe *probe, bool traces)
{
    double best = INFINITY;
    for (int pass = 0; pass < 3; pass++) {
        const double start = cpu_seconds();
        for (int i = 0; i < PATH_POINTS; i++) {
            spd_air air;
            spd_hit hit;
            if (!traces) {
                spd_probe_air(probe, path[i], 0, &air);
            } else if (i % RUN_POINTS > 0) {
                spd_probe_trace(probe, path[i - 1], path[i], NULL, &hit);
            }
        }
        best = spd_min(best, cpu_seconds() - start);
    }
    return 1e9 * best / PATH_POINTS;
}

int main(int count, char **words)
{
    printf("ns a call, for points this many cells apart:\n%10s %10s %10s %10s %12s\n", "0.01",
           "0.2", "1", "anywhere", "trace, 0.01");
    for (int i = 1; i < count; i++) {
        spd_flow_options options = spd_flow_options_default();
        options.file = words[i];
        options.nu = "1.5e-5";
        spd_flow *flow;
        spd_probe *probe;
        spd_error error;
        if (spd_flow_create(&options, &flow, &error) != SPD_OK ||
            spd_probe_create(flow, &probe, &error) != SPD_OK) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        const double strides[] = {0.01, 0.2, 1, 0};
        for (size_t j = 0; j < SPD_COUNT(strides); j++) {
            lay_path(flow, probe, strides[j]);
            printf("%10.0f ", time_path(probe, false));
        }
        lay_path(flow, probe, strides[0]);
        printf("%12.0f  %s\n", time_path(probe, true), words[i]);
        spd_probe_free(probe);
        spd_flow_free(flow);
    }
    return 0;
}
