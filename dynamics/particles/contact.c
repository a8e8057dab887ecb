#include "particles/contact.h"

#include "vec3.h"

void spd_contacts_remove(spd_contacts *contacts, int index)
{
    contacts->count--;
    for (int i = index; i < contacts->count; i++) {
        contacts->walls[i] = contacts->walls[i + 1];
    }
}

void spd_contacts_add(spd_contacts *contacts, spd_vec3 normal, double gap)
{
    for (int i = contacts->count - 1; i >= 0; i--) {
        if (vec3_dot(contacts->walls[i].normal, normal) > 1 - 1e-6) {
            spd_contacts_remove(contacts, i);
        }
    }
    if (contacts->count == SPD_MOST_CONTACTS) {
        spd_contacts_remove(contacts, 0);
    }
    contacts->walls[contacts->count].normal = normal;
    contacts->walls[contacts->count++].gap = gap;
}

/** Takes `candidate` as the best if it is allowed and keeps more of the motion. */
static void consider(const spd_contacts *contacts, spd_vec3 candidate, double slack, spd_vec3 *best)
{
    for (int i = 0; i < contacts->count; i++) {
        if (vec3_dot(candidate, contacts->walls[i].normal) > slack) {
            return;
        }
    }
    if (vec3_dot(candidate, candidate) > vec3_dot(*best, *best)) {
        *best = candidate;
    }
}

/* The answer is the vector itself, its projection on a wall or on the crease of two, or zero. */
spd_vec3 spd_contacts_allow(const spd_contacts *contacts, spd_vec3 wanted)
{
    if (contacts->count == 0 || !vec3_is_finite(wanted)) {
        return wanted;
    }
    const double slack = 1e-14 * vec3_norm(wanted);
    spd_vec3 best = {0};
    consider(contacts, wanted, 0, &best);
    for (int i = 0; i < contacts->count; i++) {
        const spd_vec3 normal = contacts->walls[i].normal;
        consider(contacts, vec3_add_scaled(wanted, -vec3_dot(wanted, normal), normal), slack,
                 &best);
        for (int j = 0; j < i; j++) {
            const spd_vec3 crease = vec3_unit(vec3_cross(normal, contacts->walls[j].normal));
            consider(contacts, vec3_scale(crease, vec3_dot(wanted, crease)), slack, &best);
        }
    }
    return best;
}
