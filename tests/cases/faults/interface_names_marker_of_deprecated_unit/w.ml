let size n = n
