=obj= 0
x0 6
x1 -6
x2 0
x3 0
