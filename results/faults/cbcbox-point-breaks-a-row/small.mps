NAME small FREE
ROWS
 N          obj
 E r0
 L r1
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 obj 0
 MARKER 'MARKER' 'INTEND'
 x1 obj -6
 x1 r0 4
 x1 r1 1
 x2 obj -6
 x2 r0 4
 x2 r1 3
 x3 obj -6
 x3 r0 4
 x3 r1 3
RHS
 RHS r0 -1
 RHS r1 -0.25
BOUNDS
 LO BND x0 -8
 UP BND x0 1
 FR BND x1
 LO BND x2 0
 UP BND x2 1
 LO BND x3 0
 UP BND x3 1
ENDATA
