#include "solver/text/writer.h"

#include <stdlib.h>

bool kc_writer_open(kc_writer *writer) {
    *writer = (kc_writer){0};
    writer->out = open_memstream(&writer->text, &writer->size);
    return writer->out != NULL;
}

char *kc_writer_close(kc_writer *writer) {
    const bool failed = ferror(writer->out);
    if (fclose(writer->out) != 0 || failed) {
        free(writer->text);
        return NULL;
    }
    return writer->text;
}
