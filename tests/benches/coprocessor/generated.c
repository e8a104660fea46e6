// Times the generated encoder of secded-72-64, and a plain loop over 64-bit masks. It prints each in MB/s.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "secded_72_64.h"

enum { WORDS = 1 << 18, ROUNDS = 15 };

static uint8_t data[WORDS][8], ours[WORDS][9], plain[WORDS][9];
static const uint64_t masks[8] = {MASKS};

static void encode_generated(void) {
    for (int word = 0; word < WORDS; word++) secded_72_64_encode(data[word], ours[word]);
}

static void encode_plain(void) {
    for (int word = 0; word < WORDS; word++) {
        uint64_t bits;
        unsigned checks = 0;
        memcpy(&bits, data[word], 8);
        for (int row = 0; row < 8; row++) checks |= (unsigned)__builtin_parityll(bits & masks[row]) << row;
        memcpy(plain[word], &bits, 8);
        plain[word][8] = (uint8_t)checks;
    }
}

int main(void) {
    void (*volatile encoders[2])(void) = {encode_generated, encode_plain};
    double best[2] = {0, 0};
    for (int byte = 0; byte < 8 * WORDS; byte++) data[byte / 8][byte % 8] = (uint8_t)rand();
    for (int turn = 0; turn < 2 * ROUNDS; turn++) {
        clock_t start = clock();
        encoders[turn % 2]();
        double speed = sizeof data / 1e6 / ((double)(clock() - start) / CLOCKS_PER_SEC);
        if (speed > best[turn % 2]) best[turn % 2] = speed;
    }
    printf("%f %f\n", best[0], best[1]);
    return memcmp(ours, plain, sizeof ours) != 0;
}
