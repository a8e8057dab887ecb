/* The processes of a run under MPI. The first keeps the ledger and writes the result; all of them
 * compute. Without MPI, or without a launcher, there is one rank and these cost nothing. */
#ifndef SPD_RANKS_H
#define SPD_RANKS_H

#include "run/crew.h"
#include "run/ledger.h"

/** With `share_cores`, the ranks of one machine divide its cores among their threads. */
spd_status ranks_start(bool share_cores, spd_error *error);

int ranks_count(void);
bool ranks_is_first(void);

/** Every rank calls this at the same point, unless it has gone on to ranks_end. It fails if any
 *  rank has failed, or if their `token`s differ. *go_on is false if any rank has left. */
spd_status ranks_meet(uint32_t token, bool *go_on, spd_error *error);

/** The first rank's crew, while the others are served from its ledger. */
spd_status ranks_lead(run_ledger *ledger, const run_options *options, spd_error *error);

/** The crew of any other rank. */
spd_status ranks_follow(const case_setup *setup, const run_options *options, spd_error *error);

/** Returns the gravest status of all ranks, with its message. */
spd_status ranks_end(spd_status status, spd_error *error);

/** How many processes a launcher such as mpirun or srun says that it started; 0 if there is none.
 */
int ranks_launched(void);

#endif
