#include "world.h"

spd_wall_rule spd_wall_rule_default(spd_patch_kind kind)
{
    const spd_wall_action action = kind == SPD_PATCH_OPEN     ? SPD_WALL_ESCAPE
                                   : kind == SPD_PATCH_CYCLIC ? SPD_WALL_PERIODIC
                                                              : SPD_WALL_BOUNCE;
    return (spd_wall_rule){.action = action, .normal_restitution = 1, .tangential_restitution = 1};
}

void spd_work_add(spd_work *total, const spd_work *part)
{
    total->steps += part->steps;
    total->evaluations += part->evaluations;
    total->rejected_steps += part->rejected_steps;
    total->restarts += part->restarts;
    total->wall_hits += part->wall_hits;
    total->modes_summed += part->modes_summed;
    total->modes_drawn += part->modes_drawn;
}
