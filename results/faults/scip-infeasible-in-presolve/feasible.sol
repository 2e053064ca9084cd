=obj= -20
x0 -13
x1 7
x2 1
x3 0
