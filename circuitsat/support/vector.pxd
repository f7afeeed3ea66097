cimport cython

from circuitsat.support.types cimport Ints


@cython.final
cdef class IntVector:
    cdef Ints items
    cdef Py_ssize_t size

    cdef int reserve(self, Py_ssize_t capacity) except -1
    cdef int resize(self, Py_ssize_t size, int fill) except -1
    cdef void sort(self) noexcept

    cdef inline int push(self, int item) except -1:
        if self.size == self.items.shape[0]:
            self.reserve(2 * self.size)
        self.items[self.size] = item
        self.size += 1
        return 0

    cdef inline int make_room(self, Py_ssize_t count) except -1:
        return self.reserve(2 * self.size + count) if self.size + count > self.items.shape[0] else 0

    cdef inline void push_if(self, int item, bint wanted) noexcept:
        """Without a branch. There must be room, whether or not the item is wanted."""
        self.items[self.size] = item
        self.size += wanted

    cdef inline int assign(self, IntVector other) except -1:
        cdef Py_ssize_t index
        self.size = 0
        self.make_room(other.size)
        for index in range(other.size):
            self.items[index] = other.items[index]
        self.size = other.size
        return 0

    cdef inline int pop(self) noexcept:
        self.size -= 1
        return self.items[self.size]

    cdef inline int last(self) noexcept:
        return self.items[self.size - 1]
