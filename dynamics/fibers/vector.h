/* Distributions may build SUNDIALS without optimisation, and its vector loops then cost more than a
 * fiber's physics. */
#ifndef SPD_FIBERS_VECTOR_H
#define SPD_FIBERS_VECTOR_H

#include <nvector/nvector_serial.h>

/** Gives a serial vector, and all its clones, our loops for what CVODE does in every step. */
void spd_vector_speed_up(N_Vector vector);

#endif
