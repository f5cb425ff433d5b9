total += (size_t)*counts++ + sizeof(struct point) /* bytes */ * (a)*b
