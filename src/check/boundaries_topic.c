#include "case/sections.h"
#include "check/topics.h"

spd_status check_boundaries(const case_setup *setup, FILE *out, spd_error *error)
{
    static const char *const KINDS[] = {"open", "wall", "symmetry", "cyclic"};
    (void)error;
    const int count = spd_flow_patch_count(setup->flow);
    fputs(count > 0 ? "patches\n" : "", out);
    for (int i = 0; i < count; i++) {
        const spd_patch *patch = spd_flow_patch(setup->flow, i);
        const spd_wall_action action = setup->world.rules[i].action;
        const bool periodic = action == SPD_WALL_PERIODIC;
        check_line(out, patch->name, "%-8s (%s, %zu face%s, %.3g m^2%s)%s%s",
                   WALL_ACTION_NAMES[action], KINDS[patch->kind], patch->face_count,
                   words_plural((double)patch->face_count), patch->area,
                   patch->is_guessed ? ", guessed from the velocity" : "", periodic ? " with " : "",
                   periodic ? spd_flow_patch(setup->flow, patch->partner)->name : "");
        const spd_wall_rule *rule = &setup->world.rules[i];
        if (rule->normal_restitution < 1 || rule->tangential_restitution < 1) {
            check_line(out, "", "restitution %g normal, %g tangential", rule->normal_restitution,
                       rule->tangential_restitution);
        }
        if (rule->stick_below > 0) {
            check_line(out, "", "sticks below %g m/s", rule->stick_below);
        }
    }
    fputs(setup->world.plane_count > 0 ? "planes\n" : "", out);
    for (size_t i = 0; i < setup->world.plane_count; i++) {
        const spd_plane *plane = &setup->world.planes[i];
        check_line(out, setup->plane_names[i], "through %s, normal %s",
                   check_vector(plane->point).text, check_vector(plane->normal).text);
    }
    return SPD_OK;
}
