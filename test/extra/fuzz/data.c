/* Tables, pictures and checkpoints. */
#include "../../../tool/files/checkpoint.h"
#include "../../support/soundness.h"
#include "target.h"

enum { HEADER_BYTES = 12, CHECKSUM_BYTES = 4 }; /* of a checkpoint */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data;
    checkpoint c;
    fault f;

    if (!table_input_is_handled(bytes, size))
        abort();
    (void)checkpoint_parse(&c, "checkpoint", bytes, size, &f);
    checkpoint_free(&c);

    /* No mutation gets past the checksum, so go round it too. */
    if (size >= HEADER_BYTES + CHECKSUM_BYTES) {
        (void)checkpoint_parse_body(&c, "checkpoint", bytes + HEADER_BYTES,
                                    size - HEADER_BYTES - CHECKSUM_BYTES, &f);
        checkpoint_free(&c);
    }
    return 0;
}
