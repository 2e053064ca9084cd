NAME small FREE
ROWS
 N          obj
 L r0
 L r1
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 r0 1
 x0 r1 -1
 MARKER 'MARKER' 'INTEND'
 x1 r0 1
 x1 r1 -1
 x2 obj -1
 x2 r0 1
 x2 r1 1
RHS
BOUNDS
 LO BND x0 0
 UP BND x0 1
 LO BND x1 -1
 PL BND x1
 FR BND x2
ENDATA
