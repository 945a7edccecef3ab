// Compresses generated messages with Huffman codes, packs the bits into words, and decodes them again.
#include <stdio.h>
#include <stdlib.h>

#define MESSAGES 150000
#define WORD 16
#define LINE 64
#define SYMBOLS 16

typedef struct Node { long weight; int symbol; struct Node *left, *right; } Node;
typedef struct { long bits; int length; } Code;
typedef struct { long words[LINE]; int length; } Packed;

static const char ALPHABET[] = " etaoinshrdlucmf";
static long seed = 31337, checksum;

static long roll(long limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static void write_message(int *message) {
    for (int i = 0; i < LINE; i++) message[i] = roll(1 + roll(SYMBOLS));
}

static Node *new_node(long weight, int symbol, Node *left, Node *right) {
    Node *node = malloc(sizeof *node);
    *node = (Node){weight, symbol, left, right};
    return node;
}

static void free_tree(Node *node) {
    if (!node) return;
    free_tree(node->left);
    free_tree(node->right);
    free(node);
}

static Node *take_lightest(Node **forest) {
    int best = -1;
    for (int i = 0; i < SYMBOLS; i++)
        if (forest[i] && (best < 0 || forest[i]->weight < forest[best]->weight)) best = i;
    Node *lightest = forest[best];
    forest[best] = NULL;
    return lightest;
}

static Node *build_tree(void) {
    long counts[SYMBOLS];
    for (int symbol = 0; symbol < SYMBOLS; symbol++) counts[symbol] = 1;
    for (int sample = 0; sample < 10; sample++) {
        int message[LINE];
        write_message(message);
        for (int i = 0; i < LINE; i++) counts[message[i]]++;
    }
    Node *forest[SYMBOLS];
    for (int symbol = 0; symbol < SYMBOLS; symbol++) forest[symbol] = new_node(counts[symbol], symbol, NULL, NULL);
    for (int joined = 1; joined < SYMBOLS; joined++) {
        Node *a = take_lightest(forest);
        Node *b = take_lightest(forest);
        int vacant = 0;
        while (forest[vacant]) vacant++;
        forest[vacant] = new_node(a->weight + b->weight, -1, a, b);
    }
    return take_lightest(forest);
}

static void assign_codes(const Node *node, Code code, Code *codes) {
    if (node->symbol >= 0) {
        codes[node->symbol] = code;
        return;
    }
    assign_codes(node->left, (Code){code.bits, code.length + 1}, codes);
    assign_codes(node->right, (Code){code.bits | (1L << code.length), code.length + 1}, codes);
}

static void encode(const int *message, const Code *codes, Packed *packed) {
    int filled = 0, count = 0;
    long pending = 0;
    for (int i = 0; i < LINE; i++) {
        Code code = codes[message[i]];
        pending |= code.bits << count;
        count += code.length;
        if (count >= WORD) {
            packed->words[filled++] = pending & ((1L << WORD) - 1);
            pending >>= WORD;
            count -= WORD;
        }
    }
    packed->words[filled] = pending;
    packed->length = filled * WORD + count;
}

static void decode(const Packed *packed, const Node *root) {
    const Node *node = root;
    for (int at = 0; at < packed->length; at++) {
        long bit = (packed->words[at / WORD] >> (at % WORD)) & 1;
        node = bit == 0 ? node->left : node->right;
        if (node->symbol >= 0) {
            checksum = (checksum * 31 + ALPHABET[node->symbol]) % 1000003;
            node = root;
        }
    }
}

int main(void) {
    long total = 0;
    for (int batch = 0; batch < MESSAGES / 100; batch++) {
        Node *root = build_tree();
        Code codes[SYMBOLS];
        assign_codes(root, (Code){0, 0}, codes);
        for (int i = 0; i < 100; i++) {
            int message[LINE];
            Packed packed;
            write_message(message);
            encode(message, codes, &packed);
            total += packed.length;
            decode(&packed, root);
        }
        free_tree(root);
    }
    printf("%ld\n%ld\n", total, checksum);
    return 0;
}
