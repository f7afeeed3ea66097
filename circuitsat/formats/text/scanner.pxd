cimport cython
from cpython.exc cimport PyErr_CheckSignals

from circuitsat.support.types cimport ConstBytes, Longs
from circuitsat.support.vector cimport IntVector

cdef enum:
    END = -1

cdef extern from *:
    # What Scanner.digits returns for a number of more than 18 digits.
    const long long HUGE "1000000000000000000LL"


cdef inline bint is_digit(int byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline bint is_letter(int byte) noexcept:
    return c'a' <= (byte | 32) <= c'z'


cdef inline bint ends_word(int byte) noexcept:
    return byte == c' ' or c'\t' <= byte <= c'\r' or byte == END


cdef object content(IntVector vector)


@cython.final
cdef class Scanner:
    cdef readonly bytes data
    cdef ConstBytes text
    cdef public Py_ssize_t at
    cdef unsigned int ticks

    cpdef object unexpected(self, str wanted)
    cpdef int skip_line(self) noexcept
    cdef object exact(self, Py_ssize_t start)

    cdef inline int peek(self) noexcept:
        return <int>self.text[self.at] if self.at < self.text.shape[0] else END

    cdef inline int tick(self) except -1:
        """Called once an item, so that a signal's handler runs within milliseconds."""
        self.ticks += 1
        return PyErr_CheckSignals() if self.ticks & 0x3FFF == 0 else 0

    cdef inline int skip_blanks(self) noexcept:
        """Move to the next byte that is not a blank within the line, and return it."""
        cdef int byte = self.peek()
        while byte == c' ' or (c'\t' <= byte <= c'\r' and byte != c'\n'):
            self.at += 1
            byte = self.peek()
        return byte

    cdef inline int skip_space(self) noexcept:
        """The same, across lines."""
        cdef int byte = self.skip_blanks()
        while byte == c'\n':
            self.at += 1
            byte = self.skip_blanks()
        return byte

    cdef inline int skip_comments(self, const char* opening) except -2:
        """The same, across comments that run from ``opening`` to the end of their line."""
        cdef int byte
        while True:
            self.tick()
            byte = self.skip_space()
            if not self.take(opening):
                return byte
            self.skip_line()

    cdef inline bint take(self, const char* word) noexcept:
        """Pass ``word``, which is ASCII, if it comes next."""
        cdef Py_ssize_t length = 0
        while word[length]:
            if self.at + length >= self.text.shape[0] or self.text[self.at + length] != word[length]:
                return False
            length += 1
        self.at += length
        return True

    cdef inline long long digits(self) noexcept:
        """Read a run of digits: its value, at most HUGE, or -1 if there is none."""
        cdef Py_ssize_t at = self.at
        cdef unsigned long long value = 0
        while at < self.text.shape[0] and is_digit(self.text[at]):
            value = min(10 * value + (self.text[at] - c'0'), <unsigned long long>HUGE)
            at += 1
        if at == self.at:
            return -1
        self.at = at
        return value

    cdef inline long long number(self) noexcept:
        """The same for digits that make up a whole word; otherwise nothing is consumed."""
        cdef Py_ssize_t start = self.at
        cdef long long value = self.digits()
        if value >= 0 and not ends_word(self.peek()):
            self.at = start
            return -1
        return value


@cython.final
cdef class Integers:
    cdef Longs items
    cdef Py_ssize_t size
    cdef dict huge

    cdef int push(self, long long item) except -1
    cdef int push_exact(self, object item) except -1
