/* Text in any encoding, numbers, units and tables, and the mesh made of a table's points. */
#include "flow_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    put_file("flow.csv", data, size);
    read_flow("flow.csv", NULL);
    return 0;
}
