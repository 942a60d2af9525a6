"""What ties unknowns: nodal supports, cyclic symmetry, and the rigid-body modes that are left."""
