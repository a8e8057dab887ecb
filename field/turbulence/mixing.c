#include "turbulence/mixing.h"

#include "turbulence/model.h"
#include "vec3.h"

spd_status spd_mixing_enable(spd_sampler *sampler, spd_error *error)
{
    const spd_field *field = sampler->field;
    return spd_gains_init(&sampler->gains, field->gain_window, field->stratum_blocks,
                          &sampler->pool, error);
}

void spd_sampler_take_relative_air(spd_sampler *sampler)
{
    sampler->enters_frame = false;
}

void spd_mixing_start(spd_sampler *sampler)
{
    spd_window_retire_others(&sampler->window, sampler->realization);
    spd_gains_clear(&sampler->gains);
    spd_adaptive_forget(&sampler->adaptive);
}

static float age_at(const spd_gains *gains, double time)
{
    return (float)(gains->rate_scale * (time - gains->since));
}

static void settle(spd_sampler *sampler, float age)
{
    spd_gains *gains = &sampler->gains;
    sampler->field->kernel->settle(gains->runs, gains->run_count, gains->stratum_blocks, age);
    gains->run_count = 0;
}

static double evaluate(spd_sampler *sampler, spd_task task, const spd_air *air,
                       const spd_air *slope, spd_vec3 position, double time, spd_sum *sum)
{
    sampler->point.task = task;
    sampler->point.personal = true;
    sampler->point.gain_age = age_at(&sampler->gains, time);
    return spd_sampler_evaluate(sampler, air, slope, position, time, sum);
}

spd_vec3 spd_mixing_velocity(spd_sampler *sampler, const spd_air *air, spd_vec3 position,
                             double time)
{
    spd_sum sum;
    sum.value = vec3(0, 0, 0);
    const double factor = evaluate(sampler, SPD_VALUE, air, NULL, position, time, &sum);
    return vec3_scale(sum.value, factor);
}

void spd_mixing_steer(spd_sampler *sampler, double now, double strength, const spd_air *air,
                      const spd_air slope[3], spd_vec3 position, double time)
{
    spd_gains *gains = &sampler->gains;
    settle(sampler, age_at(gains, now));
    spd_sum unused;
    const double factor =
        strength > 0 ? evaluate(sampler, SPD_DIVERGENCES, air, slope, position, time, &unused) : 0;
    gains->since = now;
    gains->rate_scale = isfinite(factor) ? strength * factor : 0;
}

void spd_mixing_push(spd_sampler *sampler, const spd_air *air, spd_vec3 position, double time,
                     spd_vec3 normal, double change)
{
    spd_gains *gains = &sampler->gains;
    settle(sampler, age_at(gains, time));
    gains->rate_scale = 0;
    sampler->point.direction = normal;
    sampler->point.slope = (spd_point_slope){0};
    spd_sum sum = {0};
    const double factor = evaluate(sampler, SPD_COMPONENTS, air, NULL, position, time, &sum);
    // The rates now hold each mode's normal component; moving along them is the least change.
    const double response = factor * sum.squares;
    settle(sampler, response > 0 ? (float)(change / response) : 0);
}

spd_saved_gains *spd_mixing_save(spd_sampler *sampler, double time)
{
    settle(sampler, age_at(&sampler->gains, time));
    return spd_gains_save(&sampler->gains);
}

void spd_mixing_restore(spd_sampler *sampler, const spd_saved_gains *saved)
{
    spd_gains_restore(&sampler->gains, saved);
}
