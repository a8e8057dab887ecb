/* Starting, meeting and ending. */
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/console.h"
#include "fail.h"
#include "run/mpi/post.h"

static struct {
    bool started; /**< MPI is initialised */
    bool parted;  /**< the last meeting has been held */
    int rank, count;
} world = {.count = 1};

static void take_share_of_cores(int neighbours)
{
    const int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads()) {
        omp_set_num_threads(share > 1 ? share : 1);
    }
}

spd_status ranks_start(bool share_cores, spd_error *error)
{
    if (ranks_launched() <= 1) {
        return SPD_OK;
    }
    int support, neighbours;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &support);
    world.started = true;
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.count);
    console_restrict(world.rank == 0 ? CONSOLE_ALL : CONSOLE_SILENT);
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    if (share_cores) {
        take_share_of_cores(neighbours);
    }
    return support >= MPI_THREAD_SERIALIZED
               ? SPD_OK
               : SPD_FAIL(SPD_FAILED, error, "this MPI library lacks MPI_THREAD_SERIALIZED");
}

int ranks_count(void)
{
    return world.count;
}

bool ranks_is_first(void)
{
    return world.rank == 0;
}

/* An interruption is often the echo of another rank's failure, so it yields to one. */
static spd_status meet(spd_status status, bool leaving, uint32_t token, spd_error *error)
{
    static const spd_status BY_GRAVITY[] = {SPD_BAD_INPUT, SPD_FAILED, SPD_INTERRUPTED, SPD_OK};
    if (world.count == 1 || world.parted) {
        return status;
    }
    int64_t gravity = 0;
    while (BY_GRAVITY[gravity] != status) {
        gravity++;
    }
    enum { WORST, STAYING, LEAST_TOKEN, MINUS_MOST_TOKEN, FIELDS };
    const int64_t mine[FIELDS] = {gravity * world.count + world.rank, !leaving, token,
                                  -(int64_t)token};
    int64_t least[FIELDS];
    MPI_Request request;
    MPI_Iallreduce(mine, least, FIELDS, MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD, &request);
    post_nap_until(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    status = BY_GRAVITY[least[WORST] / world.count];
    if (status != SPD_OK) {
        const int culprit = (int)(least[WORST] % world.count);
        MPI_Bcast(error, sizeof *error, MPI_BYTE, culprit, MPI_COMM_WORLD);
        if (culprit != 0) {
            spd_error_prefix(error, "rank %d: ", culprit);
        }
    } else if (least[STAYING] && least[LEAST_TOKEN] != -least[MINUS_MOST_TOKEN]) {
        status = SPD_FAIL(SPD_BAD_INPUT, error,
                          "the ranks read different cases or flow files; give them the same");
    }
    world.parted = status != SPD_OK || !least[STAYING];
    return status;
}

spd_status ranks_meet(uint32_t token, bool *go_on, spd_error *error)
{
    const spd_status status = meet(SPD_OK, false, token, error);
    *go_on = !world.parted;
    return status;
}

spd_status ranks_end(spd_status status, spd_error *error)
{
    status = meet(status, true, 0, error);
    if (world.started) {
        // The launcher ends every rank once one has failed, so the message must be out by then.
        if (status != SPD_OK) {
            console_error(error->message);
            console_restrict(CONSOLE_SILENT);
        }
        MPI_Barrier(MPI_COMM_WORLD);
        MPI_Finalize();
        world.started = false;
    }
    return status;
}
