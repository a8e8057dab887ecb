/* An OpenFOAM case. The input is its files in a row, each after "@@" and a letter for its name. */
#include "flow_file.h"

static const char *const names[] = {"constant/polyMesh/points",
                                    "constant/polyMesh/faces",
                                    "constant/polyMesh/owner",
                                    "constant/polyMesh/neighbour",
                                    "constant/polyMesh/boundary",
                                    "1/U",
                                    "1/k",
                                    "1/omega",
                                    "1/R",
                                    "1/T",
                                    "2/U",
                                    "constant/physicalProperties",
                                    "constant/settings"};
static const char *const pieces[] = {".", "processor0", "processor1"};

static void put_named(size_t code, const uint8_t *data, size_t size)
{
    char name[128];
    snprintf(name, sizeof name, "case/%s/%s", pieces[code / SPD_COUNT(names) % SPD_COUNT(pieces)],
             names[code % SPD_COUNT(names)]);
    put_file(name, data, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    put_named(SPD_COUNT(names) - 1, data, 0);
    for (size_t start = 0, end = 3; end <= size; end++) {
        if (end == size || (end + 2 < size && data[end] == '@' && data[end + 1] == '@')) {
            put_named((uint8_t)(data[start + 2] - 'A'), data + start + 3, end - start - 3);
            start = end;
            end += 2;
        }
    }
    read_flow("case", size % 2 ? "all" : "latest");
    char path[256];
    snprintf(path, sizeof path, "%s/case", folder);
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return 0;
}
