NAME small FREE
ROWS
 N          obj
 G r0
 G r1
 L r2
 G r3
 L r4
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 r2 1
 x0 r4 -14
 x1 obj 1
 x1 r0 1
 MARKER 'MARKER' 'INTEND'
 x2 r1 1
 x2 r2 1
 x2 r3 1
 x2 r4 1
 MARKER 'MARKER' 'INTORG'
 x3 obj 1
 x3 r0 1
 MARKER 'MARKER' 'INTEND'
 x4 r0 1
 x4 r1 -1
 x4 r2 -1
 x4 r3 1
 x4 r4 1
RHS
 RHS r0 4
 RHS r2 1
BOUNDS
 LO BND x0 0
 UP BND x0 1
 LO BND x1 0
 UP BND x1 2
 FR BND x2
 LO BND x3 2
 UP BND x3 4
 FR BND x4
ENDATA
