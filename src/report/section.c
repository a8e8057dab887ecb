/* The outline comes from tracing the grid's edges against the boundary, which works alike for
 * meshes, wedges and boxes. Its points are exact; what is smaller than a grid cell is lost. */
#include "report/section.h"

#include "fail.h"
#include "flow/boundary.h"
#include "vec3.h"

enum { FIELDS = 3, SEGMENT_VALUES = 5, FEWEST_POINTS = 12 };

/* Faces that meet at more than 20 degrees make a corner. */
static const double CORNER_SINE = 0.34;

/** Where a grid edge meets the boundary, in the section's coordinates, with z = 0. */
typedef struct {
    bool found;
    int patch;
    spd_vec3 position, normal;
} crossing;

typedef struct {
    const section_window *window;
    spd_probe *probe;
    size_t size[2];
    double *coordinates[2];
    spd_vec3 *places; /**< [m] of the points, with a running fastest */
    bool *inside;
    float *fields[FIELDS];
    crossing *crossings[2]; /**< on the edge from each point to the next along an axis */
    size_t segment_count;
    float *segments[SEGMENT_VALUES];
} section;

static spd_vec3 projected(const section *self, spd_vec3 vector)
{
    return vec3(vec3_dot(vector, self->window->axes[0]), vec3_dot(vector, self->window->axes[1]),
                0);
}

static void sample_air(section *self, double time)
{
    for (size_t point = 0; point < self->size[0] * self->size[1]; point++) {
        spd_air air;
        self->inside[point] = spd_probe_air(self->probe, self->places[point], time, &air);
        const spd_vec3 velocity = self->inside[point] ? air.velocity : vec3(NAN, NAN, NAN);
        self->fields[0][point] = (float)projected(self, velocity).x;
        self->fields[1][point] = (float)projected(self, velocity).y;
        self->fields[2][point] = (float)vec3_norm(velocity);
    }
}

static crossing cross_edge(const section *self, size_t one, size_t other)
{
    const size_t from = self->inside[one] ? one : other, to = one + other - from;
    spd_hit hit;
    if (!self->inside[from] ||
        !spd_probe_trace(self->probe, self->places[from], self->places[to], NULL, &hit)) {
        return (crossing){0};
    }
    return (crossing){true, hit.patch, projected(self, hit.position),
                      vec3_unit(projected(self, hit.normal))};
}

static void add_segment(section *self, const crossing *from, spd_vec3 to)
{
    const double values[SEGMENT_VALUES] = {from->position.x, from->position.y, to.x, to.y,
                                           from->patch};
    for (int i = 0; i < SEGMENT_VALUES; i++) {
        self->segments[i][self->segment_count] = (float)values[i];
    }
    self->segment_count++;
}

/* Where the faces of two crossings meet, if that is a corner nearby. */
static void find_corner(const crossing *one, const crossing *other, double reach, spd_vec3 *meeting)
{
    const double sine = vec3_cross(one->normal, other->normal).z;
    if (fabs(sine) > CORNER_SINE) {
        const double gap = vec3_dot(vec3_sub(other->position, one->position), other->normal);
        const spd_vec3 along = vec3(-one->normal.y, one->normal.x, 0);
        if (fabs(gap / sine) < reach) {
            *meeting = vec3_add_scaled(one->position, gap / sine, along);
        }
    }
}

static void outline_cell(section *self, size_t point)
{
    const crossing *edges[] = {&self->crossings[0][point], &self->crossings[1][point],
                               &self->crossings[0][point + self->size[0]],
                               &self->crossings[1][point + 1]};
    int count = 0;
    spd_vec3 meeting = vec3(0, 0, 0);
    for (int i = 0; i < 4; i++) {
        if (edges[i]->found) {
            meeting = vec3_add(meeting, edges[i]->position);
            edges[count++] = edges[i];
        }
    }
    if (count < 2) {
        return;
    }
    meeting = vec3_scale(meeting, 1.0 / count);
    if (count == 2) {
        const spd_vec3 far = self->places[point + self->size[0] + 1];
        find_corner(edges[0], edges[1], 2 * vec3_distance(self->places[point], far), &meeting);
    }
    for (int i = 0; i < count; i++) {
        add_segment(self, edges[i], meeting);
    }
}

static spd_status find_outline(section *self, spd_pool *pool, spd_error *error)
{
    const size_t width = self->size[0], count = width * self->size[1];
    size_t found = 0;
    for (size_t start = 0; start < count; start += width) {
        for (size_t point = start; point + 1 < start + width; point++) {
            found += (self->crossings[0][point] = cross_edge(self, point, point + 1)).found;
        }
    }
    for (size_t point = 0; point + width < count; point++) {
        found += (self->crossings[1][point] = cross_edge(self, point, point + width)).found;
    }
    for (int i = 0; i < SEGMENT_VALUES; i++) {
        SPD_ALLOCATED(self->segments[i] = spd_pool_alloc(pool, 2 * found, sizeof(float)), error);
    }
    for (size_t start = 0; start + width < count; start += width) {
        for (size_t point = start; point + 1 < start + width; point++) {
            outline_cell(self, point);
        }
    }
    return SPD_OK;
}

/* The cells are square where the window allows. */
static spd_status lay_grid(section *self, size_t wanted, spd_pool *pool, spd_error *error)
{
    const section_window *window = self->window;
    const double aspect = (window->max[0] - window->min[0]) / (window->max[1] - window->min[1]);
    self->size[0] = (size_t)spd_clamp(sqrt((double)wanted * aspect), FEWEST_POINTS,
                                      (double)wanted / FEWEST_POINTS);
    self->size[1] = wanted / self->size[0];
    const size_t count = self->size[0] * self->size[1];
    for (int axis = 0; axis < 2; axis++) {
        self->coordinates[axis] = spd_pool_alloc(pool, self->size[axis], sizeof(double));
        self->crossings[axis] = spd_pool_alloc(pool, count, sizeof(crossing));
        SPD_ALLOCATED(self->coordinates[axis] && self->crossings[axis], error);
        const double step =
            (window->max[axis] - window->min[axis]) / (double)(self->size[axis] - 1);
        for (size_t i = 0; i < self->size[axis]; i++) {
            self->coordinates[axis][i] = window->min[axis] + (double)i * step;
        }
    }
    for (int i = 0; i < FIELDS; i++) {
        SPD_ALLOCATED(self->fields[i] = spd_pool_alloc(pool, count, sizeof(float)), error);
    }
    SPD_ALLOCATED(self->inside = spd_pool_alloc(pool, count, sizeof(bool)), error);
    SPD_ALLOCATED(self->places = spd_pool_alloc(pool, count, sizeof(spd_vec3)), error);
    for (size_t row = 0; row < self->size[1]; row++) {
        const spd_vec3 start =
            vec3_add_scaled(window->origin, self->coordinates[1][row], window->axes[1]);
        for (size_t i = 0; i < self->size[0]; i++) {
            self->places[row * self->size[0] + i] =
                vec3_add_scaled(start, self->coordinates[0][i], window->axes[0]);
        }
    }
    return SPD_OK;
}

static void write_fields(const section *self, spd_h5 *file, hid_t place)
{
    static const spd_h5_label LABELS[FIELDS] = {{"velocity_a", "m s-1", "mean velocity along a"},
                                                {"velocity_b", "m s-1", "mean velocity along b"},
                                                {"speed", "m s-1", "mean speed"}};
    hid_t scales[2];
    for (int axis = 0; axis < 2; axis++) {
        scales[axis] =
            spd_h5_add_scale(file, place, (spd_h5_label){axis ? "b" : "a", "m", NULL},
                             H5T_NATIVE_DOUBLE, self->size[axis], self->coordinates[axis]);
        spd_h5_set(file, scales[axis], "direction", H5T_NATIVE_DOUBLE, 3,
                   self->window->axes[axis].at);
    }
    spd_h5_set(file, place, "origin", H5T_NATIVE_DOUBLE, 3, self->window->origin.at);
    const spd_h5_shape shape = SPD_H5_2D(self->size[1], self->size[0]);
    for (int i = 0; i < FIELDS; i++) {
        const hid_t dataset =
            spd_h5_add_dataset(file, place, LABELS[i], H5T_NATIVE_FLOAT, shape, (spd_h5_shape){0});
        spd_h5_write(file, dataset, H5T_NATIVE_FLOAT, SPD_H5_2D(0, 0), shape, self->fields[i]);
        spd_h5_attach_scale(file, dataset, 0, scales[1]);
        spd_h5_attach_scale(file, dataset, 1, scales[0]);
    }
}

static void write_outline(const section *self, spd_h5 *file, hid_t place)
{
    static const spd_h5_label LABELS[SEGMENT_VALUES] = {{"from_a", "m", NULL},
                                                        {"from_b", "m", NULL},
                                                        {"to_a", "m", NULL},
                                                        {"to_b", "m", NULL},
                                                        {"patch", NULL, "index in patch_names"}};
    const hid_t outline = spd_h5_require_group(file, place, "outline");
    const spd_h5_shape shape = SPD_H5_1D(self->segment_count);
    for (int i = 0; i < SEGMENT_VALUES; i++) {
        const hid_t type = LABELS[i].units ? H5T_NATIVE_FLOAT : H5T_NATIVE_INT32;
        const hid_t dataset =
            spd_h5_add_dataset(file, outline, LABELS[i], type, shape, (spd_h5_shape){0});
        spd_h5_write(file, dataset, H5T_NATIVE_FLOAT, SPD_H5_1D(0), shape, self->segments[i]);
    }
}

spd_status section_store(spd_h5 *file, hid_t place, spd_probe *probe, const section_window *window,
                         double time, size_t point_count)
{
    section self = {.window = window, .probe = probe};
    spd_pool pool = {0};
    spd_status status = lay_grid(&self, point_count, &pool, file->error);
    if (status == SPD_OK) {
        sample_air(&self, time);
        status = find_outline(&self, &pool, file->error);
    }
    if (status == SPD_OK) {
        write_fields(&self, file, place);
        if (self.segment_count > 0) {
            write_outline(&self, file, place);
        }
        status = file->status;
    }
    spd_pool_free(&pool);
    return status;
}
