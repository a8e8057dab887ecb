#include "case/sections.h"

spd_status gravity_section_read(case_setup *setup, case_node *root)
{
    const spd_vec3 none = {{0, 0, 0}};
    case_node *node = case_find(root, "gravity");
    if (case_is_word(node, "none")) {
        node->kind = CASE_EMPTY;
    }
    setup->world.gravity = case_vector(&setup->reader, root, "gravity", &none);
    return setup->reader.status;
}
