/* SUNDIALS' serial vector at the fixed length of a particle's state. The general one spends more
 * time on its loops and special cases than on six numbers. */
#ifndef SPD_SMALL_VECTOR_H
#define SPD_SMALL_VECTOR_H

#include <nvector/nvector_serial.h>

/** Free it with N_VDestroy; NULL if there is no memory. */
N_Vector spd_small_vector_create(SUNContext context);

#endif
