=obj= 1
x0 0
x1 -1
x2 -1
