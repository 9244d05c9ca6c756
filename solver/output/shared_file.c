#include "solver/output/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <unistd.h>

#include "solver/output/files.h"

enum {
    METADATA_BYTES = 8192,
    METADATA_BYTES_PER_DATASET = 1024
};

// HDF5 cannot recover from a failed close, so a full disk or a size limit is found before it
// starts.
static kc_status try_out_room(const kc_shared_file *file, const char *draft, kc_error *error) {
    const int descriptor = open(draft, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        return kc_cannot("write", file->path, error);
    }
    const off_t metadata = METADATA_BYTES + METADATA_BYTES_PER_DATASET * (off_t)file->offset_count;
    errno = posix_fallocate(descriptor, 0, metadata);
    const bool fits = (errno == 0 || errno == EOPNOTSUPP || errno == EINVAL) &&
                      ftruncate(descriptor, metadata + (off_t)file->data_bytes) == 0;
    const kc_status status = fits ? KC_OK : kc_cannot("write", file->path, error);
    close(descriptor);
    return status;
}

static kc_status lay_out(const kc_shared_file *file, const char *draft, kc_error *error) {
    KC_TRY(try_out_room(file, draft, error));
    kc_h5_errors errors;
    kc_h5_catch_errors(&errors);
    const hid_t id = kc_h5_create(draft);
    const bool laid_out = id >= 0 && file->lay_out(id, file->context, file->offsets);
    const bool closed = id >= 0 && H5Fclose(id) >= 0;
    kc_h5_release_errors(&errors);
    if (!laid_out || !closed) {
        return KC_FAIL(error, KC_ENVIRONMENT, "cannot write %s: %s", file->path, errors.reason);
    }
    return KC_OK;
}

kc_status kc_shared_file_open(kc_shared_file *file, kc_error *error) {
    const kc_path draft = kc_path_of_draft(file->path);
    file->descriptor = -1;
    kc_status status = kc_rank(file->ranks) == 0 ? lay_out(file, draft.text, error) : KC_OK;
    status = kc_ranks_agree(file->ranks, status, error);
    if (status == KC_OK) {
        kc_ranks_broadcast(file->ranks, file->offsets, file->offset_count * sizeof *file->offsets);
        file->descriptor = open(draft.text, O_WRONLY | O_CLOEXEC);
        if (file->descriptor < 0) {
            status = KC_FAIL(error, KC_ENVIRONMENT,
                             "cannot open %s: %m; all ranks must see the same folder", draft.text);
        }
        status = kc_ranks_agree(file->ranks, status, error);
    }
    if (status != KC_OK) {
        kc_shared_file_close(file, status, NULL);
    }
    return status;
}

// NFS keeps writers from different hosts apart only under a lock. File systems without locks do not
// need them, so a failure is ignored.
static void lock_range(const kc_shared_file *file, short type, off_t start, size_t bytes) {
    if (kc_rank_count_on_host(file->ranks) < kc_rank_count(file->ranks) && bytes > 0) {
        struct flock range = {
            .l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = (off_t)bytes};
        fcntl(file->descriptor, F_SETLKW, &range);
    }
}

kc_status kc_shared_file_write(const kc_shared_file *file, size_t dataset, uint64_t position,
                               const void *data, size_t bytes, kc_error *error) {
    const off_t start = (off_t)(file->offsets[dataset] + position);
    kc_status status = KC_OK;
    lock_range(file, F_WRLCK, start, bytes);
    for (size_t done = 0; done < bytes && status == KC_OK;) {
        const ssize_t written =
            pwrite(file->descriptor, (const char *)data + done, bytes - done, start + (off_t)done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            status = kc_cannot("write", file->path, error);
        }
    }
    lock_range(file, F_UNLCK, start, bytes);
    return status;
}

// Makes the rename last. Not every file system can, and the file is whole either way.
static void sync_folder_of(const char *path) {
    kc_path copy = kc_path_format("%s", path);
    const int folder = open(dirname(copy.text), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

kc_status kc_shared_file_close(kc_shared_file *file, kc_status status, kc_error *error) {
    if (status == KC_OK && file->durable && fsync(file->descriptor) != 0) {
        status = kc_cannot("write", file->path, error);
    }
    if (file->descriptor >= 0 && close(file->descriptor) != 0 && status == KC_OK) {
        status = kc_cannot("write", file->path, error);
    }
    file->descriptor = -1;
    status = kc_ranks_agree(file->ranks, status, error);
    if (kc_rank(file->ranks) == 0) {
        status = kc_draft_settle(file->path, status, error);
        if (status == KC_OK && file->durable) {
            sync_folder_of(file->path);
        }
    }
    return kc_ranks_agree(file->ranks, status, error);
}
