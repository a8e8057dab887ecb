#include "fibers/melt/melt.h"

/** [K] the temperature's error counts as the velocity's does when it is this share of the speed. */
static const double TEMPERATURE_SCALE = 100;

/** Likewise for a memory, which is a logarithm. */
static const double MEMORY_SCALE = 3;

/** Among eddies it is the positions that set the step. Velocities are so rough there that CVODE
 *  would see no gain in its second order, and the first damps the whipping. */
static const double TIGHT = 0.1, LOOSE = 25;

/** The usual factor, which spreads a shock over about three links. */
static const double SHOCK_DAMPING = 2;

/** The guide's damping at the nozzle, over the rate at which the melt leaves it. */
static const double GUIDING = 1e5;

void spd_melt_feed(spd_fiber *fiber, double time)
{
    spd_melt *melt = fiber->own;
    const double fed = melt->mass_flow * (time - melt->fed_until);
    fiber->chain.joints[0].mass += fed;
    fiber->progress.mass.extruded += fed;
    melt->fed_until = time;
}

/** The share of a link that has not yet passed the end, from its nodes' overshoots. */
static double share_in_flight(double first, double second)
{
    const double low = spd_min(first, second), high = spd_max(first, second);
    return high <= 0 ? 1 : low >= 0 ? 0 : low / (low - high);
}

/** Giesekus' stresses, which are Maxwell's without mobility. */
static void add_elasticity(const spd_melt *melt, const double *memory, spd_link *link,
                           spd_melt_element *element, double *rates)
{
    const spd_polymer *polymer = &melt->polymer;
    const double stretch = melt->nozzle_area / element->area, viscosity = element->viscosity.liquid;
    const double conformation[2] = {exp(memory[0]) * stretch * stretch, exp(memory[1]) / stretch};
    for (int k = 0; k < 2; k++) {
        const double c = conformation[k];
        rates[k] = (1 / c - 1) * spd_polymer_relaxation(polymer, viscosity, c);
        element->decay[k] =
            polymer->modulus / viscosity * ((1 - polymer->mobility) / c + polymer->mobility * c);
        element->pull[k] = copysign(polymer->modulus * element->area * c, SPD_STRETCH_POWERS[k]);
        link->force += element->pull[k];
    }
}

/** A recoiling elastic jet piles up in a shock. Von Neumann and Richtmyer's viscosity takes out its
 *  energy, which would rattle on between the nodes. It acts only on a link that is shortening, and
 *  vanishes with the square of the link's length where the motion is smooth. */
static void damp_shock(double mass, spd_link *link)
{
    const double dashpot = SHOCK_DAMPING * mass / link->length * spd_max(-link->rate, 0);
    link->force += dashpot * link->rate;
    link->by_rate += 2 * dashpot;
}

/** Nothing else stops a Newtonian neck from pinching off within one element. */
static double hardening(const spd_polymer_options *polymer, double area)
{
    const double ratio =
        M_PI / 4 * polymer->hardening_diameter * polymer->hardening_diameter / area;
    return 1 + ratio * ratio * ratio;
}

/** What has passed a collector coasts, free of the air. What has passed a wheel also lies on it,
 *  and stretches no more than a solid. */
static void describe_link(spd_fiber *fiber, size_t i, double in_flight, const double *node,
                          double *slope)
{
    const spd_jet_options *jet = &fiber->options->jet;
    spd_melt *melt = fiber->own;
    spd_melt_element *element = &melt->elements[i];
    spd_link *link = &fiber->chain.links[i];
    const spd_joint *joint = &fiber->chain.joints[i];
    const double contour = spd_remesh_contour(joint, link->length);
    const double area = joint->mass / (fiber->chain.density * contour);
    spd_viscosity viscosity = spd_polymer_viscosity(&melt->polymer, node[SPD_AT_TEMPERATURE]);
    element->area = area;
    element->viscosity = viscosity;
    element->hardening = hardening(&jet->polymer, area);
    link->viscous_rigidity =
        3 / (4 * M_PI) * spd_min(viscosity.total, melt->polymer.most_bending) * area * area;
    if (in_flight < 1 && jet->take_up_speed > 0) {
        viscosity.total = 1 / (in_flight / viscosity.total + (1 - in_flight) / melt->polymer.solid);
    }
    link->diameter = sqrt(4 / M_PI * area);
    viscosity.total *= element->hardening;
    link->exposure = fiber->options->has_drag ? in_flight * contour / link->length : 0;
    if (melt->steady.sheltered > 0) {
        const double from = jet->distance - melt->steady.sheltered;
        link->exposure *=
            1 - share_in_flight(spd_melt_overshoot(fiber, vec3_load(node)) + from,
                                spd_melt_overshoot(fiber, vec3_load(node + fiber->chain.stride)) +
                                    from);
    }
    link->rigidity = link->by_length = 0;
    link->by_rate = 3 * spd_polymer_dashpot(&melt->polymer, viscosity) * area / link->length;
    link->force =
        link->by_rate * link->rate + in_flight * spd_capillary_force(&jet->polymer, link->diameter);
    if (melt->polymer.modulus > 0) {
        add_elasticity(melt, node + SPD_AT_MEMORY, link, element, slope + SPD_AT_MEMORY);
        damp_shock(joint->mass, link);
    }
    if (joint->broken_length > 0) {
        link->force = link->by_rate = link->viscous_rigidity = 0;
        element->pull[0] = element->pull[1] = 0;
    }
}

static void cool_link(spd_fiber *fiber, size_t i, const double *node, double *slope)
{
    spd_melt *melt = fiber->own;
    const spd_link *link = &fiber->chain.links[i];
    const spd_breeze *air = &fiber->chain.air[i];
    const double cooling =
        M_PI * spd_line_nusselt(link->along_squared, link->across_squared) *
        (air[0].conductivity + air[1].conductivity) / 2 *
        spd_remesh_contour(&fiber->chain.joints[i], link->length) /
        (fiber->chain.joints[i].mass * fiber->options->jet.polymer.heat_capacity);
    melt->elements[i].cooling = cooling;
    slope[SPD_AT_TEMPERATURE] =
        cooling * ((air[0].temperature + air[1].temperature) / 2 - node[SPD_AT_TEMPERATURE]);
}

/** Damps the root's motion off the axis, ever less towards the guide's end. */
static void guide(spd_fiber *fiber, const double *y)
{
    const spd_jet_options *jet = &fiber->options->jet;
    spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    size_t i = 0;
    for (; i < chain->count && melt->guided_length > 0; i++) {
        const double x = spd_melt_overshoot(fiber, spd_chain_position(chain, y, i)) + jet->distance;
        const double left = 1 - x / melt->guided_length;
        if (left <= 0) {
            break;
        }
        const spd_vec3 velocity = spd_chain_velocity(chain, y, i);
        const spd_vec3 astray =
            vec3_add_scaled(velocity, -vec3_dot(velocity, melt->direction), melt->direction);
        melt->elements[i].guiding = GUIDING * jet->nozzle.speed / jet->nozzle.diameter * left *
                                    left * left * spd_chain_node_mass(chain, i);
        chain->forces[i] = vec3_add_scaled(chain->forces[i], -melt->elements[i].guiding, astray);
    }
    melt->guided_count = i;
}

/** The first node stays at the nozzle and has the velocity of the melt that passes it, which joins
 *  the first link hot and free of stress. */
static void extrude(spd_fiber *fiber, const double *y, double *slope)
{
    const spd_melt *melt = fiber->own;
    const double renewal = melt->mass_flow / fiber->chain.joints[0].mass;
    vec3_store(vec3(0, 0, 0), slope + SPD_AT_POSITION);
    slope[SPD_AT_TEMPERATURE] +=
        renewal * (fiber->options->jet.nozzle.temperature - y[SPD_AT_TEMPERATURE]);
    for (size_t k = SPD_AT_MEMORY; k < fiber->chain.stride; k++) {
        slope[k] -= renewal * y[k];
    }
}

typedef struct {
    spd_fiber *fiber;
    double time; /**< [s] */
    const double *y;
    double *slope;
} evaluation;

static void describe_links(void *context)
{
    const evaluation *now = context;
    spd_fiber *fiber = now->fiber;
    spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    const double *y = now->y;
    spd_melt_feed(fiber, now->time);
    spd_chain_measure(chain, y);
    double overshoot = -fiber->options->jet.distance;
    for (size_t i = 0; i < chain->count; i++) {
        const double *node = y + i * chain->stride, before = overshoot;
        double *rates = now->slope + i * chain->stride;
        if (i + 1 < chain->count) {
            overshoot = spd_melt_overshoot(fiber, vec3_load(node + chain->stride));
        }
        if (chain->joints[i].mass > 0) {
            describe_link(fiber, i, share_in_flight(before, overshoot), node, rates);
        } else {
            melt->elements[i] = (spd_melt_element){0};
            memset(rates, 0, chain->stride * sizeof *rates);
        }
    }
}

bool spd_melt_derive(void *context, double time, const double *y, double *slope)
{
    spd_fiber *fiber = context;
    spd_chain *chain = &fiber->chain;
    evaluation now = {fiber, time, y, slope};
    if (!spd_fiber_needs_air(fiber, time)) {
        describe_links(&now);
    } else if (!spd_melt_read_air(fiber, time, y, (spd_chore){describe_links, &now})) {
        return false;
    }
    spd_chain_load(chain, y);
    guide(fiber, y);
    for (size_t i = 0; i < chain->count; i++) {
        if (chain->joints[i].mass > 0) {
            cool_link(fiber, i, y + i * chain->stride, slope + i * chain->stride);
        }
    }
    const bool is_finite = spd_chain_derive(chain, y, fiber->world->gravity, slope);
    extrude(fiber, y, slope);
    return is_finite;
}

/** A link's memories follow from its length, so they are eliminated: their part of b becomes a
 *  force, and what they do not forget within the step a spring. */
static void eliminate_memories(spd_fiber *fiber, double gamma, double *b)
{
    const spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    for (size_t i = 0; i + 1 < chain->count; i++) {
        const spd_melt_element *element = &melt->elements[i];
        spd_link *link = &chain->links[i];
        double *memory = b + i * chain->stride + SPD_AT_MEMORY, force = 0, spring = 0;
        for (int k = 0; k < 2; k++) {
            const double kept = 1 / (1 + gamma * element->decay[k]);
            memory[k] *= kept;
            force += element->pull[k] * memory[k];
            spring += element->pull[k] * SPD_STRETCH_POWERS[k] * kept;
        }
        /* Thinning softens the spring; by at most half, so that the matrix stays definite. */
        link->by_length =
            spd_max(spring - element->pull[0] - element->pull[1], spring / 2) / link->length;
        link->force += force;
        for (size_t end = 0; end < 2 && force != 0; end++) {
            double *velocity = b + (i + end) * chain->stride + SPD_AT_VELOCITY;
            const double kick = gamma * force / spd_chain_node_mass(chain, i + end);
            vec3_store(vec3_add_scaled(vec3_load(velocity), end ? -kick : kick, link->tangent),
                       velocity);
        }
    }
}

static void recover_memories(const spd_fiber *fiber, double gamma, double *b)
{
    const spd_melt *melt = fiber->own;
    const spd_chain *chain = &fiber->chain;
    for (size_t i = 0; i + 1 < chain->count; i++) {
        const spd_link *link = &chain->links[i];
        const spd_vec3 shift =
            vec3_sub(spd_chain_position(chain, b, i + 1), spd_chain_position(chain, b, i));
        const double strain = vec3_dot(link->tangent, shift) / link->length;
        for (size_t k = 0; k < 2; k++) {
            const double relaxed = gamma * melt->elements[i].decay[k];
            b[i * chain->stride + SPD_AT_MEMORY + k] -=
                relaxed / (1 + relaxed) * SPD_STRETCH_POWERS[k] * strain;
        }
    }
}

bool spd_melt_solve(void *context, double gamma, double *b)
{
    spd_fiber *fiber = context;
    const spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    if (melt->polymer.modulus > 0) {
        eliminate_memories(fiber, gamma, b);
    }
    spd_chain_assemble(chain, gamma, b);
    const spd_mat3 across = spd_band_block(melt->direction, 0, gamma);
    for (size_t i = 0; i < melt->guided_count; i++) {
        spd_band_add(chain->band, i, melt->elements[i].guiding, &across);
    }
    if (!spd_chain_solve(chain, gamma, b)) {
        return false;
    }
    if (melt->polymer.modulus > 0) {
        recover_memories(fiber, gamma, b);
    }
    for (size_t i = 0; i < chain->count; i++) {
        b[i * chain->stride + SPD_AT_TEMPERATURE] /= 1 + gamma * melt->elements[i].cooling;
    }
    return true;
}

void spd_melt_weigh(void *context, const double *y, double *weights)
{
    const spd_fiber *fiber = context;
    const spd_melt *melt = fiber->own;
    const spd_chain *chain = &fiber->chain;
    for (size_t i = 0; i < chain->count; i++) {
        const double speed =
            vec3_norm(spd_chain_velocity(chain, y, i)) + fiber->options->jet.nozzle.speed;
        const double gustiness = spd_min(chain->air[i].gust / speed, 0.5);
        const double strictness = 1 / spd_jet_tolerance(fiber->options, LOOSE * gustiness);
        const double in_place =
            melt->sizes[i].wanted * spd_jet_tolerance(fiber->options, TIGHT * gustiness);
        double *node = weights + i * chain->stride;
        vec3_store(vec3_scale(vec3(1, 1, 1), 1 / in_place), node + SPD_AT_POSITION);
        vec3_store(vec3_scale(vec3(1, 1, 1), strictness / speed), node + SPD_AT_VELOCITY);
        node[SPD_AT_TEMPERATURE] = strictness / TEMPERATURE_SCALE;
        for (size_t k = SPD_AT_MEMORY; k < chain->stride; k++) {
            node[k] = strictness / MEMORY_SCALE;
        }
    }
}
