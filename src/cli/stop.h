/* SIGINT and SIGTERM. */
#ifndef SPD_STOP_H
#define SPD_STOP_H

#include <stdbool.h>

enum { EXIT_INTERRUPTED = 130 };

/** From now on a signal removes half-written output and ends the program at once. */
void stop_install(void);

/** From now on a signal only asks to stop, so that work can be saved. A later second signal, or a
 *  few seconds without an answer, still end the program; what is on disk is sound at any moment. */
void stop_defer(void);

bool stop_requested(void);

/** Asks as a signal would, on behalf of another rank. */
void stop_request(void);

#endif
