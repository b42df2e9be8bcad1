#include "lab/sweep/plan.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/random.h"
#include "lab/run/simulation.h"

const hop_sweep_case *hop_plan_case(const hop_plan *plan, size_t point, size_t axis)
{
    const hop_sweep_axis *axes = plan->spec->axes;
    for (size_t later = axis + 1; later < plan->spec->axis_count; later++)
        point /= axes[later].count;
    return &axes[axis].cases[point % axes[axis].count];
}

uint64_t hop_plan_seed(const hop_plan *plan, size_t run)
{
    return plan->flowgraph->seed + run % plan->spec->seeds;
}

static hop_flowgraph *load(const hop_plan *plan, size_t point, uint64_t seed, hop_error *error)
{
    size_t count = plan->overrides.count + 1;
    for (size_t axis = 0; axis < plan->spec->axis_count; axis++)
        count += hop_plan_case(plan, point, axis)->assignment_count;
    const char **all = (const char **)calloc(count, sizeof *all), **next = all;
    if (!all) {
        hop_fail_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < plan->overrides.count; i++)
        *next++ = plan->overrides.assignments[i];
    for (size_t axis = 0; axis < plan->spec->axis_count; axis++) {
        const hop_sweep_case *chosen = hop_plan_case(plan, point, axis);
        for (size_t i = 0; i < chosen->assignment_count; i++)
            *next++ = chosen->assignments[i];
    }
    char seeding[32];
    snprintf(seeding, sizeof seeding, "seed=%" PRIu64, seed);
    *next = seeding;
    hop_flowgraph *flowgraph =
        hop_flowgraph_load(plan->flowgraph->path, (hop_overrides){all, count}, error);
    free((void *)all);
    return flowgraph;
}

hop_flowgraph *hop_plan_load(const hop_plan *plan, size_t run, hop_error *error)
{
    return load(plan, run / plan->spec->seeds, hop_plan_seed(plan, run), error);
}

static uint64_t digest_bytes(uint64_t digest, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        digest = hop_hash(digest, ((const uint8_t *)bytes)[i]);
    return digest;
}

static bool digest_file(uint64_t *digest, const char *path, hop_error *error)
{
    FILE *file = fopen(path, "rbe");
    uint8_t block[16384];
    for (size_t size; file && (size = fread(block, 1, sizeof block, file));)
        *digest = digest_bytes(*digest, block, size);
    bool whole = (file && !ferror(file)) ||
                 hop_fail(error, HOP_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return whole;
}

static bool digest_point(hop_plan *plan, size_t point, uint64_t program, hop_error *error)
{
    hop_flowgraph *flowgraph = load(plan, point, 1, error);
    bool good = flowgraph && hop_simulation_can_run(flowgraph, error);
    if (good) {
        plan->digests[point] =
            digest_bytes(program, flowgraph->settings, strlen(flowgraph->settings));
        for (const hop_input *input = flowgraph->inputs; good && input; input = input->next)
            good = digest_file(&plan->digests[point], input->path, error);
    }
    hop_flowgraph_destroy(flowgraph);
    if (!good && plan->spec->axis_count)
        hop_fail_in(error, "with %s", hop_plan_point_name(plan, point, 0).text);
    return good;
}

bool hop_plan_make(hop_plan *plan, const char *path, hop_overrides overrides, hop_error *error)
{
    *plan = (hop_plan){hop_flowgraph_load(path, overrides, error), .overrides = overrides,
                       .point_count = 1};
    if (!plan->flowgraph)
        return false;
    plan->spec = &plan->flowgraph->sweep;
    for (size_t axis = 0; axis < plan->spec->axis_count; axis++)
        plan->point_count *= plan->spec->axes[axis].count;
    plan->run_count = plan->point_count * plan->spec->seeds;
    if (!(plan->digests = calloc(plan->point_count, sizeof *plan->digests)))
        return hop_fail_memory(error);
    /* The program itself counts, since a user who changes a router does not change the version. */
    uint64_t program = 0;
    bool good = digest_file(&program, "/proc/self/exe", error);
    for (size_t point = 0; good && point < plan->point_count; point++)
        good = digest_point(plan, point, program, error);
    return good;
}

void hop_plan_release(hop_plan *plan)
{
    free(plan->digests);
    hop_flowgraph_destroy(plan->flowgraph);
    *plan = (hop_plan){0};
}

hop_run_name hop_plan_point_name(const hop_plan *plan, size_t point, size_t first_axis)
{
    hop_run_name name = {""};
    size_t length = 0;
    for (size_t axis = first_axis; axis < plan->spec->axis_count; axis++) {
        size_t room = sizeof name.text - length;
        size_t added =
            (size_t)snprintf(name.text + length, room, "%s%s = %s", length ? ", " : "",
                             plan->spec->axes[axis].name, hop_plan_case(plan, point, axis)->label);
        if (added >= room) { /* cut whole, so that no character is cut in half */
            snprintf(name.text + length, room, "...");
            break;
        }
        length += added;
    }
    return name;
}

hop_run_name hop_plan_file(const hop_plan *plan, size_t run)
{
    hop_run_name name;
    snprintf(name.text, sizeof name.text, "runs/%016" PRIx64 "-%" PRIu64 ".json",
             plan->digests[run / plan->spec->seeds], hop_plan_seed(plan, run));
    return name;
}
