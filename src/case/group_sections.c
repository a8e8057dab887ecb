/* What the sections of groups share: a list of maps, each with a name of its own. */
#include <string.h>

#include "case/sections.h"
#include "fail.h"
#include "groups/group.h"

enum { MOST_GROUPS = 1000 };

/* Twice this, for the journal and the result, is more than any file system in sight. */
static const double MOST_RESULT_BYTES = 4e12;

static spd_status read_group(case_setup *setup, const group_kind *kind, case_node *item,
                             size_t index)
{
    case_reader *reader = &setup->reader;
    if (item->kind != CASE_MAP) {
        return case_refuse(reader, item, "a map with the group's keys");
    }
    if (setup->group_count == MOST_GROUPS) {
        return case_fail(reader, item, "is one group too many; the limit is %d", MOST_GROUPS);
    }
    const char *fallback =
        index == 0 ? kind->section
                   : spd_pool_format(&reader->tree.pool, "%s%zu", kind->section, index + 1);
    SPD_ALLOCATED(fallback, reader->error);
    case_node *name = case_default(reader, item, "name", fallback);
    case_group *group = &setup->groups[setup->group_count];
    *group = (case_group){.kind = kind, .name = case_as_name(reader, name), .node = item};
    for (const case_group *other = setup->groups; other != group; other++) {
        if (strcmp(other->name, group->name) == 0) {
            case_fail(reader, name, "is '%s', as is the group at %s; give each its own name",
                      group->name, case_node_place(other->node).text);
        }
    }
    SPD_TRY(reader->status);
    setup->group_count++;
    return kind->read(setup, group);
}

spd_status group_sections_read(case_setup *setup, case_node *root)
{
    setup->groups = case_alloc(&setup->reader, MOST_GROUPS, sizeof *setup->groups);
    for (const group_kind *const *kind = GROUP_KINDS; *kind; kind++) {
        size_t index = 0;
        for (case_node *item = case_items(&setup->reader, case_find(root, (*kind)->section)); item;
             item = item->next) {
            SPD_TRY(read_group(setup, *kind, item, index++));
        }
    }
    return setup->reader.status;
}

spd_status group_sections_bind(case_setup *setup, case_node *root)
{
    (void)root;
    double bytes = 0;
    for (size_t i = 0; i < setup->group_count; i++) {
        case_group *group = &setup->groups[i];
        SPD_TRY(group->kind->bind(setup, group));
        bytes += group->result_bytes;
        if (bytes > MOST_RESULT_BYTES) {
            return case_fail(&setup->reader, group->node,
                             "takes the result to %.3g TB, and the limit is %g TB; lower its count "
                             "or raise time.output_every",
                             bytes / 1e12, MOST_RESULT_BYTES / 1e12);
        }
    }
    return SPD_OK;
}
