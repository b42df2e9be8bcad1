/* How far the sound of a call was from what was said. */
#ifndef LAB_VOICE_DISTORTION_H
#define LAB_VOICE_DISTORTION_H

#include "lab/voice/audio.h"

/*
 * The differences in loudness, summed over every critical band of every frame heard, as a share of
 * the loudness said. So silence scores 1. `turns` gives the packet that each frame stands for.
 * NAN if those packets held no sound.
 */
double hop_voice_distortion(hop_audio said, hop_audio heard, const uint32_t *turns);

#endif
