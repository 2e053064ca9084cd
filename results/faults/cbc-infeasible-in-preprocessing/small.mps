NAME small FREE
ROWS
 N          obj
 L r0
 G r1
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 obj -1
 x0 r0 -1
 MARKER 'MARKER' 'INTEND'
 x1 r0 1
 x1 r1 1
 x2 obj -1
 x2 r0 1
 x3 r0 -1
 x3 r1 -1
RHS
 RHS r0 12
BOUNDS
 LO BND x0 -8
 UP BND x0 -7
 LO BND x1 0
 PL BND x1
 LO BND x2 0
 UP BND x2 1
 LO BND x3 0
 PL BND x3
ENDATA
