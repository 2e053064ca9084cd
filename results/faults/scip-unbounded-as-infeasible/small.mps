NAME small FREE
ROWS
 N          obj
 L r0
 L r1
 G r2
 G r3
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 r1 1
 x0 r2 4
 x0 r3 600
 x1 r2 -3
 x1 r3 539
 MARKER 'MARKER' 'INTEND'
 x2 r0 1
 x2 r1 -100
 x3 obj -1
 x3 r0 -2
 x3 r1 200
RHS
 RHS r0 1
 RHS r1 8
 RHS r2 30
 RHS r3 300
BOUNDS
 LO BND x0 2
 UP BND x0 8
 LO BND x1 -8
 UP BND x1 -3
 LO BND x2 0
 PL BND x2
 LO BND x3 0
 PL BND x3
ENDATA
