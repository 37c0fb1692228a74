/* A simulator for every platform: the sum of the numbers on each line of a chunk. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
    char line[4096];
    FILE *mark = fopen("started", "w");
    if (!mark || fclose(mark) || !fgets(line, sizeof line, stdin)) return 1;
    while (fgets(line, sizeof line, stdin)) {
        double sum = 0;
        for (char *cell = strtok(line, ","); cell; cell = strtok(NULL, ",")) sum += atof(cell);
        printf("%.17g\n", sum);
    }
    return 0;
}
