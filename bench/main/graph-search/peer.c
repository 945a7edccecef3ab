// Stresses a map with integer keys, a growing array and small structs: breadth-first search.
#include <stdio.h>
#include <stdlib.h>

#define SIZE 200003
#define ROUNDS 15

typedef struct { int node, distance; } Step;
typedef struct { Step *slots; unsigned bits, count; } Map;

// Keys are stored plus one, so that 0 marks a free slot.
static Step *find(Map *map, int key) {
    unsigned at = (unsigned)key * 2654435769u >> (32 - map->bits);
    while (map->slots[at].node && map->slots[at].node != key + 1) at = (at + 1) & ((1u << map->bits) - 1);
    return &map->slots[at];
}

static void insert(Map *map, int key, int value) {
    if (2 * ++map->count > 1u << map->bits) {
        Map grown = {calloc(2u << map->bits, sizeof(Step)), map->bits + 1, map->count};
        for (unsigned i = 0; i < 1u << map->bits; i++)
            if (map->slots[i].node) *find(&grown, map->slots[i].node - 1) = map->slots[i];
        free(map->slots);
        *map = grown;
    }
    *find(map, key) = (Step){key + 1, value};
}

static int search(int start) {
    Map seen = {calloc(8, sizeof(Step)), 3, 0};
    int length = 0, capacity = 4, total = 0;
    Step **queue = malloc(capacity * sizeof *queue);
    insert(&seen, start, 0);
    *(queue[length++] = malloc(sizeof(Step))) = (Step){start, 0};
    for (int i = 0; i < length; i++) {
        Step *step = queue[i];
        total += step->distance;
        for (int factor = 2; factor <= 4; factor++) {
            int next = (step->node * factor + 1) % SIZE * 64;
            if (find(&seen, next)->node) continue;
            insert(&seen, next, step->distance + 1);
            if (length == capacity) queue = realloc(queue, (capacity *= 2) * sizeof *queue);
            *(queue[length++] = malloc(sizeof(Step))) = (Step){next, step->distance + 1};
        }
    }
    for (int i = 0; i < length; i++) free(queue[i]);
    free(queue);
    free(seen.slots);
    return total + seen.count;
}

int main(void) {
    int total = 0;
    for (int round = 1; round <= ROUNDS; round++) total += search(round);
    printf("%d\n", total);
}
