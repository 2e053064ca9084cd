=obj= 0
x0 3
x1 0
