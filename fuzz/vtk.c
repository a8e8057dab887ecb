/* VTK's XML and legacy formats, which the reader tells apart by their content. */
#include "flow_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    put_file("flow.vtu", data, size);
    read_flow("flow.vtu", NULL);
    return 0;
}
