#include "run/tasks.h"

/* Large enough to hide a write and a message, and small enough to share out evenly. */
enum { MOST_ITEMS = 64, LEAST_TASKS = 256, MOST_BYTES = 1 << 19 };

static uint64_t items_a_task(const case_group *group)
{
    const double items = (double)group->item_count;
    const double fitting = MOST_BYTES * items / fmax(group->result_bytes, 1);
    const double count = fmin(MOST_ITEMS, fmin(items / LEAST_TASKS, fitting));
    return group->long_items || count < 1 ? 1 : (uint64_t)count;
}

static uint64_t tasks_of(const case_group *group)
{
    const uint64_t size = items_a_task(group);
    return (group->item_count + size - 1) / size;
}

uint64_t task_count(const case_setup *setup)
{
    uint64_t count = 0;
    for (size_t i = 0; i < setup->group_count; i++) {
        count += tasks_of(&setup->groups[i]);
    }
    return count;
}

run_task task_at(const case_setup *setup, uint64_t number)
{
    const case_group *group = setup->groups;
    uint64_t within = number;
    for (; within >= tasks_of(group); group++) {
        within -= tasks_of(group);
    }
    const uint64_t size = items_a_task(group), first = within * size;
    const uint64_t left = group->item_count - first;
    return (run_task){number, group, first, left < size ? left : size};
}

double task_share(const case_setup *setup, const run_task *task)
{
    return (double)task->item_count / (double)task->group->item_count / (double)setup->group_count;
}
