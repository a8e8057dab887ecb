#include <stdlib.h>

#include "run/ranks.h"

int ranks_launched(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    size = size ? size : getenv("PMI_SIZE");
    if (!size && getenv("PMIX_RANK")) { // PMIx tells the size only to MPI itself
        size = getenv("SLURM_STEP_NUM_TASKS");
        size = size ? size : "2";
    }
    return size ? (int)strtol(size, NULL, 10) : 0;
}
