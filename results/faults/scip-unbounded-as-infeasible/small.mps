NAME small FREE
ROWS
 N          obj
 G r0
 G r1
 L r2
COLUMNS
 x0 r0 -2
 x0 r1 -1
 x0 r2 -6
 x1 r1 1
 x1 r2 1
 x2 obj -1
 x2 r0 4
 x2 r2 10
 MARKER 'MARKER' 'INTORG'
 x3 r0 -5
 x3 r2 -6
 MARKER 'MARKER' 'INTEND'
RHS
 RHS r0 220
 RHS r1 195.5
 RHS r2 979
BOUNDS
 LO BND x0 -242
 PL BND x0
 FR BND x1
 LO BND x2 0
 PL BND x2
 LO BND x3 -1
 UP BND x3 40
ENDATA
