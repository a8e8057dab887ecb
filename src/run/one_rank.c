/* ranks.h for a build without MPI; mpi/ has the other. */
#include "fail.h"
#include "run/ranks.h"

spd_status ranks_start(bool share_cores, spd_error *error)
{
    (void)share_cores;
    SPD_REQUIRE(ranks_launched() <= 1, error,
                "this spindrift was built without MPI; run one process with --threads, or install "
                "MPI and build it again");
    return SPD_OK;
}

int ranks_count(void)
{
    return 1;
}

bool ranks_is_first(void)
{
    return true;
}

spd_status ranks_meet(uint32_t token, bool *go_on, spd_error *error)
{
    (void)token, (void)error;
    *go_on = true;
    return SPD_OK;
}

spd_status ranks_lead(run_ledger *ledger, const run_options *options, spd_error *error)
{
    return crew_work(ledger->setup, options, &ledger->source, error);
}

spd_status ranks_follow(const case_setup *setup, const run_options *options, spd_error *error)
{
    (void)setup, (void)options;
    return SPD_FAIL(SPD_FAILED, error, "the only rank has none to follow");
}

spd_status ranks_end(spd_status status, spd_error *error)
{
    (void)error;
    return status;
}
