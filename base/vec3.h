/* Arithmetic on small vectors, matrices and rigid motions. */
#ifndef SPD_VEC3_H
#define SPD_VEC3_H

#include <math.h>

#include "spindrift/base.h"

#define SPD_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* fmin and fmax are library calls unless NaNs are ruled out; these are one instruction. */
static inline double spd_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double spd_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double spd_clamp(double value, double low, double high)
{
    return spd_min(spd_max(value, low), high);
}

static inline spd_vec3 vec3(double x, double y, double z)
{
    return (spd_vec3){{x, y, z}};
}

static inline spd_vec3 vec3_add(spd_vec3 a, spd_vec3 b)
{
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline spd_vec3 vec3_sub(spd_vec3 a, spd_vec3 b)
{
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline spd_vec3 vec3_scale(spd_vec3 a, double factor)
{
    return vec3(a.x * factor, a.y * factor, a.z * factor);
}

/** a + factor b */
static inline spd_vec3 vec3_add_scaled(spd_vec3 a, double factor, spd_vec3 b)
{
    return vec3_add(a, vec3_scale(b, factor));
}

static inline double vec3_dot(spd_vec3 a, spd_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline spd_vec3 vec3_cross(spd_vec3 a, spd_vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double vec3_taxicab(spd_vec3 a)
{
    return fabs(a.x) + fabs(a.y) + fabs(a.z);
}

static inline double vec3_norm(spd_vec3 a)
{
    return sqrt(vec3_dot(a, a));
}

static inline double vec3_distance(spd_vec3 a, spd_vec3 b)
{
    return vec3_norm(vec3_sub(a, b));
}

/** The unit vector along a; zero if a is zero. */
static inline spd_vec3 vec3_unit(spd_vec3 a)
{
    const double norm = vec3_norm(a);
    return norm > 0 ? vec3_scale(a, 1 / norm) : a;
}

static inline bool vec3_is_finite(spd_vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

static inline spd_vec3 vec3_load(const double *values)
{
    return vec3(values[0], values[1], values[2]);
}

static inline void vec3_store(spd_vec3 a, double *values)
{
    values[0] = a.x;
    values[1] = a.y;
    values[2] = a.z;
}

static inline spd_mat3 mat3_identity(void)
{
    return (spd_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

static inline spd_vec3 mat3_apply(const spd_mat3 *m, spd_vec3 a)
{
    return vec3(vec3_dot(vec3_load(m->at[0]), a), vec3_dot(vec3_load(m->at[1]), a),
                vec3_dot(vec3_load(m->at[2]), a));
}

static inline spd_vec3 mat3_apply_transposed(const spd_mat3 *m, spd_vec3 a)
{
    const spd_vec3 first = vec3_scale(vec3_load(m->at[0]), a.x);
    return vec3_add_scaled(vec3_add_scaled(first, a.y, vec3_load(m->at[1])), a.z,
                           vec3_load(m->at[2]));
}

static inline spd_mat3 mat3_transpose(const spd_mat3 *m)
{
    return (spd_mat3){{{m->at[0][0], m->at[1][0], m->at[2][0]},
                       {m->at[0][1], m->at[1][1], m->at[2][1]},
                       {m->at[0][2], m->at[1][2], m->at[2][2]}}};
}

static inline spd_mat3 mat3_multiply(const spd_mat3 *a, const spd_mat3 *b)
{
    spd_mat3 product;
    for (int row = 0; row < 3; row++) {
        vec3_store(mat3_apply_transposed(b, vec3_load(a->at[row])), product.at[row]);
    }
    return product;
}

/** rotation tensor rotation^T */
static inline spd_mat3 mat3_rotate(const spd_mat3 *rotation, const spd_mat3 *tensor)
{
    const spd_mat3 half = mat3_multiply(rotation, tensor), back = mat3_transpose(rotation);
    return mat3_multiply(&half, &back);
}

/** From the order xx, xy, xz, yy, yz, zz. */
static inline spd_mat3 mat3_from_symmetric(const double s[6])
{
    return (spd_mat3){{{s[0], s[1], s[2]}, {s[1], s[3], s[4]}, {s[2], s[4], s[5]}}};
}

static inline void mat3_to_symmetric(const spd_mat3 *m, double s[6])
{
    vec3_store(vec3_load(m->at[0]), s);
    vec3_store(vec3(m->at[1][1], m->at[1][2], m->at[2][2]), s + 3);
}

static inline spd_motion motion_identity(void)
{
    return (spd_motion){mat3_identity(), vec3(0, 0, 0)};
}

static inline spd_vec3 motion_apply(const spd_motion *motion, spd_vec3 point)
{
    return vec3_add(mat3_apply(&motion->rotation, point), motion->shift);
}

static inline spd_motion motion_inverse(const spd_motion *motion)
{
    const spd_vec3 back = mat3_apply_transposed(&motion->rotation, motion->shift);
    return (spd_motion){mat3_transpose(&motion->rotation), vec3_scale(back, -1)};
}

/** `inner` first, then `outer`. */
static inline spd_motion motion_compose(const spd_motion *outer, const spd_motion *inner)
{
    return (spd_motion){mat3_multiply(&outer->rotation, &inner->rotation),
                        motion_apply(outer, inner->shift)};
}

#endif
