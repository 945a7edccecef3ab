// Keeps players ranked as their scores change: an AVL tree whose nodes know their sizes, ordered by score and name.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PLAYERS 5000
#define GAMES 450000

typedef struct { char name[20]; int score; } Player;
typedef struct Node { Player *player; struct Node *left, *right; int height, size; } Node;

static long seed = 271828;

static int roll(int limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static bool beats(const Player *a, const Player *b) {
    if (a->score != b->score) return a->score > b->score;
    return strcmp(a->name, b->name) < 0;
}

static int height(const Node *node) { return node ? node->height : 0; }
static int size(const Node *node) { return node ? node->size : 0; }
static int max(int a, int b) { return a > b ? a : b; }

static Node *update(Node *node) {
    node->height = 1 + max(height(node->left), height(node->right));
    node->size = 1 + size(node->left) + size(node->right);
    return node;
}

static Node *rotate_left(Node *node) {
    Node *top = node->right;
    node->right = top->left;
    top->left = update(node);
    return update(top);
}

static Node *rotate_right(Node *node) {
    Node *top = node->left;
    node->left = top->right;
    top->right = update(node);
    return update(top);
}

static Node *balance(Node *node) {
    int lean = height(node->left) - height(node->right);
    if (lean > 1) {
        if (height(node->left->left) < height(node->left->right)) node->left = rotate_left(node->left);
        return rotate_right(node);
    }
    if (lean < -1) {
        if (height(node->right->right) < height(node->right->left)) node->right = rotate_right(node->right);
        return rotate_left(node);
    }
    return update(node);
}

static Node *insert(Node *node, Player *player) {
    if (!node) {
        node = malloc(sizeof *node);
        *node = (Node){player, NULL, NULL, 1, 1};
        return node;
    }
    if (beats(player, node->player)) node->left = insert(node->left, player);
    else node->right = insert(node->right, player);
    return balance(node);
}

static Player *first(const Node *node) {
    while (node->left) node = node->left;
    return node->player;
}

static Node *without(Node *node, const Player *player) {
    if (node->player == player) {
        if (!node->left || !node->right) {
            Node *child = node->left ? node->left : node->right;
            free(node);
            return child;
        }
        node->player = first(node->right);
        node->right = without(node->right, node->player);
    } else if (beats(player, node->player)) {
        node->left = without(node->left, player);
    } else {
        node->right = without(node->right, player);
    }
    return balance(node);
}

static int rank(const Node *node, const Player *player) {
    int ahead = 0;
    while (node->player != player) {
        if (beats(player, node->player)) {
            node = node->left;
        } else {
            ahead += size(node->left) + 1;
            node = node->right;
        }
    }
    return ahead + size(node->left) + 1;
}

int main(void) {
    Player *players = calloc(PLAYERS, sizeof *players);
    Node *board = NULL;
    for (int i = 0; i < PLAYERS; i++) {
        snprintf(players[i].name, sizeof players[i].name, "player%d", i + 1);
        board = insert(board, &players[i]);
    }
    int checksum = 0;
    for (int game = 0; game < GAMES; game++) {
        Player *player = &players[roll(PLAYERS)];
        board = without(board, player);
        player->score += roll(100) - 30;
        board = insert(board, player);
        checksum = (checksum * 31 + rank(board, player)) % 1000003;
    }
    printf("leader %s with %d\nchecksum %d\n", first(board)->name, first(board)->score, checksum);
    return 0;
}
