#include "check/topics.h"
#include "flow/summary.h"
#include "vec3.h"

static void describe_shape(const spd_flow_summary *flow, FILE *out)
{
    if (flow->shape == SPD_SHAPE_PLANAR) {
        check_line(out, "mesh", "%zu cells, planar, without limit along %s", flow->cell_count,
                   check_vector(flow->axis).text);
    } else if (flow->shape == SPD_SHAPE_WEDGE) {
        check_line(out, "mesh", "%zu cells, a wedge, revolved about the axis along %s through %s",
                   flow->cell_count, check_vector(flow->axis).text,
                   check_vector(flow->origin).text);
    } else if (flow->shape == SPD_SHAPE_VOLUME) {
        check_line(out, "mesh", "%zu cells, 3D", flow->cell_count);
    }
    check_line(out, "extent", "%s to %s m", check_vector(flow->bounds.min).text,
               check_vector(flow->bounds.max).text);
}

spd_status check_flow(const case_setup *setup, FILE *out, spd_error *error)
{
    (void)error;
    const spd_flow_summary *flow = spd_flow_summarise(setup->flow);
    fputs("flow\n", out);
    if (setup->flow_options.file) {
        check_line(out, "file", "%s", setup->flow_options.file);
    }
    check_line(out, "source", "%s", flow->source);
    describe_shape(flow, out);
    if (!flow->is_steady) {
        check_line(out, "in time", "it varies");
    }
    if (flow->scale_ratio != 1 || flow->inverse_reynolds != 1) {
        check_line(out, "dimensionless", "scale ratio %g, inverse Reynolds number %g",
                   flow->scale_ratio, flow->inverse_reynolds);
    }
    if (vec3_norm(setup->world.gravity) > 0) {
        check_line(out, "gravity", "%s m/s^2", check_vector(setup->world.gravity).text);
    }
    return SPD_OK;
}
