/* An allocator that refuses the n-th request. The tests paste it in front of their programs, and
 * link those with --wrap for each function here. */
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

static struct {
    bool is_on;
    /* The request to refuse, from 0, and whether all later ones are refused too. */
    long nth;
    bool lasts;
    long requests;
    long live_blocks;
} refusal;

static bool is_refused(void) {
    if (!refusal.is_on) return false;
    const long number = refusal.requests++;
    return number == refusal.nth || (refusal.lasts && number > refusal.nth);
}

static void *counted(void *block) {
    refusal.live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size) { return is_refused() ? NULL : counted(__real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) {
    return is_refused() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (block == NULL) return __wrap_malloc(size);
    return is_refused() ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    if (is_refused()) return ENOMEM;
    const int code = __real_posix_memalign(block, alignment, size);
    refusal.live_blocks += code == 0;
    return code;
}

void __wrap_free(void *block) {
    refusal.live_blocks -= block != NULL;
    __real_free(block);
}

/* Rounds 2n and 2n + 1 refuse the n-th request: alone, and with all that follow. */
static void begin_round(long round) {
    refusal.is_on = true;
    refusal.nth = round / 2;
    refusal.lasts = round % 2 == 1;
    refusal.requests = 0;
}

/* Whether anything was refused. If not, all rounds have been tried. */
static bool end_round(void) {
    refusal.is_on = false;
    return refusal.requests > refusal.nth;
}
