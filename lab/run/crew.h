/* Does the same set of independent jobs again and again, on as many cores as the process may use.
 */
#ifndef LAB_RUN_CREW_H
#define LAB_RUN_CREW_H

#include <stddef.h>

typedef struct hop_crew hop_crew;
typedef void hop_crew_job(void *context, size_t index);

/* NULL when out of memory. */
hop_crew *hop_crew_create(hop_crew_job *job, void *context, size_t job_count);
void hop_crew_destroy(hop_crew *crew);

/* Does each job once, taking a share itself, and returns when all are done. */
void hop_crew_run(hop_crew *crew);

#endif
