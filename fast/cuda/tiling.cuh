// How nodes are shared out: a block takes a tile in x and y, through a run of planes.
#ifndef KC_FAST_CUDA_TILING_CUH
#define KC_FAST_CUDA_TILING_CUH

#include "fast/cuda/layout.cuh"

enum {
    TILE_WIDTH = 32, // a warp
    TILE_HEIGHT = 8,
    TILE_THREADS = TILE_WIDTH * TILE_HEIGHT,
    TILE_CELLS = (TILE_WIDTH + 2) * (TILE_HEIGHT + 2), // with its rim

    // A run reads two planes more than it writes, so long runs move less memory. Short ones give
    // more blocks, and a device wants several per multiprocessor.
    LONGEST_RUN = 32,
    SHORTEST_RUN = 4,
    BLOCKS_PER_MULTIPROCESSOR = 8,

    LIST_THREADS = 128 // of kernels that take one item of a list per thread
};

struct tiling {
    unsigned width, height; // of a whole tile
    unsigned across, down;  // tiles in a plane
    int first_plane, planes, run;
};

template <typename T> KC_INLINE T least(T a, T b) {
    return a < b ? a : b;
}

template <typename T> KC_INLINE T most(T a, T b) {
    return a > b ? a : b;
}

static size_t pieces(size_t total, size_t piece) {
    return (total + piece - 1) / piece;
}

// One plane per block. A narrow grid gets taller tiles.
static tiling tiling_of(const layout &grid, int first_plane, int planes) {
    const unsigned width = least<unsigned>(grid.size[0], TILE_WIDTH);
    const unsigned tallest = least(TILE_THREADS / width, TILE_CELLS / (width + 2) - 2);
    const unsigned height = least<unsigned>(grid.size[1], tallest);
    return {width,
            height,
            (unsigned)pieces(grid.size[0], width),
            (unsigned)pieces(grid.size[1], height),
            first_plane,
            planes,
            1};
}

static int run_length(const tiling &tiles, int multiprocessors) {
    const size_t work = (size_t)tiles.across * tiles.down * tiles.planes;
    const size_t wanted = work / ((size_t)BLOCKS_PER_MULTIPROCESSOR * multiprocessors);
    const size_t longest = least<size_t>(most<size_t>(wanted, SHORTEST_RUN), LONGEST_RUN);
    return (int)pieces(tiles.planes, pieces(tiles.planes, longest));
}

static size_t block_count(const tiling &tiles) {
    return (size_t)tiles.across * tiles.down * pieces(tiles.planes, tiles.run);
}

// Enough for one node each, and for one cell of the rim each.
static unsigned thread_count(const tiling &tiles) {
    return most(tiles.width * tiles.height, 2 * (tiles.width + tiles.height));
}

// The running block's tile, cut off at the grid's end.
struct tile {
    place corner;
    int width, height, end_plane;
};

KC_DEVICE tile tile_of_block(const layout &grid, const tiling &tiles) {
    const unsigned row = blockIdx.x / tiles.across;
    const place corner = {(int)(blockIdx.x % tiles.across * tiles.width),
                          (int)(row % tiles.down * tiles.height),
                          tiles.first_plane + (int)(row / tiles.down) * tiles.run};
    return {corner, least<int>(tiles.width, grid.size[0] - corner.x),
            least<int>(tiles.height, grid.size[1] - corner.y),
            least(corner.z + tiles.run, tiles.first_plane + tiles.planes)};
}

// The running thread's node in the first plane of its run, if it has one.
KC_DEVICE bool node_of_thread(const layout &grid, const tiling &tiles, place *at) {
    const tile own = tile_of_block(grid, tiles);
    const int x = (int)(threadIdx.x % tiles.width), y = (int)(threadIdx.x / tiles.width);
    *at = {own.corner.x + x, own.corner.y + y, own.corner.z};
    return x < own.width && y < own.height;
}

KC_DEVICE size_t item_of_thread() {
    return (size_t)blockIdx.x * LIST_THREADS + threadIdx.x;
}

#endif
