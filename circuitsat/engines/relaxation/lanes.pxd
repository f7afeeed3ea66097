# Eight numbers side by side, by the vector extension of GCC and Clang. Cython takes the types for
# scalars, so arithmetic on them is written as usual; a scalar is assigned through splat().

from libc.stdint cimport int32_t

cdef extern from *:
    """
    typedef float lanes_t __attribute__((vector_size(32), aligned(4), may_alias));
    typedef double wide_t __attribute__((vector_size(64), aligned(8), may_alias));
    #define lanes_splat(x) ((float)(x) - (lanes_t){0})
    #define lanes_widen(x) __builtin_convertvector(x, wide_t)
    #define lanes_narrow(x) __builtin_convertvector(x, lanes_t)
    #define lanes_fetch(table, row, stride) \\
        ({ lanes_t lanes_; \\
           if ((stride) == 1) lanes_ = lanes_splat((table)[row]); \\
           else lanes_ = *(const lanes_t *)((table) + (row) * (stride)); \\
           lanes_; })
    #ifdef __SSE__
    #include <xmmintrin.h>
    #define float_mode() _mm_getcsr()
    #define set_float_mode(mode) _mm_setcsr(mode)
    #else
    #define float_mode() 0
    #define set_float_mode(mode) ((void)(mode))
    #endif
    #define FLUSH_DENORMALS 0x8040
    """
    ctypedef float Lanes "lanes_t"
    ctypedef double Wide "wide_t"

    Lanes splat "lanes_splat" (float value) noexcept
    Wide widen "lanes_widen" (Lanes lanes) noexcept
    Lanes narrow "lanes_narrow" (Wide wide) noexcept
    # A row of a table with one column, for all lanes; or the first eight columns of a wider one.
    Lanes fetch "lanes_fetch" (const float *table, Py_ssize_t row, Py_ssize_t stride) noexcept

    unsigned float_mode() noexcept
    void set_float_mode(unsigned mode) noexcept
    const unsigned FLUSH_DENORMALS

ctypedef Lanes *LanesPointer
ctypedef Wide *WidePointer
ctypedef const int32_t *Literals
ctypedef float[:, ::1] Matrix
ctypedef const float[:, ::1] ConstMatrix
