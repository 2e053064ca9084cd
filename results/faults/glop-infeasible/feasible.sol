=obj= 0
x0 -1
x1 1
x2 0
x3 0
x4 3
