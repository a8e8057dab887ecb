#include "fibers/chain/chain.h"

#include <stdlib.h>

#include "fail.h"

/** A held node is given this mass [kg] in Newton's equations. */
static const double IMMOVABLE = 1e100;

static bool grow(void *array, size_t size)
{
    void **pointer = array, *larger = realloc(*pointer, size);
    if (larger) {
        *pointer = larger;
    }
    return larger;
}

spd_status spd_chain_reserve(spd_chain *chain, size_t count, spd_error *error)
{
    if (count <= chain->capacity) {
        return SPD_OK;
    }
    const size_t room = count + count / 2;
    SPD_ALLOCATED(grow(&chain->state, room * chain->stride * sizeof *chain->state) &&
                      grow(&chain->joints, room * sizeof *chain->joints) &&
                      grow(&chain->links, room * sizeof *chain->links) &&
                      grow(&chain->air, room * sizeof *chain->air) &&
                      grow(&chain->forces, room * sizeof *chain->forces) &&
                      grow(&chain->band, 3 * room * sizeof *chain->band) &&
                      grow(&chain->band_work, spd_band_work_bytes(room)),
                  error);
    chain->capacity = room;
    return SPD_OK;
}

void spd_chain_free(spd_chain *chain)
{
    free(chain->state);
    free(chain->joints);
    free(chain->links);
    free(chain->air);
    free(chain->forces);
    free(chain->band);
    free(chain->band_work);
}

/** How the vector at `offset` among a node's unknowns changes along link i. */
static inline spd_vec3 difference(const spd_chain *chain, const double *y, size_t i, int offset)
{
    const double *first = y + i * chain->stride + offset;
    return vec3_sub(vec3_load(first + chain->stride), vec3_load(first));
}

/** The angle, or its rate, by which the link turns when its ends move apart by `change`. */
static inline spd_vec3 turn(const spd_link *link, spd_vec3 change)
{
    return vec3_scale(vec3_cross(link->tangent, change), 1 / link->length);
}

void spd_chain_measure(spd_chain *chain, const double *y)
{
    for (size_t i = 0; i < chain->count; i++) {
        spd_link *link = &chain->links[i];
        if (chain->joints[i].mass == 0) {
            *link = (spd_link){.length = 1};
            continue;
        }
        const spd_vec3 span = difference(chain, y, i, SPD_AT_POSITION);
        const spd_vec3 parting = difference(chain, y, i, SPD_AT_VELOCITY);
        link->length = vec3_norm(span);
        link->tangent = vec3_scale(span, 1 / link->length);
        link->rate = vec3_dot(link->tangent, parting);
        link->spin = turn(link, parting);
    }
}

/** Both nodes share the link's drag coefficients, but each feels its own air. */
static void add_drag(spd_chain *chain, const double *y, size_t i)
{
    spd_link *link = &chain->links[i];
    const spd_breeze *air = &chain->air[i];
    spd_vec3 across[2];
    double along[2];
    for (size_t end = 0; end < 2; end++) {
        const spd_vec3 slip = vec3_sub(air[end].velocity, spd_chain_velocity(chain, y, i + end));
        along[end] = vec3_dot(slip, link->tangent);
        across[end] = vec3_add_scaled(slip, -along[end], link->tangent);
    }
    const double nu = (air[0].nu + air[1].nu) / 2, to_reynolds = link->diameter / nu;
    const double mean = to_reynolds * to_reynolds / 2;
    link->along_squared = mean * (along[0] * along[0] + along[1] * along[1]);
    link->across_squared = mean * (vec3_dot(across[0], across[0]) + vec3_dot(across[1], across[1]));

    const spd_resistance r =
        spd_line_drag_inclined(&chain->drag, link->along_squared, link->across_squared);
    const double scale = link->exposure * link->length * nu * (air[0].density + air[1].density) / 4;
    link->drag_along = scale * r.tangential * (1 + r.axial_steepness);
    link->drag_across = scale * r.normal * (1 + r.steepness);
    for (size_t end = 0; end < 2; end++) {
        const spd_vec3 drag = vec3_add_scaled(vec3_scale(across[end], scale * r.normal),
                                              scale * r.tangential * along[end], link->tangent);
        chain->forces[i + end] = vec3_add(chain->forces[i + end], drag);
    }
}

static inline double in_series(double a, double b)
{
    return a + b > 0 ? 2 * a * b / (a + b) : 0;
}

/** The moment [N m] that the hinge at node i carries. Sets its spring and damper. A clamp is a
 *  fixed link of no length. */
static spd_vec3 bend(spd_chain *chain, size_t i)
{
    spd_link *after = &chain->links[i], wall;
    const spd_link *before = after - (i > 0), *beyond = after;
    if (i == 0 || i + 1 == chain->count) {
        const spd_vec3 kept = chain->clamp[i > 0];
        const double grip = vec3_dot(kept, kept) > 0;
        wall = (spd_link){.tangent = kept,
                          .rigidity = grip * before->rigidity,
                          .viscous_rigidity = grip * before->viscous_rigidity};
        *(i == 0 ? &before : &beyond) = &wall;
    }
    const double per_length = 2 / (before->length + beyond->length);
    after->hinge_damper =
        in_series(before->viscous_rigidity, beyond->viscous_rigidity) * per_length;
    after->hinge_spring = spd_min(before->rigidity, beyond->rigidity) * per_length;
    const spd_vec3 viscous = vec3_scale(vec3_sub(beyond->spin, before->spin), after->hinge_damper);
    if (after->hinge_spring == 0) {
        return viscous;
    }
    /* The angle over its sine, to second order. */
    const double arc = (4 - vec3_dot(before->tangent, beyond->tangent)) / 3;
    return vec3_add_scaled(viscous, after->hinge_spring * arc,
                           vec3_cross(before->tangent, beyond->tangent));
}

/** The force [N] on a link's first node, and minus that on its second, from the link's axial force
 *  and the moments at its ends. */
static inline spd_vec3 end_force(const spd_link *link, double axial, spd_vec3 first_moment,
                                 spd_vec3 second_moment)
{
    return vec3_add_scaled(turn(link, vec3_sub(second_moment, first_moment)), axial, link->tangent);
}

void spd_chain_load(spd_chain *chain, const double *y)
{
    spd_vec3 moment = bend(chain, 0);
    chain->forces[0] = vec3(0, 0, 0);
    for (size_t i = 0; i + 1 < chain->count; i++) {
        const spd_link *link = &chain->links[i];
        const spd_vec3 next = bend(chain, i + 1);
        const spd_vec3 force = end_force(link, link->force, moment, next);
        chain->forces[i] = vec3_add(chain->forces[i], force);
        chain->forces[i + 1] = vec3_scale(force, -1);
        if (chain->joints[i].mass > 0) {
            add_drag(chain, y, i);
        }
        moment = next;
    }
}

bool spd_chain_derive(const spd_chain *chain, const double *y, spd_vec3 gravity, double *slope)
{
    double total = 0;
    for (size_t i = 0; i < chain->count; i++) {
        spd_vec3 acceleration = vec3(0, 0, 0);
        if (!chain->joints[i].is_held) {
            acceleration =
                vec3_add_scaled(vec3_scale(gravity, 1 - chain->air[i].density / chain->density),
                                1 / spd_chain_node_mass(chain, i), chain->forces[i]);
        }
        vec3_store(spd_chain_velocity(chain, y, i), slope + i * chain->stride + SPD_AT_POSITION);
        vec3_store(acceleration, slope + i * chain->stride + SPD_AT_VELOCITY);
        total += acceleration.x + acceleration.y + acceleration.z;
    }
    return isfinite(total);
}

/** [N/m] A taut link resists turning. A compressed one does the opposite, which is left out so
 *  that the matrix stays definite; the steps resolve buckling anyway. */
static inline double tautness(const spd_chain *chain, size_t i)
{
    return spd_max(chain->joints[i].tension, 0) / chain->links[i].length;
}

static inline double hinge_weight(const spd_link *link, double gamma)
{
    return gamma * (link->hinge_damper + gamma * link->hinge_spring);
}

/** How link i's force answers a change in its own span. */
static inline spd_mat3 link_block(const spd_chain *chain, size_t i, double gamma)
{
    const spd_link *link = &chain->links[i];
    const double hinges = hinge_weight(link, gamma) + hinge_weight(link + 1, gamma);
    return spd_band_block(link->tangent, gamma * (link->by_rate + gamma * link->by_length),
                          gamma * gamma * tautness(chain, i) +
                              hinges / (link->length * link->length));
}

/** How it answers a change in the next link's span. */
static inline spd_mat3 hinge_block(const spd_link *link, double gamma)
{
    const spd_link *next = link + 1;
    const double weight = hinge_weight(next, gamma) / (link->length * next->length);
    const double aligned = weight * vec3_dot(link->tangent, next->tangent);
    spd_mat3 block;
    for (int i = 0; i < 3; i++) {
        vec3_store(vec3_scale(link->tangent, weight * next->tangent.at[i]), block.at[i]);
        block.at[i][i] -= aligned;
    }
    return block;
}

/** Mass plus gamma times the drag's derivative. */
static inline spd_mat3 node_block(const spd_chain *chain, size_t i, double gamma)
{
    const spd_link *link = &chain->links[i];
    const double mass = chain->joints[i].is_held ? IMMOVABLE : spd_chain_node_mass(chain, i);
    return spd_band_block(link->tangent, mass + gamma * link->drag_along,
                          mass + gamma * link->drag_across);
}

/** The matrix is tridiagonal in the links' spans, and so pentadiagonal in the nodes. */
static void assemble_matrix(spd_chain *chain, double gamma)
{
    const spd_mat3 none = {{{0}}};
    spd_mat3 own_before = none, coupling_before = none, drag_before = none;
    for (size_t i = 0; i < chain->count; i++) {
        const spd_link *link = &chain->links[i];
        const bool is_last = i + 1 == chain->count;
        const spd_mat3 own = is_last ? none : link_block(chain, i, gamma);
        const spd_mat3 coupling = is_last ? none : hinge_block(link, gamma);
        const spd_mat3 node = node_block(chain, i, gamma);
#pragma GCC unroll 3
        for (int r = 0; r < 3; r++) {
            double *row = chain->band[3 * i + r].at;
            row[7] = row[8] = 0;
#pragma GCC unroll 3
            for (int c = 0; c < 3; c++) {
                if (c >= r) {
                    row[c - r] = node.at[r][c] + drag_before.at[r][c] + own_before.at[r][c] +
                                 own.at[r][c] - coupling_before.at[r][c] - coupling_before.at[c][r];
                }
                row[3 + c - r] = coupling_before.at[r][c] - own.at[r][c] + coupling.at[r][c];
                row[6 + c - r] = -coupling.at[r][c];
            }
        }
        own_before = own;
        coupling_before = coupling;
        drag_before =
            spd_band_block(link->tangent, gamma * link->drag_along, gamma * link->drag_across);
    }
}

/** Adds the forces that come of moving the nodes by the positions in b. */
static void assemble_loads(spd_chain *chain, double gamma, const double *b)
{
    spd_vec3 shift = difference(chain, b, 0, SPD_AT_POSITION), angle = turn(chain->links, shift);
    spd_vec3 moment = vec3_scale(angle, chain->links[0].hinge_spring), before = vec3(0, 0, 0);
    for (size_t i = 0; i < chain->count; i++) {
        const spd_link *link = &chain->links[i];
        spd_vec3 force = vec3(0, 0, 0);
        if (i + 1 < chain->count) {
            const spd_vec3 next_shift =
                i + 2 < chain->count ? difference(chain, b, i + 1, SPD_AT_POSITION) : vec3(0, 0, 0);
            const spd_vec3 next_angle = turn(link + 1, next_shift);
            const spd_vec3 next = vec3_scale(vec3_sub(next_angle, angle), link[1].hinge_spring);
            const double taut = tautness(chain, i), stretch = vec3_dot(link->tangent, shift);
            force = end_force(link, (link->by_length - taut) * stretch, moment, next);
            force = vec3_add_scaled(force, taut, shift);
            shift = next_shift;
            angle = next_angle;
            moment = next;
        }
        const spd_vec3 momentum =
            vec3_scale(spd_chain_velocity(chain, b, i), spd_chain_node_mass(chain, i));
        const spd_vec3 load = vec3_add_scaled(momentum, gamma, vec3_sub(force, before));
        for (int r = 0; r < 3; r++) {
            chain->band[3 * i + r].value = load.at[r];
        }
        before = force;
    }
}

void spd_chain_assemble(spd_chain *chain, double gamma, const double *b)
{
    assemble_matrix(chain, gamma);
    assemble_loads(chain, gamma, b);
}

bool spd_chain_solve(spd_chain *chain, double gamma, double *b)
{
    if (!spd_band_solve(chain->band, chain->count, chain->band_work)) {
        return false;
    }
    for (size_t i = 0; i < chain->count; i++) {
        const spd_vec3 change =
            chain->joints[i].is_held ? vec3(0, 0, 0) : spd_band_solution(chain->band, i);
        double *node = b + i * chain->stride;
        vec3_store(vec3_add_scaled(vec3_load(node), gamma, change), node + SPD_AT_POSITION);
        vec3_store(change, node + SPD_AT_VELOCITY);
    }
    double total = 0;
    for (size_t i = 0; i + 1 < chain->count; i++) {
        const spd_link *link = &chain->links[i];
        const spd_vec3 change =
            vec3_add_scaled(vec3_scale(difference(chain, b, i, SPD_AT_VELOCITY), link->by_rate),
                            link->by_length, difference(chain, b, i, SPD_AT_POSITION));
        chain->joints[i].tension = link->force + vec3_dot(link->tangent, change);
        total += chain->joints[i].tension;
    }
    return isfinite(total);
}
