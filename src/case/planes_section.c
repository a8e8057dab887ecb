/* Planes at which particles are recorded as they cross. */
#include <string.h>

#include "case/geometry.h"
#include "case/sections.h"
#include "fail.h"

enum { MOST_PLANES = 100 };

spd_status planes_section_read(case_setup *setup, case_node *root)
{
    case_reader *reader = &setup->reader;
    spd_plane *planes = case_alloc(reader, MOST_PLANES, sizeof *planes);
    const char **names = case_alloc(reader, MOST_PLANES, sizeof *names);
    size_t count = 0;
    for (case_node *item = case_items(reader, case_find(root, "planes")); item; item = item->next) {
        if (count == MOST_PLANES) {
            return case_fail(reader, item, "is one plane too many; the limit is %d", MOST_PLANES);
        }
        SPD_TRY(case_keys(reader, item, CASE_WORDS("name", "point", "normal")));
        const char *fallback = spd_pool_format(&reader->tree.pool, "plane%zu", count + 1);
        SPD_ALLOCATED(fallback, reader->error);
        case_node *name = case_default(reader, item, "name", fallback);
        names[count] = case_as_name(reader, name);
        for (size_t other = 0; other < count; other++) {
            if (strcmp(names[other], names[count]) == 0) {
                case_refuse(reader, name, "a name that no other plane has");
            }
        }
        planes[count].point = case_vector(reader, item, "point", NULL);
        planes[count++].normal = case_direction(reader, item, "normal");
    }
    setup->plane_names = names;
    setup->world.planes = planes;
    setup->world.plane_count = count;
    return reader->status;
}
