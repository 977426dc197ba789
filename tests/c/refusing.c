/* An allocator that refuses the n-th request. The tests paste it in front of their programs, and
 * link those with --wrap for each function here. */
#include <errno.h>
#include <malloc.h>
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
    /* Before the library calls a crate that cannot be refused, it takes and frees a large block. With
     * this on, that block's bytes can then be had again, as under a limit on the address space. */
    bool reuses_large_blocks;
    size_t reusable_bytes;
} refusal;

enum { LARGE_BLOCK = 1 << 16, BLOCK_OVERHEAD = 32 };

static bool is_refused(size_t size) {
    if (!refusal.is_on) return false;
    if (size + BLOCK_OVERHEAD <= refusal.reusable_bytes) {
        refusal.reusable_bytes -= size + BLOCK_OVERHEAD;
        return false;
    }
    const long number = refusal.requests++;
    return number == refusal.nth || (refusal.lasts && number > refusal.nth);
}

static void *counted(void *block) {
    refusal.live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size) { return is_refused(size) ? NULL : counted(__real_malloc(size)); }

void *__wrap_calloc(size_t count, size_t size) {
    return is_refused(count * size) ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    if (block == NULL) return __wrap_malloc(size);
    return is_refused(size) ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    if (is_refused(size)) return ENOMEM;
    const int code = __real_posix_memalign(block, alignment, size);
    refusal.live_blocks += code == 0;
    return code;
}

void __wrap_free(void *block) {
    refusal.live_blocks -= block != NULL;
    const size_t size = refusal.reuses_large_blocks && block != NULL ? malloc_usable_size(block) : 0;
    if (size >= LARGE_BLOCK && size > refusal.reusable_bytes) refusal.reusable_bytes = size;
    __real_free(block);
}

/* Rounds 2n and 2n + 1 refuse the n-th request: alone, and with all that follow. */
static void begin_round(long round) {
    refusal.is_on = true;
    refusal.nth = round / 2;
    refusal.lasts = round % 2 == 1;
    refusal.requests = 0;
    refusal.reusable_bytes = 0;
}

/* Whether anything was refused. If not, all rounds have been tried. */
static bool end_round(void) {
    refusal.is_on = false;
    return refusal.requests > refusal.nth;
}
