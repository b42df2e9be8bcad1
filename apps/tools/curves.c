/* A developer's tool, never installed: measures the modem, and rewrites the frame channel's curves.
 */
#include "lab/frame/measure/survey.h"
#include "lab/output_file.h"

#define TRIALS 500 /* which place a coded mode's curve within about 0.05 dB */

static bool regenerate(const char *path, hop_error *error)
{
    hop_curves curves;
    hop_output_file file;
    if (!hop_survey_modem(TRIALS, &curves, error) || !hop_output_open(&file, path, error))
        return false;
    hop_survey_write(file.stream, &curves);
    return hop_output_commit(&file, error);
}

int main(int argc, char **argv)
{
    if (argc != 2 || (argv[1][0] == '-' && argv[1][1])) {
        fprintf(stderr, "usage: measure_curves FILE.c\n");
        return HOP_BAD_INPUT;
    }
    hop_error error;
    if (regenerate(argv[1], &error))
        return 0;
    fprintf(stderr, "measure_curves: %s\n", error.message);
    return (int)error.kind;
}
