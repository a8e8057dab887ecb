/* The walls that a particle rests on. Each holds it back and lets it go freely, without friction.
 */
#ifndef SPD_CONTACT_H
#define SPD_CONTACT_H

#include "spindrift/base.h"

enum { SPD_MOST_CONTACTS = 3 };

typedef struct {
    int count;
    struct {
        spd_vec3 normal; /**< unit, into the wall */
        double gap;      /**< [m] the contact ends when the wall is further than this */
    } walls[SPD_MOST_CONTACTS];
} spd_contacts;

/** Replaces a contact of the same direction, or else the oldest if all are taken. */
void spd_contacts_add(spd_contacts *contacts, spd_vec3 normal, double gap);
void spd_contacts_remove(spd_contacts *contacts, int index);

/** The vector nearest to `wanted` that points into none of the walls. */
spd_vec3 spd_contacts_allow(const spd_contacts *contacts, spd_vec3 wanted);

#endif
