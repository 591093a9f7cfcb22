// Contacts on a small stack, and from a thread's destructor. It needs POSIX threads.
#include "check.h"
#include <pthread.h>

static pthread_key_t key;
static int rounds;

static void touch(void *tree) {
    ObbtreePose sunk = at(0.9);
    ObbtreeManifold manifold;
    size_t count;
    CALL(obbtree_contacts(tree, tree, &sunk, 0, &manifold, 1, &count));
    CHECK(is_near(manifold.points[0].depth, 0.1));
    // The destructor asks for a second round, which comes after the library's own.
    if (++rounds < 3) CHECK(pthread_setspecific(key, tree) == 0);
}

static void *work(void *tree) {
    touch(tree);
    return NULL;
}

int main(void) {
    ObbtreeTree *tree = cube();
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_key_create(&key, touch) == 0 && pthread_attr_init(&attributes) == 0);
    // Some systems refuse so small a stack, and keep their default.
    (void)pthread_attr_setstacksize(&attributes, OBBTREE_QUERY_STACK_BYTES + 16384);
    CHECK(pthread_create(&thread, &attributes, work, tree) == 0 && pthread_join(thread, NULL) == 0);
    CHECK(rounds == 3);
    CALL(obbtree_tree_destroy(tree));
    puts("every answer is right");
    return 0;
}
