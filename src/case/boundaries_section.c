#include <string.h>

#include "case/sections.h"
#include "fail.h"

const char *const WALL_ACTION_NAMES[] = {"bounce", "stick", "escape", "periodic", NULL};

const char *const *case_patch_names(case_setup *setup)
{
    static const char *const NONE[] = {NULL};
    const int count = spd_flow_patch_count(setup->flow);
    const char **names = case_alloc(&setup->reader, (size_t)count + 1, sizeof *names);
    for (int i = 0; names && i < count; i++) {
        names[i] = spd_flow_patch(setup->flow, i)->name;
    }
    return names ? names : NONE;
}

int case_find_patch(case_setup *setup, const case_node *node, const char *name)
{
    const int count = spd_flow_patch_count(setup->flow);
    for (int i = 0; i < count; i++) {
        if (strcmp(spd_flow_patch(setup->flow, i)->name, name) == 0) {
            return i;
        }
    }
    if (count == 0) {
        case_fail(&setup->reader, node,
                  "names the patch '%.100s', but the flow is unbounded and has none; a domain.box "
                  "gives it the patches xmin to zmax",
                  name);
    }
    case_unknown(&setup->reader, node, "patch", name, case_patch_names(setup));
    return -1;
}

/** A word, or a map that says how a wall gives particles back. */
static spd_wall_rule read_rule(case_reader *reader, case_node *entry)
{
    spd_wall_rule rule = spd_wall_rule_default(SPD_PATCH_WALL);
    if (entry->kind != CASE_MAP) {
        rule.action = case_as_choice(reader, entry, WALL_ACTION_NAMES);
        return rule;
    }
    case_keys(reader, entry,
              CASE_WORDS("action", "normal_restitution", "tangential_restitution", "stick_below"));
    rule.action = case_choice(reader, entry, "action", SPD_WALL_BOUNCE, WALL_ACTION_NAMES);
    if (rule.action == SPD_WALL_BOUNCE) {
        rule.normal_restitution =
            case_number(reader, entry, "normal_restitution", 1, CASE_FRACTION);
        rule.tangential_restitution =
            case_number(reader, entry, "tangential_restitution", 1, CASE_FRACTION);
        rule.stick_below = case_number(reader, entry, "stick_below", 0, CASE_NOT_NEGATIVE);
    } else if (entry->count > 1) {
        case_fail(reader, entry,
                  "has the action %s, which takes no other keys; use bounce with them",
                  WALL_ACTION_NAMES[rule.action]);
    }
    return rule;
}

spd_status boundaries_section_read(case_setup *setup, case_node *root)
{
    case_reader *reader = &setup->reader;
    case_node *map = case_section(reader, root, "boundaries");
    if (map && map->kind != CASE_MAP) {
        return case_refuse(reader, map, "a map from patch names to rules, as in {walls: stick}");
    }
    for (case_node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        if (entry->kind != CASE_EMPTY) {
            read_rule(reader, entry);
        }
    }
    return reader->status;
}

/* A periodic patch takes its partner along, and a cyclic one that is given another rule must not
 * leave its partner periodic alone. */
static spd_status pair_up(case_setup *setup, const case_node *map, int index, spd_wall_rule *rules)
{
    const spd_patch *patch = spd_flow_patch(setup->flow, index);
    const case_node *entry = case_find(map, patch->name);
    const bool periodic = rules[index].action == SPD_WALL_PERIODIC;
    if (periodic && patch->partner < 0) {
        return case_fail(&setup->reader, entry ? entry : map,
                         "makes '%s' periodic, but no patch lies opposite it; choose bounce, stick "
                         "or escape",
                         patch->name);
    }
    if (!entry || patch->partner < 0 ||
        periodic == (rules[patch->partner].action == SPD_WALL_PERIODIC)) {
        return SPD_OK;
    }
    const char *partner = spd_flow_patch(setup->flow, patch->partner)->name;
    if (case_find(map, partner)) {
        return case_fail(&setup->reader, entry,
                         "is %s, but its partner '%s' is %s; make both periodic, or neither",
                         WALL_ACTION_NAMES[rules[index].action], partner,
                         WALL_ACTION_NAMES[rules[patch->partner].action]);
    }
    rules[patch->partner] = periodic ? rules[index] : spd_wall_rule_default(SPD_PATCH_OPEN);
    return SPD_OK;
}

spd_status boundaries_section_bind(case_setup *setup, case_node *root)
{
    case_reader *reader = &setup->reader;
    case_node *map = case_find(root, "boundaries");
    const int count = spd_flow_patch_count(setup->flow);
    spd_wall_rule *rules = case_alloc(reader, (size_t)count, sizeof *rules);
    SPD_ALLOCATED(rules, reader->error);
    for (int i = 0; i < count; i++) {
        rules[i] = spd_wall_rule_default(spd_flow_patch(setup->flow, i)->kind);
    }
    for (case_node *entry = map->first; entry; entry = entry->next) {
        const int patch =
            entry->kind == CASE_EMPTY ? -1 : case_find_patch(setup, entry, entry->key);
        if (patch >= 0) {
            rules[patch] = read_rule(reader, entry);
        }
    }
    for (int i = 0; i < count; i++) {
        SPD_TRY(pair_up(setup, map, i, rules));
    }
    for (int i = 0; i < count; i++) {
        case_default(reader, map, spd_flow_patch(setup->flow, i)->name,
                     WALL_ACTION_NAMES[rules[i].action]);
    }
    setup->world.rules = rules;
    return reader->status;
}
