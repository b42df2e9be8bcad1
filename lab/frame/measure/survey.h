/* Measures all that the frame channel knows of the modem, and writes it down as source code. */
#ifndef LAB_FRAME_MEASURE_SURVEY_H
#define LAB_FRAME_MEASURE_SURVEY_H

#include <stdio.h>

#include "core/error.h"
#include "lab/frame/curves.h"

/* Spends that many bursts on each curve. It uses every core, and their number changes nothing. */
bool hop_survey_modem(size_t trials, hop_curves *curves, hop_error *error);

/* Writes the file that defines hop_measured_curves. */
void hop_survey_write(FILE *out, const hop_curves *curves);

#endif
