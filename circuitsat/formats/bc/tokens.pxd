cdef enum Token:
    NOTHING
    # The operators, loosest first. BAR and CARET share a level.
    ARROW, EQUALS, BAR, CARET, AMPERSAND
    NEGATION, BRACKET, RANGE
    NAME, ASSIGN, TRUE, FALSE
    # The functions. ALL is AND, ANY is OR and CHOICE is ITE.
    ALL, ANY, ODD, EVEN, EQUIV, NOT, IMPLY, CHOICE
