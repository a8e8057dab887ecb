/* The cost of one mode on each vector path, beside a plain libm loop over the same modes.
 * Only modes inside the time kernel's support count, and the set-up of each point is included. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "fail.h"
#include "turbulence/kernel/kernel.h"
#include "turbulence/reference.h"
#include "vec3.h"

enum { ROUNDS = 7 };

typedef struct {
    spd_scheme scheme;
    int modes;
    bool varying; /**< k doubles along the line of points, in a mean flow */
} scenario;

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static volatile double sink;

/** Seconds for each mode summed along a line, or with `drawing` for each mode drawn. */
static double time_sampler(spd_sampler *sampler, const spd_air *airs, int count, bool drawing)
{
    const spd_sampler_counters before = spd_sampler_count(sampler);
    const double start = cpu_seconds();
    for (int i = 0; i < count; i++) {
        spd_sampler_select(sampler, drawing ? before.evaluations + i : 0);
        sink = spd_sampler_velocity(sampler, &airs[i], vec3((double)i / count, 0.3, 0.7), 0.13).x;
    }
    const double seconds = cpu_seconds() - start;
    const spd_sampler_counters after = spd_sampler_count(sampler);
    return seconds / (double)(drawing ? after.modes_drawn - before.modes_drawn
                                      : after.modes_summed - before.modes_summed);
}

static double time_libm(const spd_mode_list *list)
{
    const int count = (int)(500000 / list->count);
    const double start = cpu_seconds();
    for (int i = 0; i < count; i++) {
        sink = spd_reference_sum(list, vec3((double)i / count, 0.3, 0.7)).x;
    }
    return (cpu_seconds() - start) / ((double)count * (double)list->count);
}

static spd_status measure(spd_sampler *sampler, spd_probe *probe, int count, spd_error *error)
{
    spd_pool pool = {0};
    spd_air *airs = spd_pool_alloc(&pool, count, sizeof *airs);
    SPD_ALLOCATED(airs, error);
    for (int i = 0; i < count; i++) {
        spd_probe_air(probe, vec3((double)i / count, 0.3, 0.7), 0.13, &airs[i]);
    }
    spd_mode_list list;
    const spd_status status = spd_reference_list(sampler, airs, 0.13, &pool, &list, error);
    time_sampler(sampler, airs, count, false);
    const double modes = (double)spd_sampler_count(sampler).modes_summed / count;
    double libm = 0, sum = 0, draw = 0;
    for (int round = 0; status == SPD_OK && round < ROUNDS; round++) {
        libm += time_libm(&list) / ROUNDS;
        sum += time_sampler(sampler, airs, count, false) / ROUNDS;
        draw += time_sampler(sampler, airs, count / 20, true) / ROUNDS;
    }
    printf(" %7.0f %7.2f %7.3f %6.1f %9.2f\n", modes, 1e9 * libm, 1e9 * sum, libm / sum,
           1e9 * draw);
    spd_pool_free(&pool);
    return status;
}

static spd_status run(const scenario *s, spd_simd simd, const char *path, spd_error *error)
{
    spd_flow_options flow_options = spd_flow_options_default();
    flow_options.k = s->varying ? "1 + x" : "1";
    flow_options.epsilon = "1";
    flow_options.nu = "1e-3";
    flow_options.velocity[0] = s->varying ? "5" : "0";
    spd_field_options options = spd_field_options_default();
    options.scheme = s->scheme;
    options.modes = s->modes;
    options.simd = simd;
    spd_flow *flow = NULL;
    spd_field *field = NULL;
    spd_sampler *sampler = NULL;
    spd_probe *probe = NULL;
    SPD_TRY(spd_flow_create(&flow_options, &flow, error));
    spd_status status = spd_field_create(flow, &options, &field, error);
    if (status == SPD_OK) {
        status = spd_sampler_create(field, &sampler, error);
    }
    if (status == SPD_OK) {
        status = spd_probe_create(flow, &probe, error);
    }
    if (status == SPD_OK) {
        printf("%-8s %4d %-7s %-8s", s->scheme == SPD_SCHEME_PAPER ? "paper" : "adaptive", s->modes,
               s->varying ? "varying" : "uniform", path);
        status = measure(sampler, probe, 10000000 / s->modes, error);
    }
    spd_probe_free(probe);
    spd_sampler_free(sampler);
    spd_field_free(field);
    spd_flow_free(flow);
    return status;
}

int main(void)
{
    const scenario scenarios[] = {
        {SPD_SCHEME_ADAPTIVE, 640, true},
        {SPD_SCHEME_ADAPTIVE, 4000, true},
        {SPD_SCHEME_PAPER, 4000, false},
        {SPD_SCHEME_PAPER, 4000, true},
    };
    printf("%-30s %7s %7s %7s %6s %9s\n", "ns for each mode", "modes", "libm", "sum", "ratio",
           "draw+sum");
    for (size_t i = 0; i < SPD_COUNT(scenarios); i++) {
        for (int simd = SPD_SIMD_AVX512; simd > SPD_SIMD_AUTO; simd--) {
            spd_error error;
            const spd_kernel *kernel;
            if (spd_kernel_choose((spd_simd)simd, &kernel, &error) == SPD_OK &&
                run(&scenarios[i], (spd_simd)simd, kernel->name, &error) != SPD_OK) {
                fprintf(stderr, "%s\n", error.message);
                return EXIT_FAILURE;
            }
        }
    }
    return EXIT_SUCCESS;
}
